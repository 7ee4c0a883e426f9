"""What lies ahead of each unit, given its life model, its age and a factor on its hazard."""

from dataclasses import dataclass, replace

import numpy as np

from wearline.transforms.forecast.current_pm import Practice
from wearline.transforms.forecast.hazard import AgePaths
from wearline.transforms.forecast.inputs import Fleet, ratio, sum_by
from wearline.transforms.forecast.renewal import RenewalTable, tabulate_renewals
from wearline.transforms.numerics.arrays import Floats, Ints

# Shares of the horizon at which the first failure is looked for: closer together early on,
# where a part with a short life has nearly all of its chance.
_TIME_GRID = np.linspace(0, 1, 13) ** 2
_UNITS_AT_ONCE = 4096


@dataclass(frozen=True)
class Outlook:
    """For each unit over one horizon, with the parameters taken as known."""

    hazard: Floats
    """Cumulative hazard: the chance of no failure is exp(-hazard)."""
    mean: Floats
    variance: Floats
    shape_slope: Floats
    """Change in the mean for each unit of shape, with the fit to the past held."""


class Projector:
    """Carries the fleet's units forward. What all horizons share is worked out once."""

    def __init__(self, fleet: Fleet, practice: Practice, longest_hours: float) -> None:
        units, lives = fleet.units, fleet.lives
        self._fleet = fleet
        self._usage = (fleet.assets.usage * fleet.assets.is_running)[units.asset]
        # Under minimal repair nothing ever reveals an unknown age, so the rate has to serve.
        ages = np.isfinite(lives.shape)[units.group] & (self._usage > 0)
        self._ageing = np.flatnonzero(ages & (units.age_known | ~lives.is_minimal[units.group]))
        self._paths = _present_paths(fleet, practice, self._ageing)
        groups, self._table_row = np.unique(units.group[self._ageing], return_inverse=True)
        busiest = np.zeros(len(groups))
        np.maximum.at(busiest, self._table_row, self._usage[self._ageing])
        self._table: RenewalTable = tabulate_renewals(
            _new_paths(fleet, practice, groups), busiest * longest_hours
        )
        self._log_failure_age = _mean_log_failure_age(fleet)

    def outlook(self, factor: Floats, horizon_hours: float | Floats) -> Outlook:
        hours = self._usage * horizon_hours
        flat = factor * self._fleet.lives.rate_per_hour[self._fleet.units.group] * hours
        columns = np.stack([flat, flat, flat, np.zeros_like(flat)])
        for start in range(0, len(self._ageing), _UNITS_AT_ONCE):
            rows = np.arange(start, min(start + _UNITS_AT_ONCE, len(self._ageing)))
            units = self._ageing[rows]
            columns[:, units] = self._age(rows, factor[units], hours[units])
        return Outlook(*columns)

    def _age(self, rows: Ints, factor: Floats, hours: Floats) -> tuple[Floats, ...]:
        """Count the first failure exactly, and those after it from the renewal table."""
        paths, group = self._paths.take(rows), self._fleet.units.group[self._ageing[rows]]
        minimal = self._fleet.lives.is_minimal[group]
        hazard = factor[:, None] * paths.hazard(hours[:, None] * _TIME_GRID)
        first = np.diff(-np.expm1(-hazard), axis=1)
        when = hours[:, None] * (_TIME_GRID[1:] + _TIME_GRID[:-1]) / 2
        # Without PM a factor z on the hazard is a clock that runs z^(1/shape) times as fast.
        shape = self._fleet.lives.shape[group]
        pace = np.where(np.isinf(paths.pm_interval_hours), factor ** (1 / shape), factor)
        left = (hours[:, None] - when) * pace[:, None]
        later, later_variance = self._table.at(self._table_row[rows], left)
        renewed = (first * (1 + later)).sum(axis=1)
        renewed_variance = (first * ((1 + later) ** 2 + later_variance)).sum(axis=1) - renewed**2
        total = hazard[:, -1]
        mean = np.where(minimal, total, renewed)
        variance = np.where(minimal, total, renewed_variance.clip(0))
        mass = np.where(minimal[:, None], np.diff(hazard, axis=1), first)
        stretch = np.log(paths.age(when).clip(1e-9)) - self._log_failure_age[group, None]
        slope = np.nan_to_num((mass * stretch).sum(axis=1)) * ratio(variance, mean)
        return total, mean, variance, slope


def _new_paths(fleet: Fleet, practice: Practice, group: Ints) -> AgePaths:
    lives, interval = fleet.lives.take(group), practice.interval_hours[group]
    return AgePaths(
        life=lives.life,
        age_hours=np.zeros(len(group)),
        age_known=np.ones(len(group), dtype=bool),
        first_pm_hours=interval,
        age_after_pm_hours=(1 - lives.improvement_factor) * np.nan_to_num(interval, posinf=0),
        pm_interval_hours=interval,
        improvement_factor=lives.improvement_factor,
    )


def _present_paths(fleet: Fleet, practice: Practice, rows: Ints) -> AgePaths:
    units, since = fleet.units.take(rows), practice.hours_since[rows]
    new = _new_paths(fleet, practice, units.group)
    # An overdue PM is taken to wait as long again as it is overdue: some units never get theirs.
    wait = np.abs(new.pm_interval_hours - since)
    gained = np.nan_to_num(wait, posinf=0)
    after_pm = units.age_hours + gained - new.improvement_factor * (since + gained)
    return replace(
        new,
        age_hours=units.age_hours,
        age_known=units.age_known,
        first_pm_hours=wait,
        age_after_pm_hours=after_pm.clip(0),
    )


def _mean_log_failure_age(fleet: Fleet) -> Floats:
    """The age about which a change of shape pivots the fitted hazard."""
    pieces = fleet.pieces
    rows = pieces.failed & pieces.age_known & (pieces.exit_hours > 0)
    group, size = fleet.units.group[pieces.unit[rows]], fleet.group_count
    total = sum_by(group, np.log(pieces.exit_hours[rows]), size)
    return ratio(total, np.bincount(group, minlength=size).astype(float), np.nan)
