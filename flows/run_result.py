"""What a run tells its caller."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from wearline.flows.run_context import RunContext
from wearline.schemas.notes import Note
from wearline.schemas.text import count_of
from wearline.transforms.messages.explanation import kpi_line

_MOST_ACTIONS = 4


@dataclass(frozen=True)
class RunResult:
    """`changes` and `actions` are rows of those marts; `refused` holds (file, reason) pairs."""

    run_id: int
    as_of: datetime
    headline: list[str]
    actions: list[dict[str, Any]]
    changes: list[dict[str, Any]]
    notes: list[Note]
    refused: list[tuple[str, str]]
    waiting: list[str]
    silent_sources: list[str]
    report_path: Path
    warehouse_path: Path

    @property
    def exit_status(self) -> int:
        return 3 if self.refused else 0


def summarise(context: RunContext) -> RunResult:
    """Call it once the run is published."""
    project = context.project
    waits = project.pending_warehouse.exists()
    return RunResult(
        run_id=context.run_id,
        as_of=context.as_of,
        notes=list(context.notes),
        refused=context.refused,
        waiting=context.waiting,
        report_path=project.latest_reports / "index.html",
        warehouse_path=project.pending_warehouse if waits else project.warehouse,
        **context.findings,
    )


def read_findings(context: RunContext) -> dict[str, Any]:
    """The parts of the result that come from the marts, read before those are let go."""
    silent = context.execute("select source from sources where is_silent").fetchall()
    changes = "select * exclude (run_id, as_of) from changes where run_id = ?"
    return {
        "headline": _headline(context),
        "actions": context.records(f"from actions order by rank limit {_MOST_ACTIONS}"),
        "changes": context.records(changes, [context.run_id]),
        "silent_sources": [source for (source,) in silent],
    }


def _headline(context: RunContext) -> list[str]:
    (fleet,) = context.records("""
        select
            count(*) as assets,
            (select count(*) from events) as events,
            (select count(*) from quarantine) as quarantined,
            coalesce(sum(failures), 0)::bigint as failures,
            sum(uptime_hours) / nullif(sum(uptime_hours + downtime_hours), 0) as availability,
            mtbf(sum(operating_hours), sum(failures)) as mtbf_hours,
            mttr(sum(mttr_hours * closed_repairs), sum(closed_repairs)) as mttr_hours
        from asset_kpis
    """)
    size = (
        f"{count_of(fleet['events'], 'event')} and {count_of(fleet['failures'], 'failure')} on "
        f"{count_of(fleet['assets'], 'asset')}"
    )
    if fleet["quarantined"]:
        size += f"; {count_of(fleet['quarantined'], 'row')} set aside"
    return [f"{size}.", f"Whole log: {kpi_line(fleet)}"]
