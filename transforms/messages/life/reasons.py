"""Say in plain words what each life model rests on."""

from collections.abc import Iterator
from math import isnan

import pandas as pd

from wearline.schemas.settings.life import LifeSettings
from wearline.transforms.life.models import PLAUSIBLE_SHAPES
from wearline.transforms.messages.life.evidence import Row, amount, counted, record_of
from wearline.transforms.messages.life.warnings import doubts_about, hidden_wear_out, plan_warning

# A mean life this many times the longest lifetime seen is called an extrapolation.
FAR_BEYOND = 3


def with_reasons(groups: pd.DataFrame, settings: LifeSettings) -> pd.DataFrame:
    """Add `reason` and `warning`. Checks whose columns are absent were not made."""
    reasons, warnings = [], []
    for row in groups.to_dict("records"):
        doubts = list(doubts_about(row, settings))
        sentences = [_model(row, settings), *_asides(row, settings)]
        if doubts:
            sentences.append(f"Treat with care: {_listed([short for short, _ in doubts])}.")
        reasons.append(" ".join(sentences))
        warnings.append(" ".join(long for _, long in doubts) or None)
    return groups.assign(
        reason=pd.Series(reasons, index=groups.index, dtype=object),
        warning=pd.Series(warnings, index=groups.index, dtype=object),
    )


def with_plan_doubts(groups: pd.DataFrame, settings: LifeSettings) -> pd.DataFrame:
    """Add `hidden_wear_out` and `plan_warning`, the doubts that the PM plan has to pass on."""
    doubted = groups[groups["warning"].notna()]
    words = pd.DataFrame(
        [(hidden_wear_out(row), plan_warning(row, settings)) for row in doubted.to_dict("records")],
        index=doubted.index,
        columns=["hidden_wear_out", "plan_warning"],
        dtype=object,
    )
    return groups.join(words)


def _listed(items: list[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def _unit(row: Row) -> str:
    return " h" if row.get("in_hours", True) else ""


def _model(row: Row, settings: LifeSettings) -> str:
    if row["basis"] == "none":
        return _no_model(row, settings)
    assumed = f"The shape {row['weibull_shape']:.3g} is assumed, not measured"
    if row["basis"] != "field":
        source = row["prior_source"]
        text = f"{source} gives a mean life of {amount(row['prior_mean_life_hours'])} h"
        if row["exposure_hours"] > 0 or row["failures"]:
            text += f"; with {record_of(row)} that becomes {amount(row['mean_life_hours'])} h"
        return f"{text}. {assumed if row['shape_assumed'] else 'It says nothing of wear-out'}."
    record = record_of(row).capitalize()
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
    least, most = PLAUSIBLE_SHAPES
    shape = " at the assumed shape" if least <= row["assumed_shape"] <= most else ""
    return (
        f"{record_of(row).capitalize()}: the mean life is above "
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
