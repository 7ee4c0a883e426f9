"""`wearline status`."""

from pathlib import Path

import typer

from wearline.commands.options import Format, FormatOption, ProjectOption
from wearline.schemas.errors import UsageError, WearlineError


def status(project: ProjectOption = Path(), format: FormatOption = Format.table) -> None:
    """Show how unattended runs are going.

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
    print_table(columns, rows, format)
    raise typer.Exit(exit_status(checks))
