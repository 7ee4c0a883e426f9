"""Plotly traces and layouts in the report's style, as plain JSON."""

import html
import math
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE = "#0072b2"
SKY = "#56b4e9"
VERMILION = "#d55e00"
ORANGE = "#e69f00"
GREEN = "#009e73"
INK = "#1b2733"
GREY = "#8996a3"
_BAND = "rgba(0,114,178,0.15)"
_GRID = "#e9edf0"

STEPS = {1: "month", 3: "quarter", 12: "year"}

Json = dict[str, Any]


def scope_key(site: str | None, asset_type: str | None) -> str:
    """The key under which page.js looks up a chart's traces for the chosen filters."""
    return f"{site or ''}\n{asset_type or ''}"


def layout(x: Json, y: Json, **more: Any) -> Json:
    return {
        "font": {"family": "system-ui, 'Segoe UI', Arial, sans-serif", "size": 12},
        "margin": {"l": 10, "r": 24, "t": 26, "b": 10},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
            "font": {"size": 11},
        },
        "xaxis": {"showgrid": False, "showline": True, "ticks": "outside", **x},
        "yaxis": y,
        **more,
    }


def axis(title: str = "", **more: Any) -> Json:
    # Zooming is off so that a finger on a chart scrolls the page.
    return {
        "title": {"text": _literal(title), "standoff": 8, "font": {"size": 12}},
        "color": "#55626f",
        "gridcolor": _GRID,
        "linecolor": GREY,
        "tickcolor": GREY,
        "automargin": True,
        "fixedrange": True,
        "zeroline": False,
        "exponentformat": "none",
        "separatethousands": True,
        **more,
    }


def count_axis(title: str) -> Json:
    return axis(title, rangemode="tozero", tickformat=",~r")


def month_axis(months: int, period: str) -> Json:
    step = next((step for step in (1, 2, 3, 6, 12, 24, 60) if months <= 7 * step), 120)
    labels = "%Y" if step >= 12 else "%b<br>%Y"
    name = {"month": "%b %Y", "quarter": "Q%q %Y", "year": "%Y"}[period]
    return axis(type="date", dtick=f"M{step}", tickformat=labels, hoverformat=name)


def log_axis(title: str, least: float, most: float) -> Json:
    """Ticks are written out, as Plotly's own mark 2,000 with a bare 2."""
    decades = math.log10(most / least)
    leads = (1,) if decades > 2 else (1, 2, 5) if decades > 0.7 else (1, 1.5, 2, 3, 5, 7)
    powers = range(math.floor(math.log10(least)), math.ceil(math.log10(most)) + 1)
    ticks = [lead * 10.0**power for power in powers for lead in leads]
    return axis(title, type="log", tickvals=ticks, tickformat=",~r")


def name_axis(names: Sequence[str]) -> Json:
    """For bars placed at 0, 1, 2 and so on, top down. Like names then stay apart."""
    places, labels = list(range(len(names))), [_literal(name) for name in names]
    return axis(
        tickvals=places, ticktext=labels, autorange="reversed", showgrid=False, ticklabelstandoff=6
    )


def hover(notes: Iterable[str]) -> Json:
    return {"hovertext": [_literal(note) for note in notes], "hoverinfo": "text"}


def labels(texts: Iterable[str]) -> Json:
    return {
        "mode": "markers+text",
        "text": [_literal(text) for text in texts],
        "textposition": "top center",
        "textfont": {"size": 11},
        "cliponaxis": False,
    }


def line(
    name: str,
    x: Iterable[Any],
    y: Iterable[Any],
    colour: str = BLUE,
    dash: str = "",
    *,
    steps: bool = False,
) -> Json:
    shape = "hv" if steps else "linear"
    style = {"color": colour, "width": 2, "dash": dash or "solid", "shape": shape}
    return _trace(name, x, y) | {"type": "scatter", "mode": "lines", "line": style}


def dots(name: str, x: Iterable[Any], y: Iterable[Any], colour: str = BLUE, size: int = 6) -> Json:
    marker = {"color": colour, "size": size}
    return _trace(name, x, y) | {"type": "scatter", "mode": "markers", "marker": marker}


def bars(name: str, x: Iterable[Any], y: Iterable[Any], colour: str = BLUE) -> Json:
    return _trace(name, x, y) | {"type": "bar", "marker": {"color": colour}}


def band(name: str, x: list[Any], lower: list[Any], upper: list[Any]) -> Json:
    return _trace(name, x + x[::-1], lower + upper[::-1]) | {
        "type": "scatter",
        "mode": "none",
        "fill": "toself",
        "fillcolor": _BAND,
        "hoverinfo": "skip",
    }


def _trace(name: str, x: Iterable[Any], y: Iterable[Any]) -> Json:
    return {"name": _literal(name), "x": [_short(v) for v in x], "y": [_short(v) for v in y]}


def _literal(text: str) -> str:
    """Plotly reads tags in its labels, and entities as the characters they stand for."""
    return html.escape(text, quote=False)


def _short(value: Any) -> Any:
    if isinstance(value, float):
        return float(f"{value:.6g}") if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()[:10]
    return _literal(value) if isinstance(value, str) else value
