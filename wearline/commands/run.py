"""`wearline run`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from wearline.commands.options import ProjectOption


def run(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE", help="Logs to read as well as those in the inbox."),
    ] = None,
    as_of: Annotated[
        str | None,
        typer.Option(
            metavar="TIME",
            help="Use the logs up to this time, such as 2024-06-30T18:00. A date alone means its "
            "first moment. Default: each source's newest timestamp.",
        ),
    ] = None,
    scheduled: Annotated[
        bool,
        typer.Option(
            "--scheduled",
            help="For a run that cron starts: count time up to now. A log that has stopped "
            "arriving counts only up to its newest row.",
        ),
    ] = False,
    project: ProjectOption = Path(),
) -> None:
    """Take in new logs, recompute everything and publish."""
    from wearline.flows.quick_start import quick_start

    with quick_start(project, files or ()):
        from wearline.api.project import build_request
        from wearline.terminal import run_and_report

        request = build_request(project, files or (), as_of, scheduled)
        result = run_and_report(request)
        if result.refused and not scheduled and sys.stdin.isatty() and sys.stdout.isatty():
            from wearline.questions import ask_about_refused_files

            if ask_about_refused_files(request, [file for file, _ in result.refused]):
                result = run_and_report(request)
    raise typer.Exit(result.exit_status)
