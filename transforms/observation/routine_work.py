"""Whether PM orders whose text names no work renew the part, judged by when it fails.

If they do, failures follow the time since the last PM. If they are greasing or checks, failures
follow the time since the part was last changed, whatever PM came between.
"""

from dataclasses import dataclass

import numpy as np

from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.weibull.fit import WeibullFits, fit_weibull
from wearline.transforms.numerics.arrays import Flags, Floats, Ints, take

_LEAST_FAILURES, _LEAST_PMS = 10, 10
# In log-likelihood: the 0.1% and 1% points of a test of one parameter.
_RULES_OUT_RENEWAL, _SHOWS_SOME_EFFECT = 5.4, 3.3
_PARTIAL_FACTORS = (0.4, 0.7, 0.9)


@dataclass(frozen=True)
class Stops:
    """Sorted by group, unit and time. Each unit's last row is the end of the log."""

    group: Ints
    unit: Ints
    clock_hours: Floats
    failed: Flags
    is_renewal: Flags
    """A failure, or a PM that says that it changed the part."""
    is_unread_pm: Flags
    event_key: Ints


def pm_renews_nothing(stops: Stops, groups: int) -> Flags:
    """Groups that wear out right through those PMs, with no sign that they take off any age."""
    wanted = np.bincount(stops.group, stops.failed, groups) >= _LEAST_FAILURES
    wanted &= np.bincount(stops.group, stops.is_unread_pm, groups) >= _LEAST_PMS
    if not wanted.any():
        return wanted
    ignored, renewing = (_fit(stops, wanted, factor) for factor in (0.0, 1.0))
    gain = ignored.log_likelihood - renewing.log_likelihood
    wanted &= (ignored.shape > 1) & (gain > _RULES_OUT_RENEWAL)
    for factor in _PARTIAL_FACTORS if wanted.any() else ():
        gain = _fit(stops, wanted, factor).log_likelihood - ignored.log_likelihood
        wanted &= ~(gain > _SHOWS_SOME_EFFECT)
    return wanted


def _fit(stops: Stops, wanted: Flags, factor: float) -> WeibullFits:
    """Where each such PM takes this share off the age gained since the one before."""
    stops = take(stops, wanted[stops.group])
    rows, clock = np.arange(stops.unit.size), stops.clock_hours
    renewed, serviced = (
        np.maximum.accumulate(np.where(marks, rows, -1))[:-1]
        for marks in (stops.is_renewal, stops.is_renewal | stops.is_unread_pm)
    )
    entry = clock[:-1] - clock[serviced] + (1 - factor) * (clock[serviced] - clock[renewed])
    table = LifeTable(
        group=stops.group[1:],
        entry_hours=entry,
        exit_hours=entry + np.diff(clock),
        failed=stops.failed[1:],
        count=np.ones(entry.size),
        age_known=(renewed >= 0) & (stops.unit[renewed] == stops.unit[1:]),
        window_hours=np.zeros(entry.size),
        groups=wanted.size,
    )
    return fit_weibull(table.for_shape())
