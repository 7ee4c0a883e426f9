"""Has Great Expectations check each delivery that was just read, and measures its drift."""

from concurrent.futures import Future
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path

import pyarrow as pa

from wearline.dbt_like_sql.statements import transaction
from wearline.flows import library_worker
from wearline.flows.files import flush_to_disk
from wearline.flows.project import Project
from wearline.flows.run_context import RunContext
from wearline.schemas.errors import WearlineError
from wearline.transforms.checks.batches import batch_beside
from wearline.transforms.checks.suite import CheckResult, check_batch
from wearline.transforms.logs.validation import checks_for
from wearline.transforms.messages.operations.drift import Drift, drift_finding

_MEASURES = Path(__file__).with_name("checks.sql")
_MOST_DRIFTS_NOTED = 10
_LATEST_DRIFTS = f"""
    select file, source, measure, field, value, past_value
    from int_drift_judged
    where has_drifted and is_latest
    order by source, measure desc, field
    limit {_MOST_DRIFTS_NOTED}
"""


@dataclass(frozen=True)
class _Unchecked:
    delivery_id: int
    file: str
    delivered_at: datetime


def keep_for_checking(project: Project, delivery_id: int, parsed: Path) -> None:
    """Call it before the delivery's rows are committed. The batch outlasts a run that is killed."""
    project.unchecked.mkdir(exist_ok=True)
    flush_to_disk(batch_beside(parsed))
    batch_beside(parsed).replace(_batch_path(project, delivery_id))


def check_deliveries(context: RunContext) -> None:
    if unchecked := _unchecked(context):
        outcomes = {
            delivery: library_worker.submit(
                check_batch,
                _batch_path(context.project, delivery.delivery_id),
                checks_for(context.settings.intake, delivery.delivered_at),
            )
            for delivery in unchecked
        }
        context.unfinished.append(partial(_record_results, context, outcomes))
        _measure(context, [delivery.delivery_id for delivery in unchecked])
    else:
        _offer_results(context)
    for drift in context.rows(Drift, _LATEST_DRIFTS):
        context.note(drift_finding(drift))


def _batch_path(project: Project, delivery_id: int) -> Path:
    return project.unchecked / f"{delivery_id}.batch"


def _unchecked(context: RunContext) -> list[_Unchecked]:
    batches = {int(path.stem): path for path in context.project.unchecked.glob("[0-9]*.batch")}
    if not batches:
        return []
    query = """
        select delivery_id, file, delivered_at from store.deliveries
        where status = 'loaded' and delivery_id in ?
        order by delivery_id
    """
    loaded = context.rows(_Unchecked, query, [list(batches)])
    for delivery_id in batches.keys() - {delivery.delivery_id for delivery in loaded}:
        batches[delivery_id].unlink()
    return loaded


def _measure(context: RunContext, delivery_ids: list[int]) -> None:
    with transaction(context.connection):
        for statement in _MEASURES.read_text(encoding="utf-8").split(";\n"):
            context.connection.execute(statement, {"ids": delivery_ids})


def _record_results(
    context: RunContext, outcomes: dict[_Unchecked, Future[list[CheckResult]]]
) -> None:
    results = [(d, result) for d, outcome in outcomes.items() for result in outcome.result()]
    for delivery, result in results:
        if result.rows_let_through:
            raise WearlineError(
                f"Great Expectations rejects {result.rows_let_through:,} rows of {delivery.file} "
                f"that were loaded ({result.check.reason}), so nothing was published. This is a "
                f"fault in Wearline: please report it. `wearline withdraw {delivery.delivery_id}` "
                "lets runs go on meanwhile."
            )
    columns = {
        "delivery_id": [delivery.delivery_id for delivery, _ in results],
        "check_name": [result.check.name for _, result in results],
        "expectation": [result.check.expectation for _, result in results],
        "checked_column": [result.check.column for _, result in results],
        "rows_checked": [result.rows_checked for _, result in results],
        "rows_failed": [result.rows_failed for _, result in results],
    }
    context.put("new_checks", pa.table(columns))
    with transaction(context.connection):
        context.connection.execute("""
            delete from store.delivery_checks
            where delivery_id in (select delivery_id from computed.new_checks);
            insert into store.delivery_checks by name from computed.new_checks
        """)
    for delivery in outcomes:
        _batch_path(context.project, delivery.delivery_id).unlink()
    _offer_results(context)


def _offer_results(context: RunContext) -> None:
    """The mart is built only once this table is there."""
    context.connection.execute(
        "create or replace table computed.delivery_checks as from store.delivery_checks"
    )
