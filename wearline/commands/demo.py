"""`wearline demo`."""

from pathlib import Path
from typing import Annotated

import typer

from wearline.output import plain


def demo(
    folder: Annotated[
        Path | None,
        typer.Argument(metavar="DIR", help="A new folder for the example. Default: wearline-demo."),
    ] = None,
    project: Annotated[Path, typer.Option(hidden=True)] = Path("wearline-demo"),
) -> None:
    """Try Wearline on a synthetic example plant.

    It makes a project with made-up logs, runs it, and prints where the report is.
    """
    from wearline.flows.quick_start import quick_start

    with quick_start(folder or project):
        from wearline.flows.new_project import create_example
        from wearline.flows.project import Project
        from wearline.flows.run_context import RunRequest
        from wearline.terminal import run_and_report

        place = Project(folder or project)
        create_example(place)
        print(plain(f"A synthetic example plant is in {place.root}."))
        raise typer.Exit(run_and_report(RunRequest(place.root)).exit_status)
