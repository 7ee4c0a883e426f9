"""What the generator knows and the pipeline has to find out."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True)
class TrueLife:
    """A component's Weibull life in operating hours, and the failures that the log shows of it.

    `life_factors` multiplies the scale for the assets or makes that it names.
    """

    shape: float
    scale_hours: float
    repair: str
    improvement_factor: float
    life_factors: Mapping[str, float]
    failures: int


@dataclass(frozen=True)
class Truth:
    """The true parameters and counts of one generated plant."""

    lives: Mapping[tuple[str, str], TrueLife]
    """By asset type and component."""
    modes: Mapping[str, str]
    """The outage mode of each corrective work order, by `event_id`."""
    events: int
    """Distinct valid rows in the logs."""
    duplicate_rows: int
    bad_rows: int
    cancelled_rows: int
    outages: int
    downtime_hours: float
    """Of all outages, planned or not, up to `as_of`."""
    open_asset_id: str
    as_of: datetime
    """The newest time in the logs, in UTC."""
