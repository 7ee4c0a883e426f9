"""The work that lifelines and reliability do, one group at a time, on the groups that matter."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wearline.flows.run_context import RunContext
from wearline.flows.steps.life_memo import Memo, Pending, Records
from wearline.flows.steps.life_notes import note_agreement, note_effects
from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.diagnostics.curves import (
    Band,
    age_curves,
    curves_in_region,
    mean_cumulative,
)
from wearline.transforms.life.diagnostics.effects import COLUMNS, regress_life, screen_factors
from wearline.transforms.life.distributions import EXPONENTIAL, WEIBULL, Lives
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.weibull.engines import (
    LIBRARIES,
    Agreement,
    check_agreement,
    even_sample,
)
from wearline.transforms.life.weibull.windows import at_likely_ages
from wearline.transforms.maintainability.repair_times import fit_lognormal
from wearline.transforms.messages.life.notes import CurvesLeftOut
from wearline.transforms.numerics.arrays import Flags, Texts, take

CHECK_MARTS = ("engine_agreement", "life_curves", "life_effects", "repair_time_models")
CURVE_VALUES = [
    f"{name}{end}" for name in ("observed", "fitted") for end in ("", "_lower", "_upper")
]
MOST_REGRESSION_ROWS = 20_000


def study_leading_groups(
    context: RunContext,
    models: pd.DataFrame,
    units: pd.DataFrame,
    history: History,
    draws: pd.DataFrame,
) -> Callable[[], None]:
    """Starts the libraries' work, and returns what puts their results."""
    settings, memo = context.settings.life, Memo(context)
    ranked = models.sort_values("importance_rank")
    leading = ranked[(ranked.failures >= settings.min_failures) & ranked.distribution.notna()]
    fitted = leading[
        (leading.fitted_failures >= settings.min_failures) & leading.shape_p_value.notna()
    ]
    plotted = leading.head(settings.plotted_groups)
    apart = units.is_bad.to_numpy() & models.bad_assets_apart.to_numpy()[units.group_id]

    agreements = list(
        _agreements(memo, fitted.head(settings.checked_groups), history, apart, settings)
    )
    curves = list(_curves(memo, plotted, draws, history, apart, settings))
    regressions = list(_effects(memo, models, units, history, settings))
    repair_times = _repair_times(context, memo, list(plotted.group_id))

    def collect() -> None:
        agreement = _frame(agreements, list(Agreement.__dataclass_fields__))
        effects = _frame(regressions, ["factor", *COLUMNS, "changes_life"])
        context.put("engine_agreement", agreement)
        context.put("life_curves", _frame(curves, ["curve", "hours", *CURVE_VALUES]))
        context.put("life_effects", effects)
        context.put("repair_time_models", repair_times())
        memo.save()
        note_agreement(context, agreement, models)
        note_effects(context, effects, models)
        if memo.faults:
            context.note(CurvesLeftOut(memo.faults))

    return collect


def _frame(found: list[tuple[int, Pending]], columns: list[str]) -> pd.DataFrame:
    rows = [{"group_id": group, **row} for group, records in found for row in records()]
    return pd.DataFrame(rows, columns=["group_id", *columns]).astype({"group_id": "int64"})


def _one(history: History, model: Any, apart: Flags | None = None) -> tuple[History, LifeTable]:
    """A group's rows, less those of any units that are `apart`."""
    rows = np.arange(*np.searchsorted(history.group, [model.group_id, model.group_id + 1]))
    if apart is not None:
        rows = rows[~apart[history.unit[rows]]]
    own = take(history, rows, group=np.zeros(rows.size, np.int64), groups=1)
    return own, own.aged(np.array([model.improvement_factor]))


def _agreements(
    memo: Memo, models: pd.DataFrame, history: History, apart: Flags, settings: LifeSettings
) -> Iterator[tuple[int, Pending]]:
    tolerance = settings.agreement_tolerance
    for model in models.itertuples():
        rows = even_sample(_one(history, model, apart)[1].for_shape())
        for engine in LIBRARIES:
            yield model.group_id, memo.start(check_agreement, engine, rows, tolerance)


def _curves(
    memo: Memo,
    models: pd.DataFrame,
    draws: pd.DataFrame,
    history: History,
    apart: Flags,
    settings: LifeSettings,
) -> Iterator[tuple[int, Pending]]:
    """The units that are `apart` are the bad assets that the lives leave out."""
    lives = Lives.of(models)
    for at, model in enumerate(models.itertuples()):
        own, _ = _one(history, model)
        if model.fitted_failures >= 2:
            rows = _one(history, model, apart)[1].for_shape()
            yield model.group_id, _age_curves(memo, model, lives[[at]], rows, draws, settings)
        if np.any(own.failed & (own.to_hours > own.from_hours)):
            stretches = (own.unit, own.from_hours, own.to_hours, own.failed)
            points = memo.start(mean_cumulative, *stretches, settings.confidence)
            yield model.group_id, partial(_with_steady_rate, points, model.failure_rate_per_hour)


def _with_steady_rate(points: Pending, rate_per_hour: float) -> Records:
    return [
        {**point, "fitted": rate_per_hour * point["hours"], "curve": "mean_cumulative"}
        for point in points()
    ]


def _age_curves(
    memo: Memo,
    model: Any,
    life: Lives,
    rows: LifeTable,
    draws: pd.DataFrame,
    settings: LifeSettings,
) -> Pending:
    confidence, corrected = settings.confidence, settings.corrects_bounds
    if model.distribution not in (EXPONENTIAL, WEIBULL):
        own = draws[draws.group_id == model.group_id]
        others = Lives(*(own[field.name].to_numpy() for field in fields(Lives)))
        band = Band(life, others, (1 - confidence) / 2)
    # As for B10, corrected bounds allow for the shape even where the exponential is chosen.
    elif not model.shape_assumed and (model.distribution == WEIBULL or corrected):
        return memo.start(curves_in_region, rows, life, confidence, corrected)
    else:
        ratios = np.array([model.b10_lower_hours, model.b10_upper_hours]) / model.b10_hours
        band = Band(life, Lives.weibull(life.shape.repeat(2), life.scale_hours * ratios))
    return memo.start(age_curves, rows, band, confidence)


def _effects(
    memo: Memo, models: pd.DataFrame, units: pd.DataFrame, history: History, settings: LifeSettings
) -> Iterator[tuple[int, Pending]]:
    screened = screen_factors(units)
    # Among many comparisons some p-values are small by chance; those are not worth a fit.
    promising = screened[screened.p_value * len(screened) <= 1]
    for pair in promising.head(settings.regressions).itertuples():
        model = models.iloc[pair.group_id]
        own, table = _one(history, model)
        weibull = np.array([[model.weibull_shape], [model.weibull_scale_hours]])
        table = at_likely_ages(table, *weibull)
        levels: Texts = units[pair.factor].to_numpy(dtype=object)[own.unit]
        # A very large group is cut down by whole assets, which keeps the estimate unbiased.
        stride = min(own.unit.size // MOST_REGRESSION_ROWS + 1, own.unit_starts.size // 50 + 1)
        kept = table.shows_shape & pd.notna(levels) & (own.unit % stride == 0)
        given = (take(table, kept), levels[kept], settings.confidence, pair.dispersion)
        records, level = memo.start(regress_life, *given), (1 - settings.confidence) / len(screened)
        yield pair.group_id, partial(_judge_effects, records, pair.factor, level)


def _judge_effects(pending: Pending, factor: str, level: float) -> Records:
    rows = pending()
    return [
        {**row, "factor": factor, "changes_life": row["p_value"] < level / len(rows)}
        for row in rows
    ]


def _repair_times(
    context: RunContext, memo: Memo, leading: list[int]
) -> Callable[[], pd.DataFrame]:
    # Sums of decimals do not depend on the order of rows.
    models = context.frame(
        """
        select
            group_id,
            count(*) as repairs,
            0 as open_repairs,
            sum(ln(hours)::decimal(18, 12))::double / repairs as log_mean,
            sqrt(greatest(
                sum((ln(hours) ^ 2)::decimal(18, 12))::double / repairs - log_mean ^ 2, 0
            )) as log_sigma
        from int_repairs_timed where not is_open group by group_id having repairs >= ?
        """,
        [context.settings.life.min_failures],
    ).set_index("group_id")
    repairs = context.frame(
        """
        select * from int_repairs_timed
        where group_id in (select group_id from int_repairs_timed where is_open)
            and group_id in (select unnest(?::bigint[]))
        order by all
        """,
        [[group for group in leading if group in models.index and models.log_sigma[group] > 1e-3]],
    )
    fits = {
        group: memo.start(fit_lognormal, rows.hours.to_numpy(), ~rows.is_open.to_numpy())
        for group, rows in repairs.groupby("group_id")
    }
    open_repairs = repairs.groupby("group_id").is_open.sum()

    def collect() -> pd.DataFrame:
        for group, pending in fits.items():
            for fit in pending():
                models.loc[group, [*fit, "open_repairs"]] = [*fit.values(), open_repairs[group]]
        return models.reset_index()

    return collect
