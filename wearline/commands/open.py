"""`wearline open`."""

from pathlib import Path
from typing import Annotated

import typer

from wearline.commands.options import ProjectOption


def open_workbench(
    port: Annotated[
        int | None,
        typer.Option(min=1, max=65535, metavar="NUMBER", help="The port. Default: a free one."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    project: ProjectOption = Path(),
) -> None:
    """Work in your browser: drop in a log, enter costs, get the plan.

    The page is served to this computer alone, and works in an empty folder too. Ctrl-C stops it.
    """
    import signal
    import time
    import webbrowser
    from contextlib import suppress

    from wearline.flows.project import Project
    from wearline.schemas.text import plain
    from wearline.workbench.server import serving

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    folder = Project(project)
    with suppress(KeyboardInterrupt), serving(folder, port) as address:
        print(f"The workbench for {plain(folder.root)} is at\n\n  {address.url}\n")
        print("Leave this window open while you work. Ctrl-C stops it.", flush=True)
        if not no_browser:
            webbrowser.open(address.url)
        while True:
            time.sleep(3600)
