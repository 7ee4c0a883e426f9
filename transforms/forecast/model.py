"""The forecast: life model x recent level x share, carried over a horizon with its uncertainty."""

from dataclasses import dataclass, replace

import numpy as np

from wearline.schemas.terms import HOURS_PER_YEAR
from wearline.transforms.forecast.counts import CountForecasts
from wearline.transforms.forecast.current_pm import find_practice
from wearline.transforms.forecast.inputs import Fleet, ratio, sum_by
from wearline.transforms.forecast.outlook import Outlook, Projector
from wearline.transforms.forecast.record import Adjustment, Record
from wearline.transforms.numerics.arrays import Floats

# Fewer new assets of a type than this are no sign that more will come.
_LEAST_NEW_ASSETS = 3


@dataclass(frozen=True)
class Horizon:
    """Forecasts over one horizon. They are NaN for a group with no evidence and for its units."""

    unit_chance: Floats
    unit_mean: Floats
    groups: CountForecasts
    new_asset_mean: Floats
    """The part of each group's mean that falls on assets which the log has not shown yet."""
    assets: CountForecasts
    plain_group_mean: Floats
    plain_asset_mean: Floats


@dataclass(frozen=True)
class Forecast:
    horizons: tuple[Horizon, ...]
    record_hours: Floats
    """Calendar hours of record behind each group's forecast."""
    half_life_hours: Floats
    """Of the weight on each group's past; inf where its rate looks steady."""
    pm_interval_hours: Floats
    """The PM that each group is assumed to go on getting; inf for none."""


def forecast(
    fleet: Fleet,
    horizons_hours: tuple[float, ...],
    pm_goes_on: bool = True,
    use_ahead: Floats | None = None,
) -> Forecast:
    """Forecast every unit, group and asset over each horizon, given in calendar hours.

    `use_ahead` has, for each horizon and asset, its working time then over the usual for that long.
    """
    if use_ahead is None:
        use_ahead = np.ones((len(horizons_hours), fleet.asset_count))
    record_hours = np.zeros(fleet.group_count)
    np.maximum.at(record_hours, fleet.units.group[fleet.pieces.unit], -fleet.pieces.started_at)
    span_hours = float(record_hours.max(initial=1.0))
    record = Record(fleet, span_hours)
    practice = find_practice(fleet)
    if not pm_goes_on:
        practice = replace(practice, interval_hours=np.full(fleet.group_count, np.inf))
    # One grid for all horizons up to a year, so that none depends on which others are asked for.
    projector = Projector(fleet, practice, max(*horizons_hours, HOURS_PER_YEAR))
    plain_rate = _plain_rates(fleet)
    horizons = []
    for hours, use in zip(horizons_hours, use_ahead, strict=True):
        unit_hours = hours * use[fleet.units.asset]
        adjustment = record.adjustment(hours)
        outlook = projector.outlook(adjustment.unit_factor, unit_hours)
        newcomers = _new_asset_failures(fleet, hours, span_hours)
        plain = plain_rate * unit_hours
        horizons.append(_combine(fleet, record, adjustment, outlook, newcomers, plain))
    half_life = ratio(np.array(np.log(2)), record.level_habits.decay_per_hour, np.inf)
    return Forecast(tuple(horizons), record_hours, half_life, practice.interval_hours)


def _combine(
    fleet: Fleet,
    record: Record,
    adjustment: Adjustment,
    outlook: Outlook,
    newcomers: Floats,
    plain: Floats,
) -> Horizon:
    group, asset = fleet.units.group, fleet.units.asset

    def by_group(values: Floats) -> Floats:
        return sum_by(group, values, fleet.group_count)

    def by_asset(values: Floats) -> Floats:
        return sum_by(asset, np.where(np.isnan(outlook.mean), 0, values), fleet.asset_count)

    mean, chance_variance = by_group(outlook.mean), by_group(outlook.variance)
    # A part that wears out answers less than in proportion to its hazard, by about the root of
    # variance over mean: hence mean x variance below, where a Poisson count has mean squared.
    group_doubt = (
        chance_variance * (record.level_habits.clustering - 1)
        + mean * chance_variance / adjustment.level.shape
        + (by_group(outlook.shape_slope) * fleet.lives.shape_error) ** 2
    )
    unit_doubt = ratio(group_doubt, mean * chance_variance)[group] + 1 / adjustment.unit.shape
    asset_mean, asset_variance = by_asset(outlook.mean), by_asset(outlook.variance)
    clustering = record.asset_habits.clustering
    return Horizon(
        unit_chance=_chance_of_any(
            outlook.hazard, clustering[asset], unit_doubt + 1 / adjustment.asset.shape[asset]
        ),
        unit_mean=outlook.mean,
        groups=CountForecasts(
            mean + newcomers, chance_variance + group_doubt + newcomers + newcomers**2
        ),
        new_asset_mean=np.where(np.isnan(mean), np.nan, newcomers),
        assets=CountForecasts(
            asset_mean,
            asset_variance * (clustering + asset_mean / adjustment.asset.shape)
            + by_asset(outlook.mean * outlook.variance * unit_doubt),
        ),
        plain_group_mean=np.where(np.isnan(mean), np.nan, by_group(plain)),
        plain_asset_mean=by_asset(plain),
    )


def _chance_of_any(hazard: Floats, clustering: Floats, relative_variance: Floats) -> Floats:
    """1 - the negative binomial's chance of none. With nothing in doubt it is 1 - exp(-hazard)."""
    excess = clustering - 1 + hazard * relative_variance
    return -np.expm1(-hazard * ratio(np.log1p(excess), excess, 1.0))


def _plain_rates(fleet: Fleet) -> Floats:
    """Failures a calendar hour for each unit, at its group's past rate."""
    pieces, size = fleet.pieces, fleet.group_count
    group = fleet.units.group[pieces.unit]
    rate = ratio(
        sum_by(group, pieces.failed, size),
        sum_by(group, pieces.exit_hours - pieces.entry_hours, size),
    )
    usage = fleet.assets.usage * fleet.assets.is_active
    return rate[fleet.units.group] * usage[fleet.units.asset]


def _new_asset_failures(fleet: Fleet, horizon_hours: float, span_hours: float) -> Floats:
    """Assets not yet in the log are taken to fail as those new to it lately did."""
    window_hours = min(horizon_hours, span_hours / 4)
    asset_type, is_new = fleet.assets.asset_type, fleet.assets.discovered_at > -window_hours
    is_new &= np.bincount(asset_type, is_new)[asset_type] >= _LEAST_NEW_ASSETS
    failed = fleet.pieces.unit[fleet.pieces.failed]
    lately = sum_by(fleet.units.group[failed], is_new[fleet.units.asset[failed]], fleet.group_count)
    return lately * horizon_hours / window_hours
