"""Say in plain words what each life model rests on, and what undermines it."""

from collections.abc import Iterator, Mapping
from math import isnan
from typing import Any

import pandas as pd

from schemas.settings.life import LifeSettings
from schemas.text import count_of

Row = Mapping[str, Any]

# Under this the test of fit has little power and is not well calibrated.
FIT_WARNING_FAILURES = 20
# A mean life this many times the longest lifetime seen is called an extrapolation.
FAR_BEYOND = 3


def with_reasons(groups: pd.DataFrame, settings: LifeSettings) -> pd.DataFrame:
    """Add `reason` and `warning`. Checks whose columns are absent were not made."""
    reasons, warnings = [], []
    for row in groups.to_dict("records"):
        doubts = list(_doubts(row, settings))
        sentences = [_model(row, settings), *_asides(row, settings)]
        if doubts:
            sentences.append(f"Treat with care: {_listed([short for short, _ in doubts])}.")
        reasons.append(" ".join(sentences))
        warnings.append(" ".join(long for _, long in doubts) or None)
    return groups.assign(
        reason=pd.Series(reasons, index=groups.index, dtype=object),
        warning=pd.Series(warnings, index=groups.index, dtype=object),
    )


def amount(value: float) -> str:
    return f"{value:,.0f}" if 100 <= value < 1e12 else f"{value:.3g}"


def counted(number: float, noun: str) -> str:
    """Weights can make a count fractional."""
    return count_of(int(number), noun) if number % 1 == 0 else f"{number:,g} {noun}s"


def _listed(items: list[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def _unit(row: Row) -> str:
    return " h" if row.get("in_hours", True) else ""


def _record(row: Row) -> str:
    failures = counted(row["failures"], "failure") if row["failures"] else "no failure"
    unit = "operating hours" if row.get("in_hours", True) else "units of running time"
    return f"{failures} in {amount(row['exposure_hours'])} {unit}"


def _model(row: Row, settings: LifeSettings) -> str:
    if row["basis"] == "none":
        return _no_model(row, settings)
    assumed = f"The shape {row['weibull_shape']:.3g} is assumed, not measured"
    if row["basis"] != "field":
        source = row["prior_source"]
        text = f"{source} gives a mean life of {amount(row['prior_mean_life_hours'])} h"
        if row["exposure_hours"] > 0 or row["failures"]:
            text += f"; with {_record(row)} that becomes {amount(row['mean_life_hours'])} h"
        return f"{text}. {assumed if row['shape_assumed'] else 'It says nothing of wear-out'}."
    record = _record(row).capitalize()
    if row["shape_assumed"]:
        origin = "ages at failure" if row["fitted_failures"] else "failure rate, as no age is known"
        return f"{record}. {assumed}; the scale is from the {origin}."
    if row["distribution"] == "exponential":
        return f"{record}. {_why_exponential(row, settings)}"
    course = "rises with age" if row["weibull_shape"] > 1 else "falls with age (early failures)"
    return f"{record}. The failure rate {course}: {_shape(row, settings)}."


def _no_model(row: Row, settings: LifeSettings) -> str:
    if row.get("is_assembly"):
        return (
            "An assembly, known only as the `parent` of other components: "
            "their own models describe it."
        )
    cure = "A parts list or experts' estimates would give a first model."
    if row["failures"]:
        return f"{counted(row['failures'], 'failure')}, but no operating time to count. {cure}"
    if isnan(row["mean_life_lower_hours"]):
        return f"No failure and no operating time on record. {cure}"
    shape = "" if isnan(row["assumed_shape"]) else " at the assumed shape"
    return (
        f"{_record(row).capitalize()}: the mean life is above "
        f"{amount(row['mean_life_lower_hours'])}{_unit(row)}{shape}, with "
        f"{settings.one_sided_confidence * 100:g}% confidence. {cure}"
    )


def _shape(row: Row, settings: LifeSettings) -> str:
    lower, upper = row["weibull_shape_lower"], row["weibull_shape_upper"]
    span = f"at most {upper:.2f}" if isnan(lower) else f"{lower:.2f} to {upper:.2f}"
    return f"Weibull shape {row['weibull_shape']:.2f} ({span}, {settings.confidence * 100:g}%)"


def _why_exponential(row: Row, settings: LifeSettings) -> str:
    steady = "so a constant failure rate is used"
    least = settings.min_failures
    if row["failures"] < least:
        return f"It takes {least} to judge wear-out, {steady}; its bounds are wide."
    if row["fitted_failures"] < least:
        text = f"Judging wear-out takes {least} at a known age, against {row['fitted_failures']:g}"
        text += f" here, {steady}."
        if not row["unknown_age_failures"]:
            return text
        if row["minimal"]:
            return (
                f"{text} A minimal repair does not reset the age: give each asset's "
                "`in_service_at` in the assets register, or log its last overhaul."
            )
        return f"{text} A log that reaches back to each last renewal would give the ages."
    if isnan(row["weibull_shape"]):
        return f"No finite Weibull fit exists for these ages, {steady}."
    return f"The data do not show that age matters: {_shape(row, settings)}, {steady}."


def _asides(row: Row, settings: LifeSettings) -> Iterator[str]:
    unknown = row["unknown_age_failures"]
    instant = row["failures"] - row["fitted_failures"] - unknown
    if unknown and row["fitted_failures"] >= settings.min_failures:
        yield f"The shape leaves out {counted(unknown, 'failure')} at an unknown age."
    if instant > 1e-9:
        yield (
            f"The rate counts {counted(instant, 'failure')} after no running time; "
            "the shape does not."
        )
    if row["basis"] == "field" and row["mean_life_hours"] > FAR_BEYOND * row["longest_hours"]:
        unit = _unit(row)
        text = (
            f"No lifetime was followed past {amount(row['longest_hours'])}{unit}, "
            "so the mean life is an extrapolation"
        )
        if row["distribution"] == "exponential" and row["free_b10_hours"] < row["b10_lower_hours"]:
            text += (
                f"; by the Weibull, B10 would be {amount(row['free_b10_hours'])}{unit}, "
                f"not {amount(row['b10_hours'])}"
            )
        yield f"{text}."
    if row.get("improvement_basis") == "field":
        yield (
            f"The log shows that a PM takes off {row['improvement_factor']:.0%} of the age gained "
            f"since the last ({row['improvement_lower']:.0%} to {row['improvement_upper']:.0%})."
        )
    if isinstance(row.get("prior_remark"), str):
        yield row["prior_remark"]


def _doubts(row: Row, settings: LifeSettings) -> Iterator[tuple[str, str]]:
    """Each as a short phrase and in full."""
    yield from _trend_doubts(row)
    yield from _asset_doubts(row)
    if (
        row["distribution"] is not None
        and row["fitted_failures"] >= FIT_WARNING_FAILURES
        and row["fit_p_value"] < settings.warning_significance
    ):
        yield (
            "one Weibull fits poorly",
            "One Weibull curve does not describe these lives well. They may mix failure modes, "
            "or repeat visits with new faults; splitting the component may help.",
        )
    if row["shape_assumed"] and row["fitted_failures"] >= settings.min_failures:
        lower, upper = row["free_shape_lower"], row["free_shape_upper"]
        if row["assumed_shape"] < lower or row["assumed_shape"] > upper:
            side = f"above {lower:.2f}" if row["assumed_shape"] < lower else f"below {upper:.2f}"
            yield (
                "the data contradict the assumed shape",
                f"The failures put the shape {side}, not at {row['assumed_shape']:g}. "
                "Clear `assumed_shape` to fit it.",
            )
    if row["minimal"] and row["assumed_shape"] > 0 and row["failures"] and not row["shape_assumed"]:
        yield (
            "the assumed shape could not be used",
            "The assumed shape is not used, because no failure has a known age. "
            "Give each asset's `in_service_at`.",
        )
    if row["prior_conflict"] and row["basis"] != "field":
        yield (
            "the field data contradict the prior",
            f"The log has {_record(row)}, which a mean life of "
            f"{amount(row['prior_mean_life_hours'])} h makes very unlikely. "
            "Check the parts list or the estimates.",
        )
    if row["engine_lost"]:
        yield (
            f"{settings.engine} found no fit",
            f"{settings.engine} did not find the maximum of the likelihood, "
            "so the batched solver's estimate is shown.",
        )


def _trend_doubts(row: Row) -> Iterator[tuple[str, str]]:
    if not row.get("trend_undermines_fit"):
        return
    worse = row["trend_trend"] == "worsening"
    text = f"There is a trend: failures are becoming {'more' if worse else 'less'} frequent"
    if row["distribution"] == "weibull":
        text += " at any given age"
    else:
        text += f" (Laplace U {row['trend_laplace_u']:.1f})"
    text += f", so the model {'under' if worse else 'over'}states today's rate."
    if row["trend_explains_shape"]:
        text += " The trend explains the shape better than ageing does."
    if worse and not row["minimal"]:
        text += " If repairs do not renew it, set `repair` to `minimal`."
    yield f"there is {'a worsening' if worse else 'an improving'} trend", text


def _asset_doubts(row: Row) -> Iterator[tuple[str, str]]:
    if row.get("bad_assets"):
        verb = "fails" if row["bad_assets"] == 1 else "fail"
        text = f"{row['bad_asset_names']} {verb} far more often than the rest of the type."
        if row["bad_assets_explain_shape"]:
            without = row["shape_without"]
            left = "too few failures are left" if isnan(without) else f"the shape is {without:.2f}"
            text += f" That explains the shape better than ageing does: among the rest, {left}."
        yield f"unlike assets are pooled ({row['bad_asset_names']})", text
    elif row.get("assets_differ"):
        yield (
            "unlike assets are pooled",
            "The assets differ more than chance allows, which pulls the shape down. "
            "Split the asset type by duty, site or make.",
        )
    if row.get("unknown_age_verdict", 0) < 0:
        yield (
            "the curve describes only assets that have failed before",
            "Parts that were already in place when the log began fail far less often than the "
            "Weibull predicts, so it describes only assets that have failed before. The mean life "
            "shown is all operating hours over all failures. If some assets joined or left while "
            "the log ran, give their `in_service_at` and `retired_at`.",
        )
    elif row.get("unknown_age_verdict", 0) > 0:
        yield (
            "the original parts fail sooner than the curve says",
            "Parts that were already in place when the log began fail far more often than the "
            "Weibull predicts; their replacements may be of another kind.",
        )
