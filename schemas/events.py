"""The shape in which a log's rows pass from the reader to the store."""

import pyarrow as pa

TIME = pa.timestamp("us", tz="UTC")

CANCELLED = "The work is cancelled or deleted."
"""The reason for ignoring a row that takes back what an earlier export said."""

LOG_FIELDS = pa.schema(
    [
        ("event_id", pa.string()),
        ("updated_at", TIME),
        ("asset_id", pa.string()),
        ("asset_type", pa.string()),
        ("site", pa.string()),
        ("component", pa.string()),
        ("started_at", TIME),
        ("ended_at", TIME),
        ("duration_hours", pa.float64()),
        ("diagnosed_at", TIME),
        ("repair_started_at", TIME),
        ("kind", pa.string()),
        ("description", pa.string()),
        ("resolution", pa.string()),
        ("code", pa.string()),
        ("cost", pa.float64()),
        ("meter_hours", pa.float64()),
        ("indicated", pa.bool_()),
        ("indication_correct", pa.bool_()),
        ("repaired", pa.bool_()),
        ("outage_mode", pa.string()),
        ("item", pa.string()),
        ("work_action", pa.string()),
        ("failure_mode", pa.string()),
    ]
)

MAPPED_FIELDS = (*LOG_FIELDS.names, "status", "stopped", "unit_of_duration")
"""The last three are not stored. They decide how the others are read."""

LENGTH_FIELDS = ("ended_at", "duration_hours")
"""Either says how long a stop lasted."""
TIME_FIELDS = ("started_at", *LENGTH_FIELDS)
MAIN_FIELDS = ("asset_id", *TIME_FIELDS, "kind", "description")

STATUSES = ("done", "open", "requested", "not_begun", "cancelled")

ROW_SCHEMA = pa.schema(
    [
        ("sheet", pa.string()),
        # As an editor or spreadsheet numbers it, so that the user can go straight there.
        ("row_number", pa.int64()),
        # "loaded", "ignored" or "quarantined". Duplicates are found later, by the store.
        ("disposition", pa.string()),
        # Both are null for loaded rows, unless only their other cells can tell them apart.
        ("reason", pa.string()),
        ("raw_row", pa.string()),
        # The start is a date with no time of day. Null for midnight beside a duration, which only
        # the source's other rows can settle.
        ("date_only", pa.bool_()),
        # A missing end means "still down". False where the row's file cannot say how long it took,
        # and null where the row does not show that the asset stopped at all.
        ("records_end", pa.bool_()),
        # False where corrective is only the default.
        ("kind_is_stated", pa.bool_()),
        *LOG_FIELDS,
    ]
)
