"""`wearline status`."""

import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

import typer

from wearline.commands.options import Format, FormatOption, ProjectOption
from wearline.schemas.errors import UsageError, WearlineError


def status(project: ProjectOption = Path(), format: FormatOption = Format.table) -> None:
    """Show whether the nightly runs are going well.

    Exit status: 0 all is well; 1 the last run failed, a run is overdue or the service died;
    2 wrong usage or settings; 3 results are current, but something needs attention.
    """
    from datetime import UTC, datetime

    from wearline.flows.project import Project
    from wearline.flows.service.status import check_project, exit_status
    from wearline.output import print_table
    from wearline.transforms.messages import numbers

    def shown(time: datetime | None) -> datetime | str | None:
        if format is not Format.table:
            return time
        return numbers.moment(time) if time else ""

    columns = ["check", "state", "time", "detail"]
    try:
        checks = check_project(Project(project), datetime.now(UTC))
    except (WearlineError, OSError) as error:
        if format is not Format.table:  # A monitor needs its answer most when something is wrong.
            name = "settings" if isinstance(error, UsageError) else "project"
            print_table(columns, [(name, "failing", None, str(error))], format)
        raise
    rows = [(check.name, check.state, shown(check.time), check.detail) for check in checks]
    is_read_by_a_person = format is Format.table and sys.stdout.isatty()
    print_table(columns, _wrapped(rows) if is_read_by_a_person else rows, format)
    raise typer.Exit(exit_status(checks))


def _wrapped(rows: Sequence[Sequence[object]]) -> Iterator[Sequence[object]]:
    """A long detail goes on in further rows, so that the table fits the terminal."""
    taken = sum(max(len(str(row[column])) for row in rows) + 2 for column in range(3))
    width = max(shutil.get_terminal_size().columns - taken, 30)
    for *cells, detail in rows:
        for line in textwrap.wrap(str(detail), width, break_long_words=False) or [""]:
            yield (*cells, line)
            cells = [""] * len(cells)
