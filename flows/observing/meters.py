"""Leaves out the hour-meter readings that were mistyped."""

import pyarrow as pa

from wearline.flows.arrays import arrays
from wearline.flows.run_context import RunContext
from wearline.transforms.messages.inferences import MeterMistyped
from wearline.transforms.observation.meters import mistyped_readings

_READINGS = """
    select event_key, asset_number, epoch(started_at) / 3600 as at_hours, meter_hours
    from int_events_placed
    where in_window and meter_hours <> 0
    order by asset_number, started_at, meter_hours, event_key
"""

_TYPOS = """
    select events.asset_type, events.asset_id, file, row_number, events.meter_hours
    from int_events_current
    inner join (from int_events_placed semi join computed.meter_typos using (event_key)) as events
        using (event_key)
    order by file, row_number
"""


def check_meters(context: RunContext) -> list[MeterMistyped]:
    """Puts `meter_typos`."""
    event_key, *readings = arrays(context, _READINGS).values()
    typos = event_key[mistyped_readings(*readings)]
    context.put("meter_typos", pa.table({"event_key": typos}))
    return context.rows(MeterMistyped, _TYPOS) if typos.size else []
