"""The Great Expectations suite that each new batch of log rows must pass.

The suite sees one narrow, typed frame. Times are seconds since 1970, and a row with a cell that
could not be parsed is marked in `unreadable`. Range checks pass nulls, so whatever is required has
a check of its own. A row's reason is that of the first check that it fails.
The checks with `blanks` come last: they cost a row those cells, and not its place in the log.
"""

from dataclasses import dataclass, field
from typing import Any

FILLED = "ExpectColumnValuesToNotBeNull"


@dataclass(frozen=True)
class Check:
    """An expectation class, its arguments, and what to tell the user about a row that fails."""

    name: str
    expectation: str
    column: str
    reason: str
    bounds: dict[str, Any] = field(default_factory=dict)
    blanks: tuple[str, ...] = ()
    """The fields to leave blank in a row that fails. With none, the row is quarantined."""

    @property
    def accepted_column(self) -> str:
        """Names the column of a batch that says whether a row's value was put to use."""
        return f"accepted_{self.name}"


def log_checks(earliest_seconds: float, latest_seconds: float) -> tuple[Check, ...]:
    """The checks for a delivery whose times must lie between the two bounds."""
    between = "ExpectColumnValuesToBeBetween"
    return (
        Check("unreadable", "ExpectColumnValuesToBeNull", "unreadable", "A cell cannot be read."),
        Check("no_asset", FILLED, "asset", "The asset is missing."),
        Check("no_start", FILLED, "started_at", "The start is missing."),
        Check(
            "too_early",
            between,
            "started_at",
            "The start is too long ago to be real (see earliest_date under [intake]).",
            {"min_value": earliest_seconds},
        ),
        Check(
            "future_start",
            between,
            "started_at",
            "The start is in the future: this has not happened yet.",
            {"max_value": latest_seconds},
        ),
        Check("negative", between, "duration_hours", "The duration is negative.", {"min_value": 0}),
        Check("backwards", between, "span_hours", "The end is before the start.", {"min_value": 0}),
        Check(
            "future_end",
            between,
            "ended_at",
            "The end is in the future, so the outage counts as open.",
            {"max_value": latest_seconds},
            ("ended_at", "duration_hours"),
        ),
        Check(
            "future_update",
            between,
            "updated_at",
            "The time of the last change is in the future.",
            {"max_value": latest_seconds},
            ("updated_at",),
        ),
        Check(
            "meter",
            between,
            "meter_hours",
            "The meter reading is negative.",
            {"min_value": 0},
            ("meter_hours",),
        ),
    )
