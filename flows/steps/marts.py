"""Builds and tests every mart, then the user's own models."""

from wearline.dbt_like_sql.catalogue import our_marts
from wearline.dbt_like_sql.quoting import literal
from wearline.dbt_like_sql.runner import MARTS_DATABASE
from wearline.dbt_like_sql.user_models import UserModels
from wearline.flows.history import record_results
from wearline.flows.inbox import files_under
from wearline.flows.publishing.analyst_objects import record_our_tables
from wearline.flows.run_context import RunContext
from wearline.schemas.errors import UsageError
from wearline.schemas.notes import Note
from wearline.schemas.settings.loading import read_text


def build_marts(context: RunContext) -> None:
    record_results(context)
    for mart in our_marts():
        context.models.build(mart.name)
    _build_user_models(context)
    record_our_tables(context.connection, MARTS_DATABASE)


def _build_user_models(context: RunContext) -> None:
    selects: dict[str, str] = {}
    faults: dict[str, str] = {}
    for path in files_under(context.project.user_models):
        name = path.stem.lower()
        if path.suffix.lower() != ".sql":
            continue
        if name in selects:
            faults[name] = f"Two files have that name, and {path} was left out. Rename one."
            continue
        try:
            selects[name] = read_text(path)
        except UsageError as error:
            faults[name] = str(error)
    # A connection of their own sees the marts alone, which are what we promise to keep.
    with context.connection.cursor() as connection:
        connection.execute(f"""
            use {MARTS_DATABASE};
            set timezone = {literal(context.settings.timezone)};
            set file_search_path = {literal(context.project.root)};
            set python_enable_replacements = false
        """)
        models = UserModels(connection, selects, {mart.name for mart in our_marts()})
        models.build_all()
    for name, fault in sorted((faults | models.faults).items()):
        context.note(Note("own models", f"sql/{name}.sql was not built. {fault}"))
