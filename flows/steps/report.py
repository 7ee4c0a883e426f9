"""Writes `index.html` and `kpis.xlsx` from the marts."""

import re
from importlib.metadata import version
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import pyarrow as pa

from wearline.dbt_like_sql.catalogue import Model, our_models
from wearline.dbt_like_sql.quoting import identifier
from wearline.flows.run_context import RunContext
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.page import render_page
from wearline.transforms.report.summary import summarise
from wearline.transforms.report.workbook import WorkbookTab, render_workbook, row_limits

# A sheet's name, its mart, and the order that puts what matters most before the cut.
_SHEETS = (
    ("Actions", "actions", "rank"),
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
    ("Spares", "spares_forecast", "expected_failures desc, 1, 2, 3"),
    ("To review", "unknown_outages", "rank"),
    ("Changes", "changes", "run_id desc, asset_type, component, subject"),
    ("Files", "loads", "delivery_id desc"),
    ("Rows set aside", "quarantine", "delivery_id desc, sheet, row_number"),
    ("Notes", "notes", "severity desc, topic, message"),
)


def write_reports(context: RunContext) -> None:
    settings = context.settings
    facts = Facts(
        rows=_page_rows(context),
        settings=settings.report,
        as_of=context.as_of.astimezone(ZoneInfo(settings.timezone)),
        run_id=context.run_id,
        version=version("wearline"),
    )
    summary = summarise(facts)
    (context.report_dir / "index.html").write_bytes(render_page(facts, summary).encode())
    sheets = _sheets(context)
    (context.report_dir / "kpis.xlsx").write_bytes(render_workbook(summary, sheets, context.as_of))


def _page_rows(context: RunContext) -> dict[str, list[dict[str, Any]]]:
    text = Path(__file__).with_name("report_page.sql").read_text(encoding="utf-8")
    values: dict[str, Any] = {
        "rows": context.settings.report.table_rows,
        "components": context.settings.report.components,
        "run_id": context.run_id,
    }
    found = {}
    for name, query in re.findall(r"^-- name: (\w+)\n(.*?);$", text, re.DOTALL | re.MULTILINE):
        used = {key: values[key] for key in re.findall(r"\$(\w+)", query)}
        found[name] = context.records(query, used)
        if name == "panels":
            values["groups"] = [[row["asset_type"], row["component"]] for row in found[name]]
    return found


def _sheets(context: RunContext) -> list[WorkbookTab]:
    models = [our_models()[mart] for _, mart, _ in _SHEETS]
    totals = [context.execute(f"select count(*) from {m.name}").fetchall()[0][0] for m in models]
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
