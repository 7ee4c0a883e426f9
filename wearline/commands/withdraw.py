"""`wearline withdraw`."""

from pathlib import Path
from typing import Annotated

import typer

from wearline.commands.options import ProjectOption
from wearline.output import plain


def withdraw(
    file: Annotated[
        str,
        typer.Argument(
            metavar="NAME",
            help="A file, a database source, or one delivery_id from the table loads.",
        ),
    ],
    undo: Annotated[bool, typer.Option("--undo", help="Let its rows count again.")] = False,
    project: ProjectOption = Path(),
) -> None:
    """Take back a file that was delivered by mistake.

    Its rows no longer count from the next run on. Deleting a file from the inbox does not do that.
    """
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
