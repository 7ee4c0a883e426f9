"""Writes `index.html` and `kpis.xlsx` from the marts."""

from concurrent.futures import Executor, Future, ThreadPoolExecutor

import pyarrow as pa

from wearline.dbt_like_sql.catalogue import Model, our_models
from wearline.dbt_like_sql.quoting import identifier
from wearline.flows.run_context import RunContext
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.page import render_faults, render_page
from wearline.transforms.report.summary import summarise
from wearline.transforms.report.workbook import Cover, WorkbookTab, render_workbook, row_limits

# A sheet's name, its mart, and the order that puts what matters most before the cut.
_SHEETS = (
    ("Actions", "actions", "rank"),
    ("Losses", "loss_pareto", "least(jobs_rank, cost_rank, downtime_rank), dimension, jobs_rank"),
    ("Against peers", "peer_comparisons", "p_value, loss_ratio desc, asset_id, measure"),
    ("Repeat repairs", "repeat_repairs", "repeats - expected_repeats desc, 1, 2"),
    ("Logged PM", "logged_pm", "jobs desc, 1, 2"),
    ("Fleet", "fleet_kpis", "period"),
    ("Assets", "asset_kpis", "unplanned_hours desc, failures desc, asset_id"),
    (
        "Assets by month",
        "monthly_kpis",
        "month desc, unplanned_hours desc, failures desc, asset_id",
    ),
    ("Components", "component_kpis", "unplanned_downtime_hours desc, failures desc, 1, 2"),
    ("Downtime by mode", "mode_downtime", "downtime_hours desc, outages desc, 1, 2, 3"),
    ("Returns", "availability_returns", "rank"),
    ("Life models", "life_models", "importance_rank"),
    ("PM policies", "pm_policies", "policy = 'run_to_failure', saving_per_year desc, 1, 2"),
    ("PM schedule", "pm_schedule", "is_overdue desc, due_at, asset_id, component"),
    ("Repair times", "mttr_allocations", "is_preferred desc, gap_rank, 1, 2, method"),
    ("Spares", "spares_forecast", "round(expected_failures, 9) desc, 1, 2, 3"),
    ("To review", "unknown_outages", "rank"),
    ("Texts to check", "texts_to_correct", "rank"),
    ("Changes", "changes", "run_id desc, asset_type, component, subject"),
    ("Files", "loads", "delivery_id desc"),
    ("Rows set aside", "quarantine", "delivery_id desc, sheet, row_number"),
    ("Notes", "notes", "severity desc, topic, message"),
)


def write_reports(context: RunContext) -> None:
    """A part that fails is left out, with a note, so that the rest is still published."""
    facts = Facts(context.arrow, context.settings)
    with ThreadPoolExecutor(1) as beside:  # Much of its work is Arrow's and zlib's.
        started = facts.attempt("kpis.xlsx", _start_workbook, context, facts, beside)
        page = facts.attempt("index.html", render_page, facts)
    if started and (workbook := facts.attempt("kpis.xlsx", started.result)):
        (context.report_dir / "kpis.xlsx").write_bytes(workbook)
    (context.report_dir / "index.html").write_bytes(page or render_faults(facts))
    for finding in facts.left_out:
        context.note(finding)


def _start_workbook(context: RunContext, facts: Facts, beside: Executor) -> Future[bytes]:
    cover = facts.attempt("summary sheet", _cover, facts)
    cover = cover or Cover(context.settings.report.title, (), (), "")
    return beside.submit(render_workbook, cover, _sheets(context), context.as_of)


def _cover(facts: Facts) -> Cover:
    summary = summarise(facts)
    lines = [summary.coverage, *(alert.text for alert in summary.alerts), summary.headline]
    figures = [(tile.label, tile.value, tile.note) for tile in summary.tiles.tiles]
    return Cover(summary.title, lines, figures, summary.colophon)


def _sheets(context: RunContext) -> list[WorkbookTab]:
    models = [our_models()[mart] for _, mart, _ in _SHEETS]
    counts = ", ".join(f"(select count(*) from {model.name})" for model in models)
    (totals,) = context.execute(f"select {counts}").fetchall()
    widths = [len(model.columns) for model in models]
    limits = row_limits(totals, widths, context.settings.report.workbook_cells)
    return [
        WorkbookTab(
            name,
            model.name,
            model.grain,
            _leading_rows(context, model, order, limit),
            total,
            {column.name: column.note for column in model.columns},
        )
        for (name, _, order), model, total, limit in zip(
            _SHEETS, models, totals, limits, strict=True
        )
        if total
    ]


def _leading_rows(context: RunContext, model: Model, order: str, limit: int) -> pa.Table:
    columns = ", ".join(
        f"{identifier(column.name)}::timestamp as {identifier(column.name)}"
        if column.sql_type == "TIMESTAMPTZ"
        else identifier(column.name)
        for column in model.columns
    )
    return context.arrow(
        f"select {columns} from (from {model.name} order by {order} limit {limit})"
    )
