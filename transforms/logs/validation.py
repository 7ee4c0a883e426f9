"""Applies the checks to a chunk of typed rows, which decides what is set aside.

Great Expectations, which is slow to import, then checks the same rows while the run goes on.
"""

from collections.abc import Mapping
from datetime import UTC, datetime, time, timedelta

import numpy as np
import pyarrow as pa

from wearline.schemas.expectations import FILLED, Check, log_checks
from wearline.schemas.settings.intake import IntakeSettings
from wearline.transforms.logs.formats.sheets import mask

# Clocks and time zones differ, so a time this soon after the delivery may already have come.
_GRACE = timedelta(days=1)


def checks_for(limits: IntakeSettings, delivered_at: datetime) -> tuple[Check, ...]:
    """The suite's checks for one delivery."""
    earliest = datetime.combine(limits.earliest_date, time(), UTC)
    return log_checks(earliest.timestamp(), (delivered_at + _GRACE).timestamp())


def checked_values(columns: Mapping[str, pa.Array], problems: pa.Array) -> dict[str, np.ndarray]:
    """The columns that the checks name, as numbers with NaN for a blank."""
    started, ended = _seconds(columns["started_at"]), _seconds(columns["ended_at"])
    return {
        "unreadable": np.where(mask(problems.is_valid()), 1.0, np.nan),
        "asset": np.where(mask(columns["asset_id"].is_valid()), 1.0, np.nan),
        "started_at": started,
        "ended_at": ended,
        "updated_at": _seconds(columns["updated_at"]),
        "span_hours": (ended - started) / 3600,
        "duration_hours": columns["duration_hours"].to_numpy(zero_copy_only=False),
        "meter_hours": columns["meter_hours"].to_numpy(zero_copy_only=False),
    }


def first_failures(
    columns: Mapping[str, pa.Array], problems: pa.Array, checks: tuple[Check, ...]
) -> np.ndarray:
    """For each row, the position of the first check that it fails; -1 if it passes them all."""
    values = checked_values(columns, problems)
    failed = np.full(len(problems), -1)
    for position, check in reversed(list(enumerate(checks))):
        failed[_fails(check, values[check.column])] = position
    return failed


def _fails(check: Check, values: np.ndarray) -> np.ndarray:
    if check.bounds:
        low, high = check.bounds.get("min_value", -np.inf), check.bounds.get("max_value", np.inf)
        return (values < low) | (values > high)
    return np.isnan(values) == (check.expectation == FILLED)


def _seconds(times: pa.Array) -> np.ndarray:
    return times.cast(pa.int64()).to_numpy(zero_copy_only=False) / 1e6
