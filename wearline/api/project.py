"""Making, running and querying a project."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from wearline.flows import explaining
from wearline.flows.launch import launch
from wearline.flows.new_project import create_example, create_project
from wearline.flows.project import Project
from wearline.flows.querying import run_query
from wearline.flows.run_context import RunRequest
from wearline.flows.run_result import RunResult
from wearline.schemas.errors import UsageError, WearlineError

__all__ = ["RunResult", "UsageError", "WearlineError", "demo", "explain", "init", "run", "sql"]


def init(project: Path | str = ".") -> Path:
    """Make a project folder, leaving any file that is there already. Returns its path."""
    place = Project(project)
    create_project(place)
    return place.root


def demo(project: Path | str = "wearline-demo") -> RunResult:
    """Make the synthetic example plant and run it."""
    create_example(Project(project))
    return run(project)


def run(
    project: Path | str = ".",
    files: Iterable[Path | str] | Path | str = (),
    *,
    as_of: datetime | date | str | None = None,
    scheduled: bool = False,
) -> RunResult:
    """As `wearline run`. A time without a zone is in the project's."""
    paths = [files] if isinstance(files, Path | str) else files
    return launch(build_request(project, paths, as_of, scheduled))


def sql(
    query: str, project: Path | str = ".", params: Sequence[Any] | Mapping[str, Any] | None = None
) -> pd.DataFrame:
    """The result of one read-only query on the published warehouse."""
    with run_query(Project(project), query, params) as result:
        return result.df()


def explain(asset: str, component: str | None = None, project: Path | str = ".") -> str:
    """As `wearline explain`, a paragraph a line."""
    paragraphs = explaining.explain(Project(project), asset, component)
    return "\n".join("  " * depth + text for depth, text in paragraphs)


def build_request(
    project: Path | str,
    files: Iterable[Path | str],
    as_of: datetime | date | str | None,
    scheduled: bool,
) -> RunRequest:
    place = Project(project)
    paths = tuple(Path(file).expanduser().absolute() for file in files)
    return RunRequest(
        place.root, paths, None if as_of is None else _instant(as_of, place), scheduled
    )


def _instant(value: datetime | date | str, project: Project) -> datetime:
    text = str(value).strip()
    try:
        moment = datetime.fromisoformat(text.replace(" UTC", "Z"))
    except ValueError:
        raise UsageError(
            f'"{text}" is not an as-of time. Write it as 2024-06-30, 2024-06-30T18:00 or '
            "2024-06-30T18:00Z."
        ) from None
    if not 1900 < moment.year < 2200:
        raise UsageError(f'The as-of time "{text}" is centuries away. Check its year.')
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=ZoneInfo(project.load_settings().timezone))
    return moment.astimezone(UTC)
