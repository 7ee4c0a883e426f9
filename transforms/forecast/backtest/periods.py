"""Which past periods a backtest can score."""

from dataclasses import dataclass

from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.forecast import (
    BacktestTurnedOff,
    LogTooShortToTest,
    TooFewFailuresToTest,
)

_HORIZONS_DAYS = (90, 30, 14, 7)
_WANTED_CUTOFFS = 4
# The rest of the log is kept for the first forecast to learn from.
_TESTED_SHARE = 0.6
LEAST_FAILURES = 20


@dataclass(frozen=True)
class Periods:
    """`cutoffs` periods in a row that end with the log. If none, `obstacle` is why."""

    horizon_days: int
    cutoffs: int
    obstacle: Finding | None = None


def plan_periods(
    span_days: float, failures: int, horizon_days: int | None, most_cutoffs: int
) -> Periods:
    room_days = span_days * _TESTED_SHARE
    if horizon_days is None:
        fitting = (days for days in _HORIZONS_DAYS if days * _WANTED_CUTOFFS <= room_days)
        horizon_days = next(fitting, _HORIZONS_DAYS[-1])
    obstacle: Finding
    if most_cutoffs == 0:
        obstacle = BacktestTurnedOff()
    elif failures < LEAST_FAILURES:
        obstacle = TooFewFailuresToTest(failures, LEAST_FAILURES)
    elif room_days < horizon_days:
        needed_days = int(horizon_days / _TESTED_SHARE) + 1
        obstacle = LogTooShortToTest(horizon_days, int(span_days), needed_days)
    else:
        return Periods(horizon_days, min(most_cutoffs, int(room_days // horizon_days)))
    return Periods(horizon_days, 0, obstacle)
