"""Finding an asset, and one asset's own page."""

from fastapi import APIRouter, Response

from wearline.flows.reporting import read_facts
from wearline.schemas.errors import UsageError
from wearline.transforms.report.page import render_section
from wearline.workbench.desk import TheDesk, go_to
from wearline.workbench.filters import Filter, every_word_in, page_of

router = APIRouter()
ASSET_WORDS = "concat_ws(' ', asset_id, asset_type, site)"


@router.get("/assets")
def assets(desk: TheDesk, q: str = "", start: int = 0) -> Response:
    matches, words = every_word_in(ASSET_WORDS, q)
    with desk.results() as results:
        found = results.rows(
            f"""
            select *, count(*) over () as total from asset_kpis where {matches}
            order by lower(asset_id) = ? desc, unplanned_hours desc, failures desc, asset_id
            {page_of(start)}
            """,
            [*words, q.strip().lower()],
        )
    if q and found and found[0].total == 1:
        return go_to("asset", asset=found[0].asset_id)
    return desk.page("assets", q=q, start=start, assets=found)


@router.get("/asset")
def asset(desk: TheDesk, asset: str) -> Response:
    chosen = Filter(asset=asset)
    with desk.results() as results:
        found = results.rows("from asset_kpis where asset_id = ?", [asset])
        if not found:
            raise UsageError(f'No asset is named "{asset}". Search for a part of its name.')
        tasks = results.rows(
            "from pm_schedule where asset_id = ? order by due_at limit 50", [asset]
        )
        components = results.rows(
            """
            with losses as (
                select
                    component, count(distinct outage_id) filter (is_failure) as failures,
                    max(started_at) filter (is_failure) as last_failed_at,
                    sum(downtime_hours) as downtime_hours, sum(cost) as cost
                from job_losses where asset_id = $asset and work = 'reactive' group by component
            )
            select
                losses.*, $type as asset_type, failure_chance_90_days,
                coalesce(own.policy, usual.policy) as policy,
                if(own.policy is null, usual.interval_hours, own.interval_hours) as interval_hours
            from losses
            left join (from failure_risks where asset_id = $asset) using (component)
            left join (from pm_policies where asset_type = $type) as usual using (component)
            left join (from pm_asset_policies where asset_id = $asset) as own using (component)
            order by losses.failures desc, component limit 50
            """,
            {"asset": asset, "type": found[0].asset_type},
        )
        history = render_section(
            read_facts(results.connection, desk.settings, chosen.scope), "history"
        )
    return desk.page(
        "asset", asset=found[0], tasks=tasks, components=components, history=history, chosen=chosen
    )
