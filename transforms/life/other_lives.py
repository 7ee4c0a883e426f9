"""Lognormal lives, and early failures mixed with wear-out, where one Weibull fits clearly worse.

The Weibull keeps its place unless the other model is far more likely, so a clean log stays as it
was. Only groups whose log hazard bends the right way are tried, which spares most of the fleet.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import expit, ndtri

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.diagnostics.residuals import LEAST_FAILURES
from wearline.transforms.life.distributions import EARLY_AND_WEAR_OUT, LOGNORMAL, Lives
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.likelihood.mixture import fit_mixture, mixed_lives
from wearline.transforms.life.likelihood.ratio import likelihood_drop
from wearline.transforms.life.likelihood.rows import NORMAL
from wearline.transforms.life.likelihood.two_parameters import fit_law
from wearline.transforms.life.weibull.fit import WeibullFits
from wearline.transforms.numerics.arrays import Flags, Floats, Ints, columns_of, finite, take
from wearline.transforms.numerics.newton import Summit

OWN_COLUMNS = [
    *("lognormal_median_hours", "lognormal_sigma", "lognormal_sigma_lower"),
    *("lognormal_sigma_upper", "early_share", "early_share_lower", "early_share_upper"),
    *("early_mean_hours", "early_failures", "wear_out_shape", "wear_out_shape_lower"),
    *("wear_out_shape_upper", "wear_out_scale_hours", "log_likelihood_gain"),
]
"""Columns of `life_models` that only these models fill."""
DRAWS = 64
_DRAWS_FOR_BOUNDS = 256
# The log of the odds against the Weibull that each model needs. The mixture has two more
# parameters, and its figure is the 0.5% point of a likelihood-ratio test of those.
_LEAST_GAIN = {LOGNORMAL: np.log(10), EARLY_AND_WEAR_OUT: np.log(200)}
_LOGNORMAL_BEND, _MIXTURE_BEND = -1.0, 1.5
_MOST_EARLY_SHARE = 0.6
_LONGEST_EARLY_MEAN = 0.25
"""As a share of the scale of wear-out."""
# With a smaller sigma, the failure rate rises until over a quarter of the parts have failed.
_WEARING_SIGMA = 1.0
# With a larger one, most of the mean life comes from the longest 2% of lives, which no log shows.
_WIDEST_SIGMA = 2.0


@dataclass(frozen=True)
class OtherLives:
    models: pd.DataFrame
    """Columns of `life_models` for the groups that get one of these lives, indexed by group."""
    draws: pd.DataFrame
    """`DRAWS` equally likely `Lives` for each of them, with `draw`, indexed by group."""

    def applied_to(self, groups: pd.DataFrame) -> pd.DataFrame:
        columns = {name: values.to_numpy(copy=True) for name, values in groups.items()}
        columns |= {name: np.full(len(groups), np.nan) for name in OWN_COLUMNS}
        for name, values in self.models.items():
            columns[name][values.index] = values
        return pd.DataFrame(columns)


@np.errstate(all="ignore")
def find_other_lives(
    table: LifeTable,
    fits: WeibullFits,
    bend_z: Floats,
    allowed: Flags,
    settings: LifeSettings,
) -> OtherLives:
    """`bend_z` is the score of `weibull_residuals`; a group without one is always tried."""
    table = table.for_shape()
    enough = table.failures >= max(LEAST_FAILURES, settings.min_failures)
    enough &= allowed & np.isfinite(fits.shape) & (not settings.weibull_only)
    found = []
    for fit, wanted in (
        (_lognormals, enough & ~(bend_z > _LOGNORMAL_BEND)),
        (_mixtures, enough & ~(bend_z < _MIXTURE_BEND)),
    ):
        if wanted.any():
            codes = np.flatnonzero(wanted)
            found.append(fit(table.only(wanted), codes, fits.log_likelihood[wanted], settings))
    if not (found := [each for each in found if len(each.models)]):
        nothing = np.empty(0, dtype=np.int64)
        return OtherLives(pd.DataFrame(), _draw_rows(Lives.weibull(*np.empty((2, 0))), nothing))
    models = pd.concat([each.models for each in found])
    margin = (models.log_likelihood_gain - models.distribution.map(_LEAST_GAIN)).to_numpy()
    models = models.iloc[np.argsort(-margin, kind="stable")]
    models = models[~models.index.duplicated()]
    draws = pd.concat([each.draws for each in found])
    is_chosen = draws.log_sigma.notna() == (models.distribution == LOGNORMAL)[draws.index].values
    return OtherLives(models, draws[is_chosen].sort_index(kind="stable"))


@np.errstate(all="ignore")
def is_early_failure(table: LifeTable, lives: Lives) -> Flags:
    """Failures that are more likely early than worn out, by their group's life."""
    life, age = lives[table.group], table.exit_hours - table.window_hours / 2
    early = life.early_share * np.exp(-age / life.early_mean_hours) / life.early_mean_hours
    return table.failed & table.shows_shape & (2 * early > life.density(age))


def _lognormals(
    table: LifeTable, codes: Ints, weibull_likelihood: Floats, settings: LifeSettings
) -> OtherLives:
    fit = fit_law(NORMAL, table)
    gain = fit.log_likelihood - weibull_likelihood[fit.groups]
    shown = (gain > _LEAST_GAIN[LOGNORMAL]) & (fit.slope * _WIDEST_SIGMA > 1)
    fit, gain = fit.only(shown), gain[shown]
    life = Lives.lognormal(1 / fit.slope, fit.scale_hours)
    bounded = fit.corrected(table) if settings.corrects_bounds else fit
    slopes, medians = bounded.outline(np.array(likelihood_drop(settings.confidence)))
    edge = Lives.lognormal(1 / slopes.ravel(), medians.ravel())
    columns = {
        "distribution": LOGNORMAL,
        "wear_out": life.log_sigma < _WEARING_SIGMA,
        "lognormal_median_hours": life.scale_hours,
        "log_likelihood_gain": gain,
        **_spanned("lognormal_sigma{}", life.log_sigma, 1 / slopes, 0.0),
        **_spanned("mean_life{}_hours", life.mean_hours, edge.mean_hours.reshape(slopes.shape), 0),
        **_spanned("b10{}_hours", life.age_at(0.1), edge.age_at(0.1).reshape(slopes.shape), 0),
    }
    offset, slope = _points_around(fit.peak, DRAWS).transpose(2, 0, 1)
    draws = Lives.lognormal(1 / slope.ravel(), fit.scales(offset, slope).ravel())
    index = codes[fit.groups]
    return OtherLives(pd.DataFrame(columns, index=index), _draw_rows(draws, index))


def _mixtures(
    table: LifeTable, codes: Ints, weibull_likelihood: Floats, settings: LifeSettings
) -> OtherLives:
    sample, peaks = fit_mixture(table)
    margin = ndtri((1 + settings.confidence) / 2)
    gains, early_counts = [], []
    for peak in peaks:
        life = mixed_lives(peak.point, sample.log_unit)
        early = table.segments.sum(table.count * is_early_failure(table, life))
        fits_its_name = (
            (life.early_share < _MOST_EARLY_SHARE)
            & (life.early_mean_hours < _LONGEST_EARLY_MEAN * life.scale_hours)
            & (life.shape * np.exp(-margin * peak.errors[:, 1] / life.shape) > 1)
            & (early > 0)
            & (table.failures - early >= settings.min_failures)
        )
        gain = peak.value + sample.constant - weibull_likelihood
        gains.append(np.where(fits_its_name, gain, -np.inf))
        early_counts.append(early)
    groups = np.flatnonzero(np.max(gains, axis=0) > _LEAST_GAIN[EARLY_AND_WEAR_OUT])
    best = np.argmax(gains, axis=0)[groups], groups
    peak = take(Summit(*map(np.stack, zip(*(vars(p).values() for p in peaks), strict=True))), best)
    log_unit = sample.log_unit[groups]

    def around(count: int) -> Lives:
        return mixed_lives(_points_around(peak, count).reshape(-1, 4), np.repeat(log_unit, count))

    life, others = mixed_lives(peak.point, log_unit), around(_DRAWS_FOR_BOUNDS)
    reach = margin * peak.errors[:, :, None] * [-1, 1]
    shapes = life.shape[:, None] * np.exp(reach[:, 1] / life.shape[:, None])
    rows, tail = (groups.size, _DRAWS_FOR_BOUNDS), (1 - settings.confidence) / 2
    columns = {
        "distribution": EARLY_AND_WEAR_OUT,
        "wear_out": True,
        "early_mean_hours": life.early_mean_hours,
        "early_failures": np.array(early_counts)[best],
        "wear_out_scale_hours": life.scale_hours,
        "log_likelihood_gain": np.array(gains)[best],
        **_spanned("early_share{}", life.early_share, expit(peak.point[:, 3:] + reach[:, 3]), 0),
        **_spanned("wear_out_shape{}", life.shape, shapes, 0),
        **_spanned("mean_life{}_hours", life.mean_hours, others.mean_hours.reshape(rows), tail),
        **_spanned("b10{}_hours", life.age_at(0.1), others.age_at(0.1).reshape(rows), tail),
    }
    index = codes[groups]
    return OtherLives(pd.DataFrame(columns, index=index), _draw_rows(around(DRAWS), index))


def _spanned(name: str, estimate: Floats, others: Floats, tail: float) -> dict[str, Floats]:
    """An estimate, and as bounds the range of a row of other values, less a tail at each end."""
    lower, upper = np.quantile(others, [tail, 1 - tail], axis=1)
    return {
        name.format(""): finite(estimate),
        name.format("_lower"): finite(np.minimum(lower, estimate)),
        name.format("_upper"): finite(np.maximum(upper, estimate)),
    }


def _points_around(peak: Summit, count: int) -> Floats:
    """Points spread as the curvature says, normally in ln(scale), ln(slope) and the rest."""
    steps = _standard_normals(count, peak.point.shape[1]) @ peak.covariance_root.transpose(0, 2, 1)
    points = peak.point[:, None] + steps
    offset, slope = peak.point[:, :1], peak.point[:, 1:2]
    points[..., 1] = slope * np.exp(steps[..., 1] / slope)
    points[..., 0] = (
        points[..., 1] * (offset + steps[..., 0] - offset * steps[..., 1] / slope) / slope
    )
    return points


@cache
def _standard_normals(count: int, dimensions: int) -> Floats:
    """A fixed set with mean 0 and unit covariance exactly, so that every run gives the same."""
    steps = np.sqrt([2, 3, 5, 7])[:dimensions]
    half = ndtri((0.5 + np.arange(1, count // 2 + 1)[:, None] * steps) % 1)
    points = np.concatenate([half, -half])
    return points @ np.linalg.inv(np.linalg.cholesky(points.T @ points / count)).T


def _draw_rows(draws: Lives, groups: Ints) -> pd.DataFrame:
    columns = {"draw": np.tile(np.arange(DRAWS), groups.size), **columns_of(draws)}
    return pd.DataFrame(columns, index=np.repeat(groups, DRAWS))
