"""Which past periods a backtest can score."""

from dataclasses import dataclass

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
    obstacle: str = ""


def plan_periods(
    span_days: float, failures: int, horizon_days: int | None, most_cutoffs: int
) -> Periods:
    room_days = span_days * _TESTED_SHARE
    if horizon_days is None:
        fitting = (days for days in _HORIZONS_DAYS if days * _WANTED_CUTOFFS <= room_days)
        horizon_days = next(fitting, _HORIZONS_DAYS[-1])
    if most_cutoffs == 0:
        obstacle = "The backtest is turned off by `backtest_cutoffs = 0`."
    elif failures < LEAST_FAILURES:
        obstacle = (
            f"The log has too few failures to test forecasts on: {failures}, where it takes "
            f"{LEAST_FAILURES}. Add older exports, or wait for more history."
        )
    elif room_days < horizon_days:
        obstacle = (
            f"The log is too short to test {horizon_days}-day forecasts on: it covers "
            f"{int(span_days)} days, and that takes {int(horizon_days / _TESTED_SHARE) + 1}. "
            "Add older exports, or wait for more history."
        )
    else:
        return Periods(horizon_days, min(most_cutoffs, int(room_days // horizon_days)))
    return Periods(horizon_days, 0, obstacle)
