"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from wearline.output import Format

__all__ = ["Format", "FormatOption", "ProjectOption"]

ProjectOption = Annotated[
    Path, typer.Option("--project", metavar="DIR", help="The project folder.", show_default="here")
]
FormatOption = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="How to print the table.")
]
