"""`wearline fit`: life models from a life table, with no project."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wearline.commands.options import Format, FormatOption
from wearline.output import plain, print_table
from wearline.schemas.errors import UsageError

if TYPE_CHECKING:
    import pandas as pd

    from wearline.transforms.life.lifetimes.life_table_file import LifeFile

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
# Shown as well where some group has such a life.
OTHER_LIVES = ["lognormal_median_hours", "lognormal_sigma", "early_share", "wear_out_shape"]
PICTURES = (".png", ".svg", ".pdf")


class Engine(StrEnum):
    batched = "batched"
    lifelines = "lifelines"
    reliability = "reliability"


class Bounds(StrEnum):
    corrected = "corrected"
    likelihood_ratio = "likelihood_ratio"


def fit(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A table with a row for each lifetime, and the columns hours and failed. It may "
            "also have entry_hours, count, group, and hours_upper for a failure that came between "
            "two ages.",
        ),
    ],
    format: FormatOption = Format.table,
    engine: Annotated[
        Engine,
        typer.Option(
            case_sensitive=False, help="Which program does the fit. batched is Wearline's own."
        ),
    ] = Engine.batched,
    confidence: Annotated[float, typer.Option(help="Two-sided confidence of the bounds.")] = 0.95,
    shape: Annotated[
        float | None,
        typer.Option(help="A Weibull shape known from elsewhere; fit the scale alone."),
    ] = None,
    bounds: Annotated[
        Bounds, typer.Option(help="Bounds that allow for few failures, or the textbook ones.")
    ] = Bounds.corrected,
    weibull_only: Annotated[
        bool,
        typer.Option("--weibull-only", help="Fit only a Weibull life, and try no other model."),
    ] = False,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save a probability plot as .png, .svg or .pdf."),
    ] = None,
) -> None:
    """Fit life models to a table of lifetimes."""
    from pydantic import ValidationError

    from wearline.schemas.settings.life import LifeSettings
    from wearline.transforms.life.lifetimes.life_table_file import read_life_file
    from wearline.transforms.life.table_fit import fit_groups

    if plot and plot.suffix.lower() not in PICTURES:
        raise UsageError("--plot needs a file name that ends in .png, .svg or .pdf.")
    chosen = {"engine": engine.value, "bounds": bounds.value, "weibull_only": weibull_only}
    try:
        settings = LifeSettings.model_validate(chosen | {"confidence": confidence})
    except ValidationError:
        raise UsageError("--confidence must be from 0.5 to 0.9999, such as 0.9.") from None
    table = read_life_file(file)
    models = fit_groups(table.rows, settings, shape, in_hours=table.in_hours)
    for remark in table.remarks:
        print(plain(remark), file=sys.stderr)
    on_screen = ON_SCREEN + [name for name in OTHER_LIVES if models[name].notna().any()]
    shown = models[on_screen] if format is Format.table else models
    print_table(list(shown.columns), shown.itertuples(index=False), format)
    if format is Format.table:
        for model in models.itertuples():
            print("\n" + plain(f"{model.group}: {model.reason} {model.warning or ''}".rstrip()))
    if plot:
        _save_plot(plot, table, models)


def _save_plot(path: Path, table: "LifeFile", models: "pd.DataFrame") -> None:
    from wearline.transforms.life.diagnostics.weibull_paper import MOST_PLOTS, save_plots
    from wearline.transforms.life.table_fit import table_plots
    from wearline.transforms.messages.life.tables import SomeGroupsNotPlotted

    points = table_plots(table.rows, models)
    models = models[models.group.isin(points.group)]
    if models.empty:
        raise UsageError("There is nothing to plot, as no group has a failure at a known age.")
    if len(models) > MOST_PLOTS:
        print(SomeGroupsNotPlotted(MOST_PLOTS, len(models)).sentence(), file=sys.stderr)
    leading = models.nlargest(MOST_PLOTS, "fitted_failures").sort_index()
    try:
        save_plots(path, leading, points, table.in_hours)
    except OSError as error:
        raise UsageError(f"The plot cannot be saved as {path}: {error.strerror}.") from None
