"""`wearline withdraw`."""

from pathlib import Path
from typing import Annotated

import typer

from wearline.commands.options import ProjectOption
from wearline.output import plain


def withdraw(
    file: Annotated[
        str, typer.Argument(help="A file's name, for all its deliveries, or one `delivery_id`.")
    ],
    undo: Annotated[bool, typer.Option("--undo", help="Restore it instead.")] = False,
    project: ProjectOption = Path(),
) -> None:
    """Take back a file that was delivered by mistake."""
    from wearline.flows.deliveries import withdrawal
    from wearline.flows.project import Project

    deliveries = withdrawal.withdraw(Project(project), file, undo=undo)
    for delivery in deliveries:
        verb = "Restored" if undo else "Withdrew"
        print(plain(f"{verb} delivery {delivery.delivery_id}, {delivery.file}."))
    if deliveries:
        print("`wearline run` brings the results up to date.")
    else:
        print(plain(f"{file} is {'not' if undo else 'already'} withdrawn."))
