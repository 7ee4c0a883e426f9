"""`wearline init`."""

from pathlib import Path
from typing import Annotated

import typer

from wearline.commands.options import ProjectOption
from wearline.output import plain


def init(
    folder: Annotated[
        Path | None, typer.Argument(metavar="DIR", help="Where to make it. Default: here.")
    ] = None,
    project: ProjectOption = Path(),
) -> None:
    """Make a project folder, ready for your logs.

    It gets an inbox, a settings file with comments, and empty registers: the tables in which you
    can list assets, costs and other facts. No file that is already there is changed.
    """
    from wearline.flows.new_project import create_project
    from wearline.flows.project import Project

    place = Project(folder or project)
    written = create_project(place)
    print(plain(f"{'Made a project in' if written else 'Nothing is missing from'} {place.root}."))
    print("Put your logs in its inbox/ folder, then run `wearline run` there.")
    print("`wearline inspect FILE` shows how a log would be read.")
