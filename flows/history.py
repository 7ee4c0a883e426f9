"""The record of runs in the store: what each used, what it recommended and how it ended."""

import json
import platform
from functools import cache
from importlib import metadata

from wearline.dbt_like_sql.statements import transaction
from wearline.flows.files import sha256_of
from wearline.flows.inbox import files_under
from wearline.flows.run_context import RunContext
from wearline.flows.run_state import read_state
from wearline.transforms.messages.operations.status import RunWasStopped

_LIBRARIES = (
    *("wearline", "duckdb", "great-expectations", "lifelines", "numpy"),
    *("pandas", "prefect", "pyarrow", "reliability", "scipy"),
)
# These sections hold addresses, which may be secret, and shape no result.
_WITH_ADDRESSES = {"serve", "cluster", "notify"}
_BY_RUN = ("run_inputs", "group_history", "changes")
HISTORY_TABLES = (*_BY_RUN, "runs")


@cache
def _versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {n: metadata.version(n) for n in _LIBRARIES}


def begin_run(context: RunContext) -> None:
    settings = context.settings.model_dump_json(exclude=_WITH_ADDRESSES, exclude_none=True)
    with transaction(context.connection):
        _close_unpublished(context, "interrupted", RunWasStopped().sentence())
        ((context.run_id,),) = context.connection.execute(
            """
            insert into store.runs
                (run_id, started_at, status, scheduled, timezone, versions, settings)
            select coalesce(max(run_id), 0) + 1, ?, 'running', ?, ?, ?, ? from store.runs
            returning run_id
            """,
            [
                context.started_at,
                context.request.scheduled,
                context.settings.timezone,
                json.dumps(_versions()),
                settings,
            ],
        ).fetchall()


def record_results(context: RunContext) -> None:
    """Written before the marts that show history. They count only once the run is published."""
    context.models.build("life_models")
    context.models.build("pm_policies")
    run = {"run": context.run_id}
    execute = context.connection.execute
    with transaction(context.connection):
        for table in _BY_RUN:
            execute(f"delete from store.{table} where run_id = $run", run)
        execute("update store.runs set as_of = ? where run_id = ?", [context.as_of, context.run_id])
        execute(
            """
            insert into store.group_history by name
            select
                $run as run_id, asset_type, component, life.basis, life.distribution, life.failures,
                life.weibull_shape, life.weibull_scale_hours, life.mean_life_hours, pm.policy,
                pm.interval_hours, pm.comi, pm.base_interval_hours, pm.visit_interval_hours,
                pm.planned_cost, pm.failure_cost, pm.saving_per_year, pm.objective, pm.visit_cost,
                pm.cost_ratio, pm.improvement_factor, pm.call_interval_hours,
                pm.mandated_interval_hours, pm.useful_life_hours, pm.reliability_target
            from life_models as life left join pm_policies as pm using (asset_type, component)
            """,
            run,
        )
        execute(
            """
            insert into store.changes
            select $run, asset_type, component, subject, old_value, new_value, cause
            from computed.new_changes
            """,
            run,
        )
        execute(
            """
            insert into store.run_inputs
            select $run, 'log', file, sha256 from store.deliveries where status = 'loaded'
            """,
            run,
        )
        for kind, file, sha256 in context.input_hashes:
            execute(
                "insert into store.run_inputs values (?, ?, ?, ?)",
                [context.run_id, kind, file, sha256],
            )
        _prune(context)


def hash_inputs(context: RunContext) -> list[tuple[str, str, str]]:
    project = context.project
    files = [
        *(("settings", path) for path in sorted(project.root.glob("*.toml"))),
        *(("register", path) for path in files_under(project.registers)),
        *(("sql", path) for path in files_under(project.user_models)),
    ]
    return [
        (kind, path.relative_to(project.root).as_posix(), sha256_of(path)) for kind, path in files
    ]


def mark_published(context: RunContext) -> None:
    context.connection.execute(
        "update store.runs set status = 'published', finished_at = now() where run_id = ?",
        [context.run_id],
    )


def mark_failed(context: RunContext, status: str, error: str) -> None:
    with transaction(context.connection):
        _close_unpublished(context, status, error)


def _close_unpublished(context: RunContext, status: str, error: str) -> None:
    # That record is published with the results, so it knows of a run that was killed just after.
    if good := read_state(context.project).last_good_run:
        context.connection.execute(
            """
            update store.runs set status = 'published', finished_at = ?
            where status = 'running' and run_id = ? and started_at = ?
            """,
            [good.finished_at, good.run_id, good.started_at],
        )
    for table in _BY_RUN:
        context.connection.execute(f"""
            delete from store.{table}
            where run_id in (select run_id from store.runs where status = 'running')
        """)
    context.connection.execute(
        "update store.runs set status = ?, error = ? where status = 'running'", [status, error]
    )


def _prune(context: RunContext) -> None:
    # The last published run stays whatever the setting, in case this one fails after all.
    ((oldest_kept,),) = context.connection.execute(
        "select least(?, max(run_id)) from store.runs where status = 'published'",
        [context.run_id - context.settings.history.keep_runs + 1],
    ).fetchall()
    for table in HISTORY_TABLES:
        context.connection.execute(f"delete from store.{table} where run_id < ?", [oldest_kept])
