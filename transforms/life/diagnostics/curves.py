"""Points to plot for one group: what the data show with no model, beside the model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from wearline.transforms.life.diagnostics.probability_plot import median_ranks
from wearline.transforms.life.distributions import Lives
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.likelihood.ratio import likelihood_drop
from wearline.transforms.life.weibull.engines import library_call
from wearline.transforms.life.weibull.fit import confidence_outline
from wearline.transforms.numerics.arrays import Flags, Floats, Ints

MOST_POINTS = 120
# With fewer assets, their scatter is a poor guide to the error.
LEAST_ASSETS_FOR_SCATTER = 10
ROUNDING = 1e-12


@dataclass(frozen=True)
class Band:
    """A model, and the other lives from which its bounds are read."""

    model: Lives
    others: Lives
    tail: float = 0.0
    """The share of the others left outside each bound: 0 if they outline a confidence region."""

    def share_failed(self, hours: Floats, from_hours: float) -> dict[str, Floats]:
        """Of parts that reached `from_hours`."""

        def shares(lives: Lives) -> Floats:
            ages = np.tile(np.append(from_hours, hours), (lives.scale_hours.size, 1))
            hazard = lives.cumulative_hazard(ages)
            return -np.expm1(hazard[:, :1] - hazard[:, 1:])

        lower, upper = np.full((2, hours.size), np.nan)
        if self.others.scale_hours.size:
            lower, upper = np.quantile(shares(self.others), [self.tail, 1 - self.tail], axis=0)
        return {"fitted": shares(self.model)[0], "fitted_lower": lower, "fitted_upper": upper}


def kaplan_meier(rows: LifeTable, confidence: float) -> pd.DataFrame:
    """The share failed at each failure age, with bounds, by lifelines.

    With late entry it is 1 - exp(-Nelson-Aalen), given survival to the earliest entry: the product
    form would fall to zero for good when the only part at risk fails.
    """
    entry, exit_ = _joined(rows.entry_hours, rows.exit_hours), rows.exit_hours
    ages = np.unique(exit_[rows.failed])
    with library_call():
        from lifelines import KaplanMeierFitter, NelsonAalenFitter

        if entry.any():
            fit = NelsonAalenFitter(alpha=1 - confidence, nelson_aalen_smoothing=False)
            fit.fit(exit_, rows.failed, timeline=ages, entry=entry, weights=rows.count)
            share = -np.expm1(-fit.cumulative_hazard_.to_numpy()[:, 0])
            bounds = -np.expm1(-fit.confidence_interval_.to_numpy())
        else:
            fit = KaplanMeierFitter(alpha=1 - confidence)
            fit.fit(exit_, rows.failed, timeline=ages, weights=rows.count)
            share = 1 - fit.survival_function_.to_numpy()[:, 0]
            bounds = 1 - fit.confidence_interval_.to_numpy()
    # Once all have failed, Greenwood's variance gives no bounds.
    bounds[share >= 1] = np.nan
    return pd.DataFrame(
        {
            "hours": ages,
            "observed": share,
            "observed_lower": bounds.min(axis=1),
            "observed_upper": bounds.max(axis=1),
        }
    )


def plotting_positions(rows: LifeTable, steps: pd.DataFrame) -> pd.DataFrame:
    """Median ranks by reliability; with late entry or counts, the middles of the given steps."""
    if rows.entry_hours.any() or np.any(rows.count != 1):
        middles = steps.observed - np.diff(steps.observed, prepend=0) / 2
        return pd.DataFrame({"hours": steps.hours, "observed": middles})
    with library_call():
        from reliability.Probability_plotting import plotting_positions as library_ranks

        ages = rows.exit_hours
        hours, shares = library_ranks(ages[rows.failed], ages[~rows.failed], sort=True)
    points = pd.DataFrame({"hours": hours, "observed": shares})
    return points.drop_duplicates("hours", keep="last")


def mean_cumulative(
    asset: Ints, from_hours: Floats, to_hours: Floats, failed: Flags, confidence: float
) -> pd.DataFrame:
    """Failures per asset by hours observed, from stretches that cover each asset from hour 0.

    The estimate is lifelines' Nelson-Aalen. Its bounds assume that failures are independent, so
    with enough assets they come from the scatter between assets instead (Lawless and Nadeau).
    """
    ran = to_hours > from_hours
    entry, exit_ = from_hours[ran], to_hours[ran]
    failed, asset = failed[ran], np.unique(asset[ran], return_inverse=True)[1]
    ages, step = np.unique(exit_[failed], return_inverse=True)
    with library_call():
        from lifelines import NelsonAalenFitter

        fit = NelsonAalenFitter(nelson_aalen_smoothing=False)
        total = fit.fit(exit_, failed, timeline=ages, entry=entry).cumulative_hazard_.to_numpy()
    total = total[:, 0]
    ends = np.zeros(asset.max() + 1)
    np.maximum.at(ends, asset, exit_)
    at_risk = ends.size - np.searchsorted(np.sort(ends), ages)
    poisson = np.cumsum(np.diff(total, prepend=0) / at_risk)
    kept = thinned(ages.size)
    variance = poisson[kept]
    if ends.size >= LEAST_ASSETS_FOR_SCATTER:
        # Each asset's own failures, less those expected of it, both over the number at risk.
        own = np.zeros((kept.size, ends.size))
        np.add.at(own, (np.searchsorted(kept, step), asset[failed]), 1 / at_risk[step])
        watched = np.minimum(kept[:, None] + 1, np.searchsorted(ages, ends, side="right"))
        variance = np.sum((own.cumsum(axis=0) - np.append(0, poisson)[watched]) ** 2, axis=1)
    factor = np.exp(ndtri((1 + confidence) / 2) * np.sqrt(variance) / total[kept])
    return pd.DataFrame(
        {
            "hours": ages[kept],
            "observed": total[kept],
            "observed_lower": total[kept] / factor,
            "observed_upper": total[kept] * factor,
        }
    )


def age_curves(rows: LifeTable, band: Band, confidence: float) -> pd.DataFrame:
    """The `kaplan_meier` and `probability_plot` rows of `life_curves`."""
    if rows.window_hours.any():
        steps = ranks = median_ranks(rows).drop(columns="group")
    else:
        steps = kaplan_meier(rows, confidence)
        ranks = plotting_positions(rows, steps)
    curves = {"kaplan_meier": steps, "probability_plot": ranks}
    parts = []
    for name, points in curves.items():
        points = points.iloc[thinned(len(points))]
        fitted = band.share_failed(points.hours.to_numpy(), rows.entry_hours.min())
        parts.append(points.assign(curve=name, **fitted))
    return pd.concat(parts)


def thinned(size: int) -> Ints:
    """Positions to keep: evenly spaced, and denser at the start, which Weibull paper stretches."""
    if size <= MOST_POINTS:
        return np.arange(size)
    even = np.linspace(1, size, MOST_POINTS * 3 // 4)
    early = np.geomspace(1, size, MOST_POINTS // 4)
    return np.unique(np.rint(np.concatenate([even, early]))).astype(np.int64) - 1


def _joined(entry: Floats, exit_: Floats) -> Floats:
    """Entries, moved onto any exit that differs from them only by rounding.

    A stretch that starts a hair before the last one ended would be at risk twice at that age.
    """
    exits = np.sort(exit_)
    nearest = exits[np.searchsorted(exits, entry * (1 - ROUNDING))]
    return np.where((nearest <= entry * (1 + ROUNDING)) & (nearest < exit_), nearest, entry)


def curves_in_region(
    rows: LifeTable, life: Lives, confidence: float, corrected: bool
) -> pd.DataFrame:
    """`age_curves`, with the band that the Weibull's confidence region gives."""
    shapes, scales = confidence_outline(rows, likelihood_drop(confidence), corrected)
    edge = Lives.weibull(np.append(shapes, life.shape), np.append(scales, life.scale_hours))
    return age_curves(rows, Band(life, edge if shapes.size else life[:0]), confidence)
