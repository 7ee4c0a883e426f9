"""`wearline fit`: life models from a life table, with no project."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from wearline.commands.options import Format, FormatOption
from wearline.output import plain, print_table
from wearline.schemas.errors import UsageError

# What fits on a screen. CSV and JSON have every column.
ON_SCREEN = [
    "group",
    "distribution",
    "failures",
    "suspensions",
    "weibull_shape",
    "weibull_shape_lower",
    "weibull_shape_upper",
    "weibull_scale_hours",
    "mean_life_hours",
    "b10_hours",
]


class Engine(StrEnum):
    batched = "batched"
    lifelines = "lifelines"
    reliability = "reliability"


def fit(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="One row a lifetime: hours, failed, and optionally entry_hours, count and group.",
        ),
    ],
    format: FormatOption = Format.table,
    engine: Annotated[
        Engine, typer.Option(case_sensitive=False, help="What estimates the shape and scale.")
    ] = Engine.batched,
    confidence: Annotated[float, typer.Option(help="Two-sided confidence of the bounds.")] = 0.95,
    shape: Annotated[
        float | None,
        typer.Option(help="A Weibull shape known from elsewhere; fit the scale alone."),
    ] = None,
) -> None:
    """Fit Weibull and exponential models to a life table."""
    from pydantic import ValidationError

    from wearline.schemas.settings.life import LifeSettings
    from wearline.transforms.life.lifetimes.life_table_file import read_life_file
    from wearline.transforms.life.table_fit import fit_groups

    try:
        settings = LifeSettings.model_validate({"engine": engine.value, "confidence": confidence})
    except ValidationError:
        raise UsageError("--confidence must be from 0.5 to 0.9999, such as 0.9.") from None
    table = read_life_file(file)
    models = fit_groups(table.rows, settings, shape, in_hours=table.in_hours)
    for remark in table.remarks:
        print(plain(remark), file=sys.stderr)
    shown = models[ON_SCREEN] if format is Format.table else models
    print_table(list(shown.columns), shown.itertuples(index=False), format)
    if format is Format.table:
        for model in models.itertuples():
            print("\n" + plain(f"{model.group}: {model.reason} {model.warning or ''}".rstrip()))
