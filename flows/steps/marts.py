"""Builds and tests every mart, then the user's own models."""

from wearline.dbt_like_sql.catalogue import our_marts
from wearline.dbt_like_sql.mart_names import OWN_SCHEMA, RESERVED, give_way, search_path
from wearline.dbt_like_sql.quoting import literal
from wearline.dbt_like_sql.runner import JOINS_AS_PLANNED, MARTS_DATABASE
from wearline.dbt_like_sql.user_models import UserModels
from wearline.flows.history import record_results
from wearline.flows.inbox import files_under
from wearline.flows.publishing.analyst_objects import record_our_tables
from wearline.flows.ready_models import ready_models
from wearline.flows.run_context import RunContext
from wearline.schemas.errors import UsageError
from wearline.schemas.settings.loading import read_text
from wearline.transforms.messages.steps import MartGaveWay, OwnModelNotBuilt, OwnModelsShareName


def build_marts(context: RunContext) -> None:
    record_results(context)
    # The libraries' checks may still be going, so first build all that does not wait for them.
    # The second thread begins at the other end of this list.
    for model in reversed(ready_models(context)):
        if model.is_mart:
            context.models.build(model.name)
    context.finish_checks()
    for mart in our_marts():
        context.models.build(mart.name)
    context.connection.execute(JOINS_AS_PLANNED)
    _build_user_models(context)
    record_our_tables(context.connection, MARTS_DATABASE)
    context.background.write_out_marts()


def _build_user_models(context: RunContext) -> None:
    selects: dict[str, str] = {}
    faults: dict[str, str] = {}
    for path in files_under(context.project.user_models):
        name = path.stem.lower()
        if path.suffix.lower() != ".sql":
            continue
        if name in selects:
            context.note(OwnModelsShareName(path.relative_to(context.project.root).as_posix()))
            continue
        try:
            selects[name] = read_text(path)
        except UsageError as error:
            faults[name] = str(error)
    marts = {mart.name for mart in our_marts()}
    for name in sorted(selects.keys() & (marts - RESERVED)):
        _leave_name_to_user(context, name)
        marts.remove(name)
    # A connection of their own sees the marts alone, which are what we promise to keep.
    with context.connection.cursor() as connection:
        connection.execute(f"""
            use {MARTS_DATABASE};
            set timezone = {literal(context.settings.timezone)};
            set file_search_path = {literal(context.project.root)};
            set python_enable_replacements = false
        """)
        models = UserModels(connection, selects, marts)
        models.build_all()
    for name, fault in sorted((faults | models.faults).items()):
        context.note(OwnModelNotBuilt(name, fault))


def _leave_name_to_user(context: RunContext, name: str) -> None:
    give_way(context.connection, MARTS_DATABASE, name)
    for connection in (context.connection, context.background.connection):
        connection.execute(f"set search_path = 'memory.main,{search_path(MARTS_DATABASE)}'")
    context.note(MartGaveWay(name, OWN_SCHEMA))
