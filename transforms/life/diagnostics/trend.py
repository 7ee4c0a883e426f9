"""Tests for a failure rate that changes over the time observed."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammainc, gammaincc, gammaincinv

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.diagnostics.residuals import Residuals, two_sided_p
from wearline.transforms.life.distributions import EXPONENTIAL
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.life.models import LifeModels
from wearline.transforms.life.weibull.fit import WeibullFits, fit_weibull
from wearline.transforms.numerics.arrays import Flags, Floats, Segments, Texts, finite

# With thousands of failures any drift is significant. This is the least change in the log of the
# rate, from one end of the window to the other, that is worth a warning.
LEAST_DRIFT = 0.3
# With fewer failures, a group gets no row in `life_trends`.
LEAST_FAILURES = 3
# In a young fleet the asset's clock and the part's age nearly agree, and either may win by a hair.
_LEAST_ODDS_FOR_CLOCK = 10


@dataclass(frozen=True)
class TrendTests:
    """One value a group. The `life_trends` mart describes the columns."""

    failures: Floats
    laplace_u: Floats
    laplace_p_value: Floats
    crow_amsaa_shape: Floats
    crow_amsaa_lower: Floats
    crow_amsaa_upper: Floats
    crow_amsaa_p_value: Floats


@dataclass(frozen=True)
class TrendVerdicts:
    is_tested: Flags
    drift_p_value: Floats
    trend: Texts
    undermines_fit: Flags
    explains_shape: Flags
    """A rate that follows the asset's clock fits better than one that follows the part's age."""


@np.errstate(all="ignore")
def trend_tests(
    segments: Segments, hours: Floats, observed_hours: Floats, failed: Flags, confidence: float
) -> TrendTests:
    """Laplace and Crow-AMSAA for failures at `hours`, each on an asset watched to its own end T.

    U = sum(t - T/2) / sqrt(sum(T^2) / 12), and the growth shape is n / sum(ln(T/t)), whose
    denominator is gamma(n) at a steady rate. Both hold each asset's count fixed, so unlike assets
    do not look like a trend. A failure at 0 is left out, as it only opened the window, and so
    is one at T, which closed it: an asset scrapped when it fails is no sign of a trend.
    """
    counted = failed & (hours > 0) & (hours < observed_hours)
    failures = segments.sum(counted)
    offset = segments.sum((hours - observed_hours / 2) * counted)
    laplace = finite(offset / np.sqrt(segments.sum(observed_hours**2 * counted) / 12))
    log_sum = segments.sum(np.log(np.where(counted, observed_hours / hours, 1.0)))
    log_sum = np.where(log_sum > 0, log_sum, np.nan)
    tail = (1 - confidence) / 2
    return TrendTests(
        failures=failures,
        laplace_u=laplace,
        laplace_p_value=two_sided_p(laplace),
        crow_amsaa_shape=failures / log_sum,
        crow_amsaa_lower=gammaincinv(failures, tail) / log_sum,
        crow_amsaa_upper=gammaincinv(failures, 1 - tail) / log_sum,
        crow_amsaa_p_value=2
        * np.minimum(gammainc(failures, log_sum), gammaincc(failures, log_sum)),
    )


def history_trends(history: History, confidence: float) -> TrendTests:
    observed = history.units.spread(history.units.max(history.to_hours))
    return trend_tests(history.segments, history.to_hours, observed, history.failed, confidence)


@np.errstate(all="ignore")
def judge_trends(
    history: History,
    tests: TrendTests,
    residuals: Residuals,
    fits: WeibullFits,
    models: LifeModels,
    minimal: Flags,
    settings: LifeSettings,
) -> TrendVerdicts:
    """Say where a trend is more than the model expects.

    A young fleet that wears out fails more and more often, and Laplace rightly says so. So a
    Weibull is judged by whether lives of one age differ between early and late in the window.
    """
    weibull = models.is_fitted_weibull
    level = 1 - settings.confidence
    laplace = (tests.laplace_p_value < level) & (tests.failures >= settings.min_failures)
    drift = np.where(weibull, residuals.covariate_z(history.from_hours), np.nan)
    drift_p = two_sided_p(drift)
    drifts = weibull & (drift_p < np.where(laplace, level, settings.warning_significance))
    z = np.where(drifts, drift, tests.laplace_u)
    large = np.abs(z) * np.sqrt(12 / tests.failures) > LEAST_DRIFT
    undermines = large & (drifts | (laplace & (models.distribution == EXPONENTIAL)))

    suspect = undermines & weibull & ~minimal
    by_clock = replace(
        residuals.table, entry_hours=history.from_hours, exit_hours=history.to_hours
    ).only(suspect)
    explains = np.zeros(history.groups, dtype=bool)
    gain = fit_weibull(by_clock).log_likelihood - fits.log_likelihood[suspect]
    explains[suspect] = gain > np.log(_LEAST_ODDS_FOR_CLOCK)
    trend = np.where(laplace | drifts, np.where(z > 0, "worsening", "improving"), "none")
    tested = tests.failures >= LEAST_FAILURES
    return TrendVerdicts(tested, drift_p, trend.astype(object), undermines, explains)
