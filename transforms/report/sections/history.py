"""Each asset's jobs on a timeline, down to the rows of the log."""

from datetime import datetime
from itertools import groupby

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital
from wearline.transforms.report import plots
from wearline.transforms.report.blocks import Histories, ReportSection, clip
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.losses import measures, ranked
from wearline.transforms.report.rows import Row
from wearline.transforms.report.sections.work import COLOURS

_LEAST_ROWS_EACH = 100
_MOST_ROWS_OF_ONE = 3000
_LONGEST_TEXT = 200
_WORK = {"corrective": "Reactive", "other": "Other"}


class AssetWithHistory(Row):
    """The assets of the actions come first, then those with most downtime or failures."""

    SQL = """
        select asset_id, asset_type, site, jobs, count(*) over () as total_rows,
            sum(jobs) over ()::bigint as all_jobs
        from (
            select asset_id, count(*) as jobs from job_losses
            where {site} and {type} and {asset} and {month} group by asset_id
        )
        inner join asset_kpis using (asset_id)
        left join (select asset_id, min(rank) as rank from actions group by all) using (asset_id)
        order by rank nulls last, list_position($worst::varchar[], asset_id) nulls last,
            unplanned_hours desc nulls last, failures desc, asset_id
        limit $most
    """
    asset_id: str
    asset_type: str
    site: str | None
    jobs: int
    total_rows: int
    all_jobs: int


class Job(Row):
    SQL = """
        with latest as (
            select event_key from job_losses
            where asset_id in (select unnest($assets::varchar[])) and {month}
            qualify row_number() over (partition by asset_id order by started_at desc, event_key)
                <= $each
        )
        select
            asset_id, started_at::timestamp as began, date_only, counted_kind as kind, component,
            duration_hours, cost, concat_ws(' / ', description, resolution) as written,
            concat_ws(', ', file, sheet, 'row ' || row_number) as place
        from events semi join latest using (event_key)
        order by asset_id, started_at desc, event_key
    """
    asset_id: str
    began: datetime
    date_only: bool
    kind: str
    component: str
    duration_hours: float | None
    cost: float | None
    written: str
    place: str


def history(facts: Facts) -> ReportSection | None:
    budget = facts.settings.report.history_rows
    worst = [] if facts.scope.filters else ranked(facts, "asset", measures(facts)[0])
    if not (assets := facts.rows(AssetWithHistory, most=budget, worst=[row.name for row in worst])):
        return None
    total, each = assets[0].total_rows, min(budget, _MOST_ROWS_OF_ONE)
    if assets[0].all_jobs > budget:
        fitting = max(budget // _LEAST_ROWS_EACH, 1)
        each = min(each, budget // min(len(assets), fitting))
        assets = _within(assets, each, budget)
    jobs = facts.rows(Job, assets=[row.asset_id for row in assets], each=each)
    by_asset = {name: list(rows) for name, rows in groupby(jobs, lambda job: job.asset_id)}
    block = Histories(
        columns=["Began", "Work", "Component", "Hours", facts.money.heading("Cost"),
                 "What the log says", "Where"],
        assets=[_history(asset, by_asset[asset.asset_id]) for asset in assets],
        colours={capital(work): colour for work, colour in COLOURS.items()},
        layout=plots.layout(plots.axis(type="date"), plots.axis(), showlegend=True),
    )  # fmt: skip
    finding = "Each dot is a job. A larger dot cost more or took longer. Click one to see its row."
    if total > len(assets):
        finding += (
            f" The list holds the {n.count(len(assets))} of {n.count(total)} assets with the most "
            "trouble. The command wearline open has them all."
        )
    return ReportSection("The history of each asset", finding, [block])


def _within(assets: list[AssetWithHistory], each: int, budget: int) -> list[AssetWithHistory]:
    for at, asset in enumerate(assets):
        if (budget := budget - min(asset.jobs, each)) < 0:
            return assets[:at]
    return assets


def _history(asset: AssetWithHistory, jobs: list[Job]) -> dict[str, object]:
    note = count_of(asset.jobs, "job")
    if asset.jobs > len(jobs):
        note = f"The latest {n.count(len(jobs))} of {note}"
    rows = [
        (
            job.began.isoformat(" ", "minutes")[: 10 if job.date_only else None],
            _WORK.get(job.kind, "Planned"),
            clip(job.component, 60),
            n.measured(job.duration_hours),
            n.count(job.cost),
            clip(job.written, _LONGEST_TEXT),
            job.place,
        )
        for job in jobs
    ]
    place = {"id": asset.asset_id, "site": asset.site, "type": asset.asset_type}
    return place | {"note": f"{note}, the latest first.", "events": rows}
