"""What one loss is made of: its largest part in each dimension, and its largest single job."""

import re
from dataclasses import dataclass
from datetime import date

from wearline.transforms.messages.actions.losses import Part
from wearline.transforms.messages.measures import LargestEvent, Measure
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.rows import Row

_VAGUE = re.compile(
    r"(other|minor_problem|breakdown|fails_to_function|general|misc\w*|unknown|undetermined)$"
    r"|(entire|whole|complete) ",
    re.IGNORECASE,
)
_LEAST_SHARE = 0.1
_LEAST_JOBS = 3
_DIMENSIONS = ("asset_id", "component_system", "component", "item", "work_action", "failure_mode")
_COLUMNS = ", ".join(_DIMENSIONS)
LOSS_OF_JOB = "case $measure when 'cost' then cost when 'downtime' then downtime_hours else 1 end"


class Slice(Row):
    """The row with no name in any column is the whole. The asset and day are of its largest job."""

    SQL = f"""
        with jobs as (
            select {_COLUMNS}, event_key, started_at, {LOSS_OF_JOB} as loss
            from job_losses
            where work = 'reactive' and loss is not null
                and ($of_type = '' or asset_type = $of_type)
                and ($of_component = '' or component = $of_component)
                and ($of_mode = '' or failure_mode = $of_mode)
                and ($of_asset = '' or asset_id = $of_asset)
        ),
        slices as (
            select
                {_COLUMNS}, count(*) as jobs, round(sum(loss), 4) as total, max(loss) as largest,
                grouping({_COLUMNS}) as dimension
            from jobs
            group by grouping sets ({_COLUMNS}, ())
            having bit_count(dimension) = {len(_DIMENSIONS)}
                or coalesce({_COLUMNS}) <> 'whole asset'
            qualify row_number() over (partition by dimension order by total desc, {_COLUMNS}) = 1
        )
        from slices left join (
            select asset_id as largest_asset_id, started_at::date as largest_day
            from (from jobs order by loss desc, event_key desc limit 1)
        ) on true
        order by dimension desc
    """
    asset_id: str | None
    component_system: str | None
    component: str | None
    item: str | None
    work_action: str | None
    failure_mode: str | None
    jobs: int
    total: float
    largest: float
    largest_asset_id: str
    largest_day: date


@dataclass(frozen=True)
class MakeUp:
    """A part is None where it is too small to be worth naming, or is mostly one job."""

    total: float
    largest: LargestEvent
    asset: Part | None
    system: Part | None
    component: Part | None
    item: Part | None
    work_action: Part | None
    failure_mode: Part | None


def is_vague(name: str) -> bool:
    """A component or failure mode that does not tell anyone where to look."""
    return bool(_VAGUE.match(name))


def make_up(
    facts: Facts,
    measure: Measure,
    *,
    asset_type: str = "",
    component: str = "",
    failure_mode: str = "",
    asset_id: str = "",
) -> MakeUp:
    whole, *slices = facts.rows(
        Slice,
        measure=measure.name,
        of_type=asset_type,
        of_component=component,
        of_mode=failure_mode,
        of_asset=asset_id,
    )
    notable = [
        row
        for row in slices
        if row.total >= max(_LEAST_SHARE * whole.total, 2 * row.largest)
        and row.jobs >= _LEAST_JOBS
        and not is_vague(row.failure_mode or row.component or "")
    ]

    def part(column: str) -> Part | None:
        named = (row for row in notable if getattr(row, column))
        return next((Part(getattr(r, column), r.total / whole.total, r.jobs) for r in named), None)

    share = min(whole.largest / whole.total, 1)
    return MakeUp(
        whole.total,
        LargestEvent(whole.largest_asset_id, whole.largest_day, whole.largest, share),
        *map(part, _DIMENSIONS),
    )
