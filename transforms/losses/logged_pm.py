"""How often planned work is really done, and whether failures fall after it.

Counting failures before and after a PM is unfair: trouble brings a PM forward, a PM finds faults,
and bad assets get more PM. So each interval is split into an early and a later period by the time
since the visit alone, the visit's own day is left out, and rates are compared only within one
asset and year. Times are in days. A unit is one component of one asset.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri

Floats = NDArray[np.float64]

_SAME_VISIT_DAYS = 1.0
_LEAST_INTERVALS = 3
_SHORTEST_TESTED_DAYS = 10
_SEASONAL_FROM_DAYS = 120
_SEASONAL_CLUSTERING = 0.6
_LEAST_FAILURES = 10
_YEAR_DAYS = 365.25
_Z = 1.96
LEAST_RATIO_OF_NO_FALL = 0.7


def judge_pm(planned: pd.DataFrame, failures: pd.DataFrame) -> pd.DataFrame:
    """The judged columns of the mart `logged_pm` for each `group` of `planned`, indexed by it.

    Both frames have `unit`, `began` and `ended`. `planned` also has `group` and `watched_to`.
    """
    visits = _visits(planned)
    gaps = (visits["next_began"] - visits["began"]).groupby(visits["group"])
    judged = pd.DataFrame({"visits": gaps.size()})
    for name, share in (("interval", 0.5), ("interval_lower", 0.25), ("interval_upper", 0.75)):
        judged[f"{name}_days"] = gaps.quantile(share).where(gaps.count() >= _LEAST_INTERVALS)
    usual = judged["interval_days"]
    # Whole weeks, so that a quiet weekend after a Friday PM is not taken for its effect.
    judged["early_days"] = (7 * (usual / 14).round()).where(usual >= _SHORTEST_TESTED_DAYS)
    tested = visits.join(judged[["interval_days", "early_days"]], on="group")
    judged = judged.join(_rate_ratios(_periods(tested.dropna(subset="early_days"), failures)))
    is_seasonal = (usual >= _SEASONAL_FROM_DAYS) & (_clustering(visits) > _SEASONAL_CLUSTERING)
    lower, upper = judged["rate_ratio_lower"], judged["rate_ratio_upper"]
    # Among many components, some would pass a plain 95% test by chance.
    strictness = ndtri(1 - 0.025 / max(lower.count(), 1)) / _Z
    margin = (upper / judged["rate_ratio"]) ** strictness
    verdicts = {
        "too_frequent": usual < _SHORTEST_TESTED_DAYS,
        "seasonal": is_seasonal & lower.notna(),
        "failures_fall": judged["rate_ratio"] * margin < 1,
        "failures_rise": judged["rate_ratio"] / margin > 1,
        "no_fall": lower > LEAST_RATIO_OF_NO_FALL,
    }
    judged["verdict"] = np.select(list(verdicts.values()), list(verdicts), "too_few")
    return judged


def _visits(planned: pd.DataFrame) -> pd.DataFrame:
    jobs = planned.iloc[np.lexsort((planned["began"], planned["unit"]))]
    unit, began = jobs["unit"].to_numpy(), jobs["began"].to_numpy()
    ended = jobs.groupby("unit", sort=False)["ended"].cummax().to_numpy()
    opens = np.ones(len(jobs), bool)
    opens[1:] = (unit[1:] != unit[:-1]) | (began[1:] - ended[:-1] >= _SAME_VISIT_DAYS)
    visits = jobs[opens].assign(ended=ended[np.roll(opens, -1)])
    return visits.assign(next_began=visits.groupby("unit", sort=False)["began"].shift(-1))


def _periods(visits: pd.DataFrame, failures: pd.DataFrame) -> pd.DataFrame:
    """The failures and the running days of each visit's early and later period."""
    opens = visits["ended"].to_numpy() + _SAME_VISIT_DAYS
    closes = np.fmin(visits["next_began"], visits["watched_to"]).to_numpy()
    closes = np.maximum(np.minimum(closes, opens + 2 * visits["interval_days"].to_numpy()), opens)
    middle = np.minimum(opens + visits["early_days"].to_numpy(), closes)

    # Units are laid end to end on one line of whole seconds, so that one search serves them all.
    units = pd.Index(visits["unit"].unique())

    def on_line(unit_number: NDArray[np.intp], days: Floats) -> Floats:
        return np.asarray(unit_number * 1e11 + np.round(days * 86400), float)

    own = units.get_indexer(failures["unit"])
    began, ended = (
        np.sort(on_line(own, failures[name].to_numpy())[own >= 0]) for name in ("began", "ended")
    )
    down_before = np.concatenate([[0], np.cumsum(ended - began)])
    last_end = np.concatenate([[-np.inf], ended])
    edges = np.array(
        [on_line(units.get_indexer(visits["unit"]), t) for t in (opens, middle, closes)]
    )
    count = np.searchsorted(began, edges)
    down = down_before[count] - np.maximum(last_end[count] - edges, 0)
    early, later = np.diff(count, axis=0)
    early_days, later_days = np.maximum(np.diff(edges, axis=0) - np.diff(down, axis=0), 0) / 86400
    return visits[["group", "unit"]].assign(
        year=opens // _YEAR_DAYS,
        early=early,
        later=later,
        early_days=early_days,
        later_days=later_days,
    )


def _rate_ratios(periods: pd.DataFrame) -> pd.DataFrame:
    """Mantel and Haenszel's rate ratio, with the larger of its Poisson and its robust variance."""
    strata = periods.groupby(["unit", "year"], sort=False)[["early_days", "later_days"]]
    days = strata.transform("sum")
    share = days["early_days"] / (days["early_days"] + days["later_days"])
    periods = periods.assign(share=share)[(share > 0) & (share < 1)]
    share, group = periods["share"], periods["group"]
    above, below = periods["early"] * (1 - share), periods["later"] * share
    spread = (periods["early"] + periods["later"]) * share * (1 - share)
    sums = (
        periods[["early", "later"]]
        .assign(above=above, below=below, spread=spread)
        .groupby(group)
        .sum()
    )
    # A quarter of a failure on each side keeps the ratio finite where one side has none.
    ratio = (sums["above"] + 0.125) / (sums["below"] + 0.125)
    poisson = (sums["spread"] + 0.125) / (sums["above"] + 0.125) / (sums["below"] + 0.125)
    residuals = (above - group.map(ratio) * below) ** 2
    robust = residuals.groupby(group).sum() / (sums["above"] + 0.125) ** 2
    factor = np.exp(_Z * np.sqrt(np.maximum(poisson, robust)))
    ratio = ratio.where(sums["early"] + sums["later"] >= _LEAST_FAILURES)
    return pd.DataFrame(
        {
            "early_failures": sums["early"].astype(float),
            "later_failures": sums["later"].astype(float),
            "rate_ratio": ratio,
            "rate_ratio_lower": ratio / factor,
            "rate_ratio_upper": ratio * factor,
        }
    )


def _clustering(visits: pd.DataFrame) -> "pd.Series[float]":
    """From 0 for visits spread over the year to 1 for visits in the same one or two seasons."""
    angle = 2 * np.pi * visits["began"] / _YEAR_DAYS
    once, twice = (
        np.hypot(
            *(wave(turns * angle).groupby(visits["group"]).mean() for wave in (np.cos, np.sin))
        )
        for turns in (1, 2)
    )
    return pd.Series(np.maximum(once, twice))
