"""`wearline serve`."""

from pathlib import Path
from typing import Annotated

import typer

from wearline.commands.options import ProjectOption


def serve(
    port: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=65535,
            metavar="NUMBER",
            help="The port of the Prefect server. Default: 4200, or a free one.",
        ),
    ] = None,
    project: ProjectOption = Path(),
) -> None:
    """Keep running: each night, and when a file arrives.

    Prefect starts the runs and shows them on a web page. This command starts a Prefect server on
    this machine and says how to log in, or uses the server in PREFECT_API_URL. Ctrl-C stops it.
    """
    from datetime import datetime

    from wearline.flows.project import Project
    from wearline.flows.service import supervisor
    from wearline.output import plain

    def say(line: str) -> None:
        print(f"{datetime.now():%Y-%m-%d %H:%M:%S}  {plain(line)}", flush=True)

    supervisor.serve(Project(project), say, port)
