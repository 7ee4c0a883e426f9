"""Puts the new warehouse and reports in place."""

from wearline.dbt_like_sql.runner import MARTS_DATABASE
from wearline.flows.build import Build
from wearline.flows.history import mark_published
from wearline.flows.publishing.reports import commit_reports, prepare_reports
from wearline.flows.publishing.warehouse import WarehouseSwap
from wearline.flows.run_result import read_findings


def publish(build: Build) -> None:
    build.findings = read_findings(build)
    build.connection.execute(f"""
        set search_path = 'memory.main'; checkpoint {MARTS_DATABASE}; detach {MARTS_DATABASE}
    """)
    keep_reports = build.settings.history.keep_reports
    with WarehouseSwap(build.project, build.draft_warehouse) as swap:
        prepare_reports(build.project, build.report_dir, keep_reports)
        swap.prepare()
        swap.commit()
        report_notes = commit_reports(build.project, build.report_dir, keep_reports)
    mark_published(build)
    build.notes += [*swap.notes, *report_notes]
