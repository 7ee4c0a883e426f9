"""Puts the new warehouse and reports in place."""

from wearline.dbt_like_sql.runner import MARTS_DATABASE
from wearline.flows.history import mark_published
from wearline.flows.publishing.reports import commit_reports, prepare_reports
from wearline.flows.publishing.warehouse import WarehouseSwap
from wearline.flows.run_context import RunContext
from wearline.flows.run_result import read_findings


def publish(context: RunContext) -> None:
    context.findings = read_findings(context)
    context.connection.execute(f"""
        set search_path = 'memory.main'; checkpoint {MARTS_DATABASE}; detach {MARTS_DATABASE}
    """)
    keep_reports = context.settings.history.keep_reports
    with WarehouseSwap(context.project, context.draft_warehouse) as swap:
        prepare_reports(context.project, context.report_dir, keep_reports)
        swap.prepare()
        swap.commit()
        report_notes = commit_reports(context.project, context.report_dir, keep_reports)
    mark_published(context)
    context.notes += [*swap.notes, *report_notes]
