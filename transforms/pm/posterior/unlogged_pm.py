"""A PM that the register states and the log does not hold, as in an export of breakdowns alone.

Such a PM renews the part unseen, so the gaps between failures look random because the PM works.
If the part is changed at age T, a gap of n T + x is n lives that lasted and one that failed at x.
"""

from dataclasses import replace

import numpy as np

from wearline.transforms.life.weibull.fit import fit_weibull
from wearline.transforms.numerics.arrays import Flags, Floats, take
from wearline.transforms.pm.posterior.weibull import Lifetimes

# A stated PM is missing from a log that holds under this share of those that fell due.
_LOGGED_SHARE = 0.2
_LEAST_PMS_DUE = 3
# The log of the odds by which the gaps must favour the PM, before their ages are trusted.
_LEAST_GAIN = np.log(20)


@np.errstate(all="ignore")
def is_pm_missing(
    interval_hours: Floats, failures: Floats, exposure_hours: Floats, logged_pms: Floats
) -> Flags:
    # Each failure starts the count again.
    due = failures / np.expm1((interval_hours * failures / exposure_hours).clip(max=50))
    return np.asarray((due >= _LEAST_PMS_DUE) & (logged_pms < _LOGGED_SHARE * due))


def with_unlogged_pms(lifetimes: Lifetimes, interval_hours: Floats) -> tuple[Lifetimes, Flags]:
    """Put the PMs into the lives of each group whose failures bear them out, and say which.

    `interval_hours` has a value for each group: NaN where no PM is missing.
    """
    tried = np.isfinite(interval_hours)[lifetimes.group]
    if not tried.any():
        return lifetimes, np.zeros(interval_hours.size, dtype=bool)
    # A first life began at an unknown point of the PM's cycle.
    gaps = take(lifetimes, tried & ~lifetimes.is_first & (lifetimes.entry_hours == 0))
    gaps = replace(gaps, window_hours=np.zeros_like(gaps.window_hours))
    renewed = _renewed_every(gaps, interval_hours[gaps.group])
    as_logged, with_pms = (fit_weibull(each.table(interval_hours.size)) for each in (gaps, renewed))
    gain = with_pms.log_likelihood - as_logged.log_likelihood
    borne_out = (with_pms.shape > 1) & (gain > _LEAST_GAIN)
    kept = take(lifetimes, ~borne_out[lifetimes.group])
    return kept.joined(take(renewed, borne_out[renewed.group])), borne_out


def _renewed_every(gaps: Lifetimes, interval_hours: Floats) -> Lifetimes:
    pms = np.maximum(np.ceil(gaps.exit_hours / interval_hours) - 1, 0)
    last = replace(gaps, exit_hours=gaps.exit_hours - pms * interval_hours)
    lasted = replace(gaps, exit_hours=interval_hours, failed=np.zeros_like(gaps.failed), count=pms)
    return last.joined(take(lasted, pms > 0))
