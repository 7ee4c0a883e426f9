"""lifelines and reliability as fitting engines, and as a check on the batched solver."""

import contextlib
import io
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wearline.schemas.errors import UsageError, WearlineError
from wearline.schemas.settings.life import Engine
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.weibull.confidence_region import lives_at
from wearline.transforms.life.weibull.fit import WeibullFits, fit_weibull
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.life import engines as said
from wearline.transforms.numerics.arrays import Flags, take

LIBRARIES: tuple[Engine, ...] = ("lifelines", "reliability")
# reliability takes no weights, so a counted row has to be repeated.
MOST_REPEATED_ROWS = 1_000_000
SAMPLE_ROWS = 2_000
# lifelines takes the log of a window's start.
_JUST_ABOVE_ZERO = 1e-25


class EngineError(WearlineError):
    """A library could not fit what it was given."""


@dataclass(frozen=True)
class Agreement:
    """A row of the `engine_agreement` mart."""

    engine: str
    status: Literal["agrees", "disagrees", "unsupported", "failed"]
    lifetimes: int
    weibull_shape: float
    weibull_scale_hours: float
    engine_shape: float | None = None
    engine_scale_hours: float | None = None
    relative_difference: float | None = None
    detail: str | None = None


@contextlib.contextmanager
def library_call() -> Iterator[None]:
    """Keep a library from printing, and turn whatever it raises into `EngineError`."""
    with (
        warnings.catch_warnings(),
        contextlib.redirect_stdout(io.StringIO()),
        np.errstate(all="ignore"),
    ):
        warnings.simplefilter("ignore")
        try:
            yield
        except Exception as error:
            first_line = (str(error).strip().splitlines() or [type(error).__name__])[0]
            raise EngineError(first_line[:200]) from error


def limitation(engine: Engine, rows: LifeTable) -> Finding | None:
    """What keeps an engine from fitting one group's rows, if anything."""
    if engine != "reliability":
        return None
    if rows.entry_hours.any():
        return said.NoLateEntry()
    if rows.window_hours.any():
        return said.NoFailureWindows()
    if np.any(rows.count % 1) or rows.count.sum() > MOST_REPEATED_ROWS:
        return said.NeedsWholeCounts(MOST_REPEATED_ROWS)
    if np.unique(rows.exit_hours[rows.failed]).size < 2:
        return said.NeedsTwoAges()
    return None


def library_fit(engine: Engine, rows: LifeTable) -> tuple[float, float]:
    """Shape and scale of one group. Ages go in near 1, where both optimisers are at ease."""
    unit = float(rows.exit_hours.max())
    ages = rows.exit_hours / unit
    with library_call():
        if engine == "lifelines":
            from lifelines import WeibullFitter

            entry = rows.entry_hours / unit if rows.entry_hours.any() else None
            given = {"entry": entry, "weights": rows.count, "timeline": [1.0]}
            if rows.window_hours.any():
                lower = np.maximum(ages - rows.window_hours / unit, _JUST_ABOVE_ZERO)
                upper = np.where(rows.failed, ages, np.inf)
                fit = WeibullFitter().fit_interval_censoring(lower, upper, **given)
            else:
                fit = WeibullFitter().fit(ages, rows.failed, **given)
            return float(fit.rho_), float(fit.lambda_) * unit
        from reliability.Fitters import Fit_Weibull_2P

        repeats = rows.count.astype(np.int64)
        ages, failed = np.repeat(ages, repeats), np.repeat(rows.failed, repeats)
        fit = Fit_Weibull_2P(
            failures=ages[failed],
            right_censored=ages[~failed] if not failed.all() else None,
            show_probability_plot=False,
            print_results=False,
        )
        return float(fit.beta), float(fit.alpha) * unit


def refit_with(
    engine: Engine, table: LifeTable, fits: WeibullFits, names: list[str]
) -> tuple[WeibullFits, Flags]:
    """Put the engine's estimates in place of ours; also say in which groups it found none.

    Only groups with a finite fit go to a library, as both return a number regardless.
    """
    lost = np.zeros(table.groups, dtype=bool)
    if engine == "batched":
        return fits, lost
    table = table.for_shape()
    groups = {at: table.one(at) for at in np.flatnonzero(np.isfinite(fits.shape)).tolist()}
    for group, rows in groups.items():
        limit = limitation(engine, rows)
        if isinstance(limit, said.NoLateEntry | said.NoFailureWindows):
            raise UsageError(
                f"{limit.sentence()} There are some in {names[group]}. "
                'Set the engine (--engine, or `engine` under [life]) to "batched" or "lifelines".'
            )
    shape, scale = fits.shape.copy(), fits.scale_hours.copy()
    for group, rows in groups.items():
        lost[group] = True
        if limitation(engine, rows) is None:
            with contextlib.suppress(EngineError):
                found = library_fit(engine, rows)
                if np.nan_to_num(fits.shape_lower[group]) < found[0] < fits.shape_upper[group]:
                    (shape[group], scale[group]), lost[group] = found, False
    with np.errstate(all="ignore"):
        return replace(fits, shape=shape, **lives_at(shape, scale)), lost


def even_sample(rows: LifeTable, most: int = SAMPLE_ROWS) -> LifeTable:
    """At most `most` rows of one group, with failures up to half, weighted as they are.

    For comparing solvers only: it does not stand for the group.
    """
    if rows.group.size <= most:
        return rows
    failures, suspensions = np.flatnonzero(rows.failed), np.flatnonzero(~rows.failed)
    kept = min(failures.size, max(most // 2, most - suspensions.size))
    picks = [
        part[np.linspace(0, part.size - 1, size).astype(np.int64)]
        for part, size in ((failures, kept), (suspensions, most - kept))
    ]
    return take(rows, np.sort(np.concatenate(picks)))


def check_agreement(engine: Engine, rows: LifeTable, tolerance: float) -> Agreement:
    """Fit one group's rows with both the batched solver and a library."""
    ours = fit_weibull(rows)
    shape, scale = float(ours.shape[0]), float(ours.scale_hours[0])
    result = Agreement(engine, "agrees", rows.group.size, shape, scale)
    limit = limitation(engine, rows) if np.isfinite(shape) else said.NoFiniteFit()
    if limit:
        return replace(result, status="unsupported", detail=limit.sentence())
    try:
        their_shape, their_scale = library_fit(engine, rows)
    except EngineError as error:
        return replace(result, status="failed", detail=str(error))
    difference = max(abs(their_shape / shape - 1), abs(their_scale / scale - 1))
    if not np.isfinite(difference):
        return replace(result, status="failed", detail=said.NoEstimate().sentence())
    result = replace(
        result,
        engine_shape=their_shape,
        engine_scale_hours=their_scale,
        relative_difference=difference,
    )
    if difference <= tolerance:
        return result
    lead = log_likelihood(rows, shape, scale) - log_likelihood(rows, their_shape, their_scale)
    detail = said.LikelierEstimate(engine, lead).sentence()
    return replace(result, status="disagrees", detail=detail)


@np.errstate(all="ignore")
def log_likelihood(rows: LifeTable, shape: float, scale_hours: float) -> float:
    """Straight from the definition, so that it can judge between two solvers."""
    entry, exit_ = rows.entry_hours / scale_hours, rows.exit_hours / scale_hours
    log_hazard = np.log(shape / scale_hours) + (shape - 1) * np.log(exit_)
    before = ((rows.exit_hours - rows.window_hours) / scale_hours) ** shape
    in_window = np.log(-np.expm1(before - exit_**shape))
    failure = np.where(rows.window_hours > 0, in_window, log_hazard)
    return float(np.sum(rows.count * (rows.failed * failure - before + entry**shape)))
