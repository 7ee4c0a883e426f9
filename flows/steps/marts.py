"""Builds and tests every mart, then the user's own models."""

from wearline.dbt_like_sql.catalogue import our_marts
from wearline.dbt_like_sql.quoting import literal
from wearline.dbt_like_sql.runner import MARTS_DATABASE
from wearline.dbt_like_sql.user_models import UserModels
from wearline.flows.build import Build
from wearline.flows.history import record_results
from wearline.flows.inbox import files_under
from wearline.flows.publishing.analyst_objects import record_our_tables
from wearline.schemas.errors import UsageError
from wearline.schemas.notes import Note
from wearline.schemas.settings.loading import read_text


def build_marts(build: Build) -> None:
    record_results(build)
    for mart in our_marts():
        build.models.build(mart.name)
    _build_user_models(build)
    record_our_tables(build.connection, MARTS_DATABASE)


def _build_user_models(build: Build) -> None:
    selects: dict[str, str] = {}
    faults: dict[str, str] = {}
    for path in files_under(build.project.user_models):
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
    with build.connection.cursor() as connection:
        connection.execute(f"""
            use {MARTS_DATABASE};
            set timezone = {literal(build.settings.timezone)};
            set file_search_path = {literal(build.project.root)};
            set python_enable_replacements = false
        """)
        models = UserModels(connection, selects, {mart.name for mart in our_marts()})
        models.build_all()
    for name, fault in sorted((faults | models.faults).items()):
        build.note(Note("own models", f"sql/{name}.sql was not built. {fault}"))
