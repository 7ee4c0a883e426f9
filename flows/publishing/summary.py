"""Reads what a run tells its caller from the marts, before those are let go."""

from wearline.flows.run_context import RunContext
from wearline.flows.run_result import ActionRow, ChangeRow, RunResult
from wearline.transforms.messages.totals import LogTotals

_ACTIONS = "from actions order by rank limit 4"
_CHANGES = "select * exclude (run_id, as_of) from changes where run_id = ?"
_TOTALS = """
    select
        count(*) as assets,
        (select count(*) from events) as events,
        (select count(*) from quarantine) as quarantined,
        coalesce(sum(failures), 0)::bigint as failures,
        sum(uptime_hours) / nullif(sum(uptime_hours + downtime_hours), 0) as availability,
        mtbf(sum(operating_hours), sum(failures)) as mtbf_hours,
        mttr(sum(mttr_hours * closed_repairs), sum(closed_repairs)) as mttr_hours
    from asset_kpis
"""


def summarise(context: RunContext) -> RunResult:
    (totals,) = context.rows(LogTotals, _TOTALS)
    silent = context.execute("select source from sources where is_silent").fetchall()
    return RunResult(
        run_id=context.run_id,
        as_of=context.as_of,
        headline=totals.sentences(),
        actions=context.rows(ActionRow, _ACTIONS),
        changes=context.rows(ChangeRow, _CHANGES, [context.run_id]),
        notes=list(context.notes),
        refused=context.refused,
        waiting=context.waiting,
        silent_sources=[source for (source,) in silent],
        report_path=context.project.latest_reports / "index.html",
        warehouse_path=context.project.warehouse,
    )
