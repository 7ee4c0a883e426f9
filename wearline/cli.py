"""The command line."""

import io
import os
import sys
from typing import Annotated

import typer

from wearline.commands.backtest import backtest
from wearline.commands.demo import demo
from wearline.commands.explain import explain
from wearline.commands.fit import fit
from wearline.commands.init import init
from wearline.commands.inspect import inspect
from wearline.commands.notify import notify
from wearline.commands.open import open_workbench
from wearline.commands.run import run
from wearline.commands.serve import serve
from wearline.commands.sql import sql
from wearline.commands.status import status
from wearline.commands.withdraw import withdraw
from wearline.schemas.errors import WearlineError
from wearline.schemas.text import plain

# Plain help, since rich would double the time to start.
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("open")(open_workbench)
for _command in (
    *(demo, init, inspect, run, sql, fit, explain, backtest),
    *(withdraw, serve, status, notify),
):
    app.command()(_command)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"wearline {version('wearline')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Turn maintenance logs into a preventive maintenance (PM) plan and a report.

    To begin, try `wearline demo`, or `wearline run FILE` with your own export.

    Exit status: 0 done; 1 failed, nothing published; 2 wrong usage or settings; 3 published, but a
    file or a database could not be used.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page must not crash on a name
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        app(prog_name="wearline")
    except (WearlineError, OSError) as error:
        if os.environ.get("WEARLINE_DEBUG"):
            raise
        is_ours = isinstance(error, WearlineError)
        advice = "" if is_ours else ". Check the path, its permissions and the free disk space."
        print(f"Error: {plain(error, keep_lines=True)}{advice}", file=sys.stderr)
        sys.exit(getattr(error, "exit_status", 1))
