"""Draws probability plots on Weibull paper, where a Weibull life is a straight line."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from wearline.transforms.life.distributions import WEIBULL, Lives
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.life.tables import LIFE_NAMES
from wearline.transforms.numerics.arrays import Floats

MOST_PLOTS = 12
_ACROSS = 3
_SHARES = np.array([1e-5, 1e-4, 0.001, 0.01, 0.05, 0.1, 0.2, 0.5, 0.9, 0.99, 0.999])
_LONGEST_NAME = 40


def save_plots(path: Path, models: pd.DataFrame, points: pd.DataFrame, in_hours: bool) -> None:
    """One plot for each row of `models`. Both frames have `group`; see `table_plots`."""
    across = min(len(models), _ACROSS)
    down = -(-len(models) // across)
    figure = Figure(figsize=(5.5 * across, 4.2 * down), layout="constrained")
    lives = Lives.of(models)
    for at, model in enumerate(models.itertuples()):
        axes = figure.add_subplot(down, across, at + 1)
        _draw(axes, model, lives[[at]], points[points.group == model.group])
        axes.set_xlabel("Age (hours)" if in_hours else "Age")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(path, dpi=150)


def _draw(axes: Axes, model: Any, life: Lives, points: pd.DataFrame) -> None:
    seen = _paper(points.observed.to_numpy())
    axes.plot(points.hours, seen, "o", color="black", markersize=4, label="Failures")
    entry = points.from_hours.iloc[0]
    ages = np.geomspace(points.hours.min() / 1.3, points.hours.max() * 1.3, 200)
    curves = [(life, LIFE_NAMES[model.distribution], "-")]
    if model.distribution != WEIBULL and model.weibull_shape > 0:
        weibull = Lives.weibull(*np.array([[model.weibull_shape], [model.weibull_scale_hours]]))
        curves.append((weibull, "One Weibull, not chosen", "--"))
    for curve, label, style in curves:
        hazard = curve.cumulative_hazard(np.append(entry, ages)[None])[0]
        gained = hazard[1:] - hazard[0]
        axes.plot(ages[gained > 0], np.log(gained[gained > 0]), style, label=label)
    axes.set_xscale("log")
    decades = np.log10(ages[-1] / ages[0])
    steps = (1,) if decades > 2.5 else (1, 2, 5) if decades > 0.7 else (1, 1.5, 2, 3, 4, 5, 6, 8)
    axes.xaxis.set_major_locator(LogLocator(subs=steps))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda age, _: n.amount(age)))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set_yticks(_paper(_SHARES), [f"{100 * share:g}%" for share in _SHARES])
    axes.set(ylim=(seen.min() - 0.7, seen.max() + 0.7), ylabel="Share failed")
    axes.set_title(str(model.group)[:_LONGEST_NAME], parse_math=False)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")


def _paper(share: Floats) -> Floats:
    return np.log(-np.log1p(-share))
