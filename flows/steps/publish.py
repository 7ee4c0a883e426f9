"""Puts the new warehouse, the reports and the record of the run in place, as one set."""

from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import duckdb

from wearline.dbt_like_sql.runner import MARTS_DATABASE
from wearline.flows.history import mark_published
from wearline.flows.publishing.file_set import replace_together
from wearline.flows.publishing.reports import prepare_reports, tidy_reports
from wearline.flows.publishing.summary import summarise
from wearline.flows.publishing.warehouse import WarehouseSwap
from wearline.flows.run_context import RunContext
from wearline.flows.run_state import RunRecord, read_state, state_text
from wearline.flows.stopping import finish_regardless


def publish(context: RunContext) -> None:
    result = summarise(context)
    context.background.finish()
    context.connection.execute(f"""
        set search_path = 'memory.main'; checkpoint {MARTS_DATABASE}; detach {MARTS_DATABASE}
    """)
    project, keep_reports = context.project, context.settings.history.keep_reports
    with WarehouseSwap(project, context.draft_warehouse) as swap:
        reports, held = prepare_reports(project, context.report_dir, keep_reports)
        swap.prepare()
        state = _draft_state(context, result.silent_sources)
        finish_regardless()
        replace_together(project, {**swap.release(), **reports, project.state: state})
    # The results are out, so no fault may now be told as if the last ones stood.
    with suppress(OSError):
        tidy_reports(project, list(reports), keep_reports)
    with suppress(duckdb.Error):  # The next run learns it from the record.
        mark_published(context)
    context.result = replace(
        result,
        notes=[*result.notes, *(finding.as_note() for finding in (*swap.findings, *held))],
        warehouse_path=project.pending_warehouse if swap.is_held else project.warehouse,
    )


def _draft_state(context: RunContext, silent: list[str]) -> Path:
    state, started_at = read_state(context.project), context.started_at
    record = RunRecord(started_at, "published", context.run_id, datetime.now(UTC), context.as_of)
    if context.request.as_of and not context.request.scheduled:  # It did not look for them.
        silent = state.silent_sources
    state = replace(
        state,
        last_run=record,
        last_good_run=record,
        files={
            name: at for name, at in state.files_at_start.items() if name not in context.waiting
        },
        files_at_start={},
        refused=dict(context.refused),
        silent_sources=silent,
    )
    draft = context.project.work / "state.json"
    draft.write_text(state_text(state), encoding="utf-8")
    return draft
