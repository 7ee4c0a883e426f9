"""Tries a reading of a file or a database without storing anything, and accepts it."""

from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from wearline.flows.deliveries.precedents import Precedents
from wearline.flows.editing.settings import rewrite_settings
from wearline.flows.inbox import name_in_project
from wearline.flows.project import Project
from wearline.schemas.errors import UsageError
from wearline.transforms.logs.formats.files import naming
from wearline.transforms.logs.inspect.changes import parse_change
from wearline.transforms.logs.inspect.inspection import Inspection, inspect_log
from wearline.transforms.logs.source_toml import with_source


def try_reading(
    project: Project, path: Path, changes: Sequence[str] = (), file_name: str | None = None
) -> Inspection:
    """`path` is a file, or the name of a database source. `changes` are as `--set` takes them.

    `file_name` is the name that the file will have in the inbox, if it is not there yet.
    """
    settings, parsed = project.load_settings(), [parse_change(change) for change in changes]
    database = next((s for s in settings.source if s.is_database and s.name == str(path)), None)
    with TemporaryDirectory() as folder:
        if database and not path.is_file():
            from wearline.flows.sources.pulls import trial_pull

            path, file_name = trial_pull(project, database, Path(folder))
        elif not path.is_file():
            raise UsageError(f"{path} is not a file. Name one log, such as inbox/export.csv.")
        name = file_name or name_in_project(project, path.resolve())[0]
        params = Precedents.last_saved(project).params(name, settings, datetime.now(UTC))
        taken = [source.name for source in settings.source]
        with naming(name):
            return inspect_log(path, Path(folder) / "rows.parquet", params, parsed, taken)


def accept_reading(project: Project, found: Inspection) -> bool:
    """Write the reading into the settings. False if they had it already."""
    if found.refusal:
        raise UsageError(
            f"The reading was not saved, because a run would refuse it. {found.refusal}"
        )
    project.root.mkdir(parents=True, exist_ok=True)
    return rewrite_settings(project, lambda text: with_source(text, found.source))
