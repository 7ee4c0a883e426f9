"""`wearline explain`."""

from pathlib import Path
from typing import Annotated

import typer

from wearline.commands.options import ProjectOption
from wearline.output import plain


def explain(
    asset: Annotated[str, typer.Argument(metavar="ASSET", help="Its id, as the log writes it.")],
    component: Annotated[
        str | None, typer.Argument(metavar="COMPONENT", help="One part of it. Default: all.")
    ] = None,
    project: ProjectOption = Path(),
) -> None:
    """Give the advice for one asset, and the log rows behind it."""
    import shutil
    import textwrap

    from wearline.flows import explaining
    from wearline.flows.project import Project

    width = min(shutil.get_terminal_size().columns, 110)
    for index, (depth, text) in enumerate(explaining.explain(Project(project), asset, component)):
        if depth == 0:
            typer.secho(("\n" if index else "") + plain(text), bold=True)
            continue
        indent = "  " * depth
        wrapped = textwrap.fill(
            plain(text),
            width,
            initial_indent=indent,
            subsequent_indent=indent + "  ",
            break_long_words=False,
            break_on_hyphens=False,
        )
        print(wrapped)
