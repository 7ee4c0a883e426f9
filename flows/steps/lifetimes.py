"""Settles which logged failures end a life, and how exactly each one's time is known."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from wearline.flows.arrays import arrays, unit_arrays
from wearline.flows.observing.inferences import show_inferences
from wearline.flows.run_context import RunContext
from wearline.transforms.messages import inferences as said
from wearline.transforms.numerics.arrays import Flags, Floats, Ints, Texts, take
from wearline.transforms.observation.calendars import HOUR_US
from wearline.transforms.observation.follow_ups import fails_far_more_often, follow_up_windows
from wearline.transforms.observation.inspections import (
    DAY_HOURS,
    hours_since_inspection,
    hours_since_round,
    inspection_periods,
)
from wearline.transforms.observation.routine_work import Stops, pm_renews_nothing
from wearline.transforms.observation.timeline import Timeline

_POOR_REPAIR_SHARE, _POOR_REPAIR_COUNT = 0.1, 3

_GROUPS = """
    with serviced as (
        select asset_type, component, count(*) as services
        from int_events_placed
        where kind = 'preventive' and not renews and in_window
        group by all
    )
    select
        asset_type, component, position_names,
        coalesce(unplaced_orders, 0) as unplaced_orders,
        if(services_count or groups.repair = 'minimal', 0, coalesce(services, 0)) as services,
        24 * coalesce(follow_up_days, $follow_up_days, 'nan'::double) as follow_up_hours,
        24 * coalesce(inspection_interval_days, 'nan'::double) as inspection_hours
    from int_life_groups as groups
    left join (select asset_type, component, unplaced_orders from int_life_positions)
        using (asset_type, component)
    left join registers.components using (asset_type, component)
    left join serviced using (asset_type, component)
    order by group_id
"""

_FAILURES = """
    select
        group_id as "group", unit_id as unit, asset_number as asset, event_key, sequence,
        epoch_us(stopped_at) as from_us, epoch_us(back_at) as to_us
    from int_life_stops
    inner join int_life_units using (unit_id)
    where failed and sequence >= 0
"""

_INSPECTIONS = """
    select asset_number, epoch_us(started_at) as at_us
    from int_events_placed where kind = 'inspection' and in_window
"""


_STOPS = """
    with doubted as (
        select group_id from int_life_stops inner join int_life_units using (unit_id)
        where is_unread_pm and not services_count and not is_minimal and $infers
    )
    select
        group_id as "group", stops.unit_id as unit, clock_hours,
        failed and first_event_key is null as failed,
        stops.failed or serviced and not is_unread_pm as is_renewal,
        is_unread_pm, coalesce(stops.event_key, 0) as event_key
    from int_life_stops as stops
    inner join int_life_units using (unit_id)
    semi join doubted using (group_id)
    left join computed.follow_ups on follow_ups.event_key = if(stops.failed, stops.event_key, null)
    order by stops.unit_id, sequence
"""


@dataclass(frozen=True)
class _Groups:
    """The hours are what a register or setting states, and NaN where none does."""

    asset_type: Texts
    component: Texts
    position_names: Texts
    unplaced_orders: Ints
    services: Ints
    follow_up_hours: Floats
    inspection_hours: Floats

    def __len__(self) -> int:
        return len(self.component)

    def named(self, row: int | np.integer) -> tuple[str, str]:
        return self.asset_type[row], self.component[row]


@dataclass(frozen=True)
class _Failures:
    """Sorted by group, unit and time."""

    group: Ints
    unit: Ints
    asset: Ints
    event_key: Ints
    from_us: Ints
    to_us: Ints

    @cached_property
    def follows(self) -> Flags:
        return np.diff(self.unit, prepend=-1) == 0


def settle_lifetimes(context: RunContext) -> None:
    """Puts `follow_ups`, `failures_found` and `routine_pms`, which the life tables read."""
    stated = {"follow_up_days": context.settings.observation.follow_up_days}
    groups = _Groups(**arrays(context, _GROUPS, stated))
    failures = _Failures(**unit_arrays(context, _FAILURES))
    is_follow_up, found = _join_follow_ups(context, groups, failures)
    found += _bound_failure_times(context, groups, take(failures, ~is_follow_up))
    found += _set_routine_work_aside(context, groups)
    show_inferences(context, "life_inferences", [*found, *_read_from_text(groups)])


def _join_follow_ups(
    context: RunContext, groups: _Groups, failures: _Failures
) -> tuple[Flags, list[said.Inference]]:
    follows, group = failures.follows, failures.group
    gap_hours = (failures.from_us - np.roll(failures.to_us, 1)).clip(0) / HOUR_US
    inferred = follow_up_windows(group[follows], gap_hours[follows], len(groups))
    # The short lives of a bad asset fill the hollow that would follow the spike.
    usual = follows & ~fails_far_more_often(group, failures.unit, len(groups))
    usual &= (np.isnan(inferred) & (np.bincount(group, follows & ~usual, len(groups)) > 0))[group]
    inferred = np.fmin(inferred, follow_up_windows(group[usual], gap_hours[usual], len(groups)))
    window = np.where(np.isnan(groups.follow_up_hours), inferred, groups.follow_up_hours)
    joined = follows & (gap_hours <= window[group]) & (window[group] > 0)
    first = np.maximum.accumulate(np.where(joined, 0, np.arange(len(joined))))
    columns = {
        "event_key": failures.event_key[joined],
        "first_event_key": failures.event_key[first[joined]],
        "unit_id": failures.unit[joined],
        "gap_hours": gap_hours[joined],
    }
    context.put("follow_ups", pa.table(columns))
    orders, lives, redone = (
        np.bincount(group[rows], minlength=len(groups))
        for rows in (joined, ~joined, np.unique(first[joined]))
    )
    is_many = redone >= np.maximum(_POOR_REPAIR_COUNT, _POOR_REPAIR_SHARE * lives)
    return joined, [
        (said.PoorRepairs if is_many[row] else said.FollowUpsJoined)(
            *groups.named(row), orders[row], redone[row], lives[row], window[row]
        )
        for row in sorted(np.flatnonzero(orders), key=lambda row: -redone[row])
    ]


def _bound_failure_times(
    context: RunContext, groups: _Groups, failures: _Failures
) -> list[said.Inference]:
    group, follows = failures.group, failures.follows
    period, since = np.full(len(groups), np.nan), np.full(len(group), np.nan)
    cycle_hours = period[group]
    if context.settings.observation.infer_inspections:
        gap_hours = np.diff(failures.from_us, prepend=0)[follows] / HOUR_US
        period = inspection_periods(group[follows], gap_hours, len(groups))
        usual, since_round = hours_since_round(group, failures.from_us, len(groups))
        # An exact grid is the better guide, unless it is only that of the dates.
        by_rounds = np.isfinite(usual) & ~(period > usual / 2) & np.isnan(groups.inspection_hours)
        period[by_rounds] = usual[by_rounds]
        cycle_hours = np.where(by_rounds[group], since_round, period[group])
        inspections = Timeline.of(*arrays(context, _INSPECTIONS).values())
        since = hours_since_inspection(
            group, failures.asset, failures.from_us, inspections, len(groups)
        )
    is_stated = ~np.isnan(groups.inspection_hours)
    since[is_stated[group]] = np.nan
    cycle_hours = np.where(is_stated[group], groups.inspection_hours[group], cycle_hours)
    # The logged inspections give the true dates, where the cycle gives only the usual wait.
    unseen_hours = np.where(np.isnan(since), cycle_hours, since)
    rows = unseen_hours > 0
    by_day = (period == DAY_HOURS) & ~is_stated
    columns = {
        "event_key": failures.event_key[rows],
        "unseen_hours": unseen_hours[rows],
        "by_day": by_day[group[rows]],
    }
    context.put("failures_found", pa.table(columns))
    total = np.bincount(group, minlength=len(groups))
    at_inspections = np.bincount(group[~np.isnan(since)], minlength=len(groups))
    found: list[said.Inference] = []
    for row in np.flatnonzero((at_inspections > 0) | (period > 0) & ~is_stated):
        if at_inspections[row]:
            found.append(
                said.FoundAtInspections(*groups.named(row), at_inspections[row], total[row])
            )
        elif by_day[row]:
            found.append(said.DatedByDay(*groups.named(row)))
        else:
            found.append(said.FoundOnACycle(*groups.named(row), period[row]))
    return found


def _set_routine_work_aside(context: RunContext, groups: _Groups) -> list[said.Inference]:
    infers = {"infers": context.settings.observation.infer_routine_work}
    stops = Stops(**arrays(context, _STOPS, infers))
    is_routine = pm_renews_nothing(stops, len(groups))
    rows, keys = (
        np.flatnonzero(is_routine),
        stops.event_key[stops.is_unread_pm & is_routine[stops.group]],
    )
    context.put("routine_pms", pa.table({"event_key": np.unique(keys)}))
    context.put("routine_groups", pa.table({"group_id": rows}))
    orders = np.bincount(stops.group[stops.is_unread_pm], minlength=len(groups))
    return [said.PmHasNoEffect(*groups.named(row), orders[row]) for row in rows]


def _read_from_text(groups: _Groups) -> Iterator[said.Inference]:
    for row in np.flatnonzero(groups.position_names.astype(bool)):
        yield said.PositionsKeptApart(
            *groups.named(row), groups.position_names[row].split("; "), groups.unplaced_orders[row]
        )
    for row in sorted(np.flatnonzero(groups.services), key=lambda row: -groups.services[row]):
        yield said.WorkRenewsNothing(*groups.named(row), groups.services[row])
