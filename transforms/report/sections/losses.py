"""Pareto charts of the reactive work, and the jack-knife chart."""

import math
from collections.abc import Sequence
from itertools import accumulate

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.labels import capital, failure_mode_words
from wearline.transforms.messages.measures import Measure
from wearline.transforms.report import plots
from wearline.transforms.report.blocks import (
    REACTIVE,
    Chart,
    Charts,
    Column,
    ReportSection,
    Table,
    Text,
    about,
    charts,
    clip,
    table,
)
from wearline.transforms.report.facts import Facts
from wearline.transforms.report.losses import (
    Loss,
    has_standard_lengths,
    measures,
    ranked,
    whole_loss,
)

_BARS = 8
_LABELLED_POINTS = 6
_LEAST_POINTS = 4
_LEAST_KNOWN_SHARE = 0.1
_DIMENSIONS = ("asset", "component", "failure_mode")
_TITLES = {"jobs": "Jobs", "cost": "Cost", "downtime": "Downtime"}


def losses(facts: Facts) -> ReportSection | None:
    if not (whole := whole_loss(facts)):
        return None
    paretos = (
        facts.attempt("Pareto charts", _pareto_charts, facts, measure, whole)
        for measure in measures(facts, _LEAST_KNOWN_SHARE)
    )
    tables = (_components, _items, _failure_modes)
    blocks = [
        *facts.each(_cautions),
        *paretos,
        *facts.each(_system_charts, _jack_knife_charts, *tables),
    ]
    return ReportSection("Where the losses are", _finding(facts, whole), blocks)


def _finding(facts: Facts, whole: Loss) -> str:
    totals = [f"cost {facts.money(whole.cost, 3)}"] if whole.cost else []
    if whole.downtime_hours:
        totals.append(f"caused {n.logged_hours(whole.downtime_hours)} of downtime")
    text = f"The log holds {count_of(whole.jobs, 'reactive job')}"
    text += f", which {n.listed(totals)}." if totals else "."
    measure = measures(facts)[0]
    for dimension in ("component", "asset"):
        rows = ranked(facts, dimension, measure)
        shares = accumulate(row.amount(measure) / whole.amount(measure) for row in rows)
        few = next(((at, share) for at, share in enumerate(shares, 1) if share >= 0.5), None)
        if few and few[0] <= rows[0].total_rows / 3:
            return (
                f"{text} Just {few[0]} of {n.count(rows[0].total_rows)} {dimension}s "
                f"{'has' if few[0] == 1 else 'have'} {n.percent(few[1])} of {measure.total}."
            )
    return text


def _cautions(facts: Facts) -> Text | None:
    if not (whole := whole_loss(facts)):
        return None
    cautions = []
    if has_standard_lengths(whole):
        cautions.append(
            "Nearly all jobs have about the same length. The log probably holds planned times, "
            "so the downtime says little more than the number of jobs."
        )
    for name, known in (("cost", whole.costed_jobs), ("length", whole.timed_jobs)):
        if 0 < known < 0.9 * whole.jobs:
            cautions.append(
                f"Only {n.percent(known / whole.jobs)} of the jobs have a {name}, so the true "
                f"{'cost' if name == 'cost' else 'downtime'} is probably higher."
            )
    return Text(" ".join(cautions), "aside") if cautions else None


def _name(facts: Facts, row: Loss) -> str:
    if row.component and sum(other.component == row.name for other in facts[Loss]) > 1:
        return f"{capital(row.component)} ({row.asset_type})"
    if row.dimension == "asset":
        return row.name or ""
    return capital(failure_mode_words(row.name or "") if row.failure_mode else row.name or "")


def _pareto_charts(facts: Facts, measure: Measure, whole: Loss) -> Charts | None:
    return charts(*(_pareto(facts, dimension, measure, whole) for dimension in _DIMENSIONS))


def _system_charts(facts: Facts) -> Charts | None:
    """Only where the components are too many for one chart."""
    whole, jobs = whole_loss(facts), Measure("jobs", facts.money)
    if not whole or len(ranked(facts, "component", jobs)) <= _BARS:
        return None
    return charts(*(_pareto(facts, "system", measure, whole) for measure in measures(facts)))


def _pareto(facts: Facts, dimension: str, measure: Measure, whole: Loss) -> Chart | None:
    rows, total = ranked(facts, dimension, measure)[:_BARS], whole.amount(measure)
    amounts = [row.amount(measure) for row in rows]
    unnamed = sum(r.amount(measure) for r in facts[Loss] if r.dimension == dimension and not r.name)
    if len(rows) < 2 or unnamed > (1 - _LEAST_KNOWN_SHARE) * total:
        return None
    names = [_name(facts, row) for row in rows]
    on_one_job = [row.largest(measure) >= row.amount(measure) / 2 for row in rows]
    notes = (
        f"{name}: {measure(amount)}. With those above it: {n.percent(so_far / total)}."
        for name, amount, so_far in zip(names, amounts, accumulate(amounts), strict=True)
    )
    bars = plots.bars("", amounts, range(len(rows))) | plots.hover(notes)
    bars |= {
        "orientation": "h",
        "marker": {"color": [plots.ORANGE if one else plots.BLUE for one in on_one_job]},
        "text": [n.percent(amount / total).replace("<", "&lt;") for amount in amounts],
        "textposition": "outside",
        "cliponaxis": False,
    }
    if dimension in _DIMENSIONS:
        bars["customdata"] = [about(row) | REACTIVE for row in rows]
    x_axis = plots.axis(measure.heading, showgrid=True, nticks=4, tickformat="~s", tickangle=0)
    y_axis = plots.name_axis([clip(name, 26) for name in names])
    layout = plots.layout(x_axis, y_axis, margin={"l": 10, "r": 36, "t": 4, "b": 10})
    noun = dimension.replace("_", " ")
    shown = round(sum(amounts) / total, 6)
    caption = f"These {len(rows)} make up {n.percent(shown)} of {measure.total}."
    if unnamed >= 0.01 * total:
        caption += f" For {n.percent(unnamed / total)} the log names no {noun}."
    caption += " An orange bar is mostly one job." * any(on_one_job)
    return Chart(f"{_TITLES[measure.name]} by {noun}", [bars], layout, caption, "pareto")


def _jack_knife_charts(facts: Facts) -> Charts | None:
    if not (whole := whole_loss(facts)):
        return None
    sizes = [m for m in measures(facts) if m.name == "cost" or not has_standard_lengths(whole)]
    return charts(*(_jack_knife(facts, size, whole) for size in sizes if size.name != "jobs"))


def _jack_knife(facts: Facts, measure: Measure, whole: Loss) -> Chart | None:
    """After Knights: how often against how bad, with the averages as limits."""
    enough = (d for d in ("component", "asset") if len(ranked(facts, d, measure)) >= _LEAST_POINTS)
    if not (dimension := next(enough, None)):
        return None
    rows = [row for row in ranked(facts, dimension, measure) if row.mean(measure)]
    unnamed = sum(row.jobs for row in facts[Loss] if row.dimension == dimension and not row.name)
    often, bad = (whole.jobs - unnamed) / rows[0].total_rows, whole.mean(measure)
    xs, ys = [often, *(row.jobs for row in rows)], [bad, *(row.mean(measure) for row in rows)]
    left, right, low, high = min(xs) / 1.3, max(xs) * 1.8, min(ys) / 1.3, max(ys) * 1.6
    limits = plots.line(
        "", [often, often, None, left, right], [low, high, None, bad, bad], plots.GREY, "dash"
    )
    traces = [limits | {"hoverinfo": "skip", "showlegend": False}]
    labelled = _set_apart(rows[:_LABELLED_POINTS], measure, right / left, high / low)
    for pattern, colour in _PATTERN_COLOURS.items():
        if shown := [row for row in rows if _pattern(row, measure) == pattern]:
            traces.append(_points(facts, shown, labelled, measure, pattern, colour))
    layout = plots.layout(
        plots.log_axis("Reactive jobs", left, right),
        plots.log_axis(f"{measure.heading} for one job", low, high),
        height=380,
    )
    title = f"Jack-knife chart of {dimension}s: how often, and how "
    title += "expensive" if measure.name == "cost" else "long"
    caption = (
        "The dashed lines are the averages. For those on the right, find the cause. For those at "
        "the top, find the fault earlier and prepare the repair."
    )
    return Chart(title, traces, layout, caption, "jack-knife")


def _set_apart(rows: Sequence[Loss], measure: Measure, width: float, height: float) -> list[Loss]:
    """Those whose labels would not cover an earlier one. The axes' extents are ratios."""
    kept: list[Loss] = []
    for row in rows:
        if not any(
            abs(math.log(row.jobs / other.jobs, width)) < 0.07
            and abs(math.log(row.mean(measure) / other.mean(measure), height)) < 0.05
            for other in kept
        ):
            kept.append(row)
    return kept


_PATTERN_COLOURS = {
    "Chronic and acute": plots.VERMILION,
    "Chronic": plots.BLUE,
    "Acute": plots.ORANGE,
    "Neither": plots.GREY,
}


def _pattern(row: Loss, measure: Measure) -> str:
    if row.is_acute(measure):
        return "Chronic and acute" if row.is_chronic else "Acute"
    return "Chronic" if row.is_chronic else "Neither"


def _points(
    facts: Facts,
    rows: Sequence[Loss],
    labelled: Sequence[Loss],
    measure: Measure,
    name: str,
    colour: str,
) -> plots.Json:
    notes = (
        f"{_name(facts, row)}: {count_of(row.jobs, 'job')}, {measure(row.mean(measure))} each"
        for row in rows
    )
    dots = plots.dots(name, (row.jobs for row in rows), (r.mean(measure) for r in rows), colour, 9)
    labels = plots.labels(clip(_name(facts, row), 26) if row in labelled else "" for row in rows)
    return dots | plots.hover(notes) | labels | {"customdata": [about(r) | REACTIVE for r in rows]}


def _table(facts: Facts, id: str, dimension: str, names: Sequence[Column]) -> Table | None:
    main = measures(facts)[0]
    rows = ranked(facts, dimension, Measure("jobs", facts.money))
    columns = [
        *names,
        Column("jobs", "Reactive jobs", n.count, "reactive", bar=main.name == "jobs"),
        Column("cost", facts.money.heading("Cost"), n.count, bar=main.name == "cost"),
        Column("largest_cost", "Most expensive job", n.count),
        Column("downtime_hours", "Downtime (h)", n.measured, bar=main.name == "downtime"),
        Column("longest_hours", "Longest stop (h)", n.measured),
    ]
    return table(
        id,
        f"By {dimension.replace('_', ' ')}",
        sorted(rows, key=lambda row: -row.amount(main)),
        columns,
        mart="loss_pareto",
        folded=dimension != "component",
        subjects=REACTIVE,
    )


def _components(facts: Facts) -> Table | None:
    return _table(facts, "worst-components", "component", facts.component_columns)


def _items(facts: Facts) -> Table | None:
    return _table(facts, "items", "item", [Column("item", "Item")])


def _failure_modes(facts: Facts) -> Table | None:
    name = Column("failure_mode", "Failure mode", failure_mode_words, "failure-mode")
    return _table(facts, "failure-modes", "failure_mode", [name])
