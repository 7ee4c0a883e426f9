"""`wearline backtest`."""

import shutil
import sys
import textwrap
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from wearline.commands.options import Format, FormatOption, ProjectOption
from wearline.output import print_table


class Detail(StrEnum):
    group = "group"
    asset = "asset"


def backtest(
    project: ProjectOption = Path(),
    horizon_days: Annotated[
        int | None,
        typer.Option(
            metavar="DAYS", help="Length of each period.", show_default="90, less for a short log"
        ),
    ] = None,
    cutoffs: Annotated[
        int | None,
        typer.Option(metavar="N", help="The most past dates to forecast from.", show_default="8"),
    ] = None,
    by: Annotated[
        Detail | None, typer.Option(help="Print each forecast in place of the scores.")
    ] = None,
    format: FormatOption = Format.table,
) -> None:
    """Show how past forecasts compare with what then happened."""
    from wearline.flows.backtesting import on_request as flow

    result = flow.backtest(project, horizon_days=horizon_days, cutoffs=cutoffs)
    scores = result.summary.to_dict("records")
    if by is None and format is Format.table:
        _print_scores(scores)
        return
    table = {None: result.summary, Detail.group: result.groups, Detail.asset: result.assets}[by]
    print_table(list(table.columns), table.itertuples(index=False), format)
    if not scores[0]["cutoffs"]:
        print(scores[0]["verdict"], file=sys.stderr)


def _print_scores(scores: list[dict[str, Any]]) -> None:
    """A figure a line, since a row of them all fits no terminal."""
    from wearline.transforms.messages.forecast import SCORE_NAMES

    if scores[0]["cutoffs"]:
        rows = [
            [words, *(_rounded(score[name]) for score in scores)]
            for name, words in SCORE_NAMES.items()
        ]
        print_table(["figure", *(f"by {score['level']}" for score in scores)], rows, Format.table)
        print()
    width = min(shutil.get_terminal_size().columns, 100)
    verdicts = dict.fromkeys(score["verdict"] for score in scores)
    print("\n\n".join(textwrap.fill(verdict, width) for verdict in verdicts))


def _rounded(value: Any) -> Any:
    return round(value, 3 if abs(value) < 100 else 0) if isinstance(value, float) else value
