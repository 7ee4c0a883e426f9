"""Each recommendation in plain words: why it was made, and what it assumes."""

import math
from collections.abc import Iterator
from typing import Any

from wearline.schemas.settings.pm import PmSettings

# One row of the policies joined to its inputs, with a column as an attribute.
Row = Any

_PRIORS = {"parts_count": "a parts count", "expert_pool": "experts' estimates"}
_MUCH_MORE_DOWNTIME = 0.02
_ROUTINE_PMS = 3


def hours(value: float) -> str:
    """A time to three significant digits, or whole where it is a round figure already."""
    if value != round(value):
        value = float(f"{value:.3g}")
    return f"{value:,.0f} h" if value >= 100 else f"{value:g} h"


def percent(value: float) -> str:
    if 99 < value <= 100:
        return "99%"
    return f"{value:,.0f}%" if abs(value) >= 9.5 else f"{value:.1f}%"


def reason(row: Row, settings: PmSettings) -> str:
    """Why the policy was chosen, and what to make of the PM in use."""
    return " ".join(filter(None, [_why(row, settings), _today(row)]))


def warning(row: Row, settings: PmSettings) -> str | None:
    """What the recommendation assumes or cannot do."""
    parts = [*_target_warnings(row, settings), *_assumptions(row, settings), *_slips(row, settings)]
    return " ".join(filter(None, [row.plan_warning, *parts])) or None


def _why(row: Row, settings: PmSettings) -> str:
    match row.decided_by:
        case "saving":
            return f"{_wear(row)} {_work(row)} {_saving(row)}{_caution(row)}"
        case "mandate":
            rule = f"A rule allows at most {hours(row.mandated_interval_hours)} between PMs."
            unshown = "The log shows no wear-out, so no saving is claimed."
            return f"{rule} {_work(row)} {_saving(row) if row.wear_out else unshown}"
        case "reliability_target":
            return (
                f"The target of a {row.reliability_target * 100:g}% chance of lasting from one PM "
                f"to the next sets the interval. {_work(row)} {_saving(row)}"
            )
        case "saving_uncertain":
            return (
                f"{_wear(row)} PM would pay at the best estimate but not across the bounds of the "
                "fit, so run it to failure until more failures narrow them."
            )
        case "saving_too_small":
            return f"{_wear(row)} {_too_small(row, settings)}"
        case "prior_only":
            return (
                f"Its life rests on {_PRIORS[row.basis]}, which cannot show wear-out. Inspect it "
                f"every {hours(row.interval_hours)}, the longest step within its expected life, "
                "until the log has enough failures. No saving is claimed."
            )
        case "no_evidence" if row.basis == "field":
            return _cannot_tell(row)
        case "no_evidence" if row.is_assembly:
            return "No failure is logged against it as a whole; its parts have their own policies."
        case "no_evidence":
            return (
                "It has no failure on record and no prior, so nothing supports a PM interval. "
                "A parts list or an expert's estimate would give it a provisional inspection."
            )
        case "doubtful_wear_out" if row.hidden_wear_out:
            return f"The fit as it stands supports no PM. {row.hidden_wear_out}"
        case "doubtful_wear_out" if row.shape_assumed:
            return (
                f"The failures contradict the assumed shape {row.weibull_shape:.3g} and show no "
                "wear-out, so no PM is based on it. Clear assumed_shape."
            )
        case "doubtful_wear_out":
            return (
                f"The fit's shape is {row.weibull_shape:.2g}, but something other than age may "
                "explain that (see the life model's warning), so no PM is based on it."
            )
    return _no_wear(row)


def _shape(row: Row) -> str:
    if row.shape_assumed:
        return f"assumed shape {row.weibull_shape:.3g}"
    text = f"shape {row.weibull_shape:.2f}"
    if not row.weibull_shape_lower < row.weibull_shape_upper:
        return text
    return f"{text}, bounds {row.weibull_shape_lower:.2f} to {row.weibull_shape_upper:.2f}"


def _wear(row: Row) -> str:
    return f"It wears out ({_shape(row)})."


def _no_wear(row: Row) -> str:
    if row.weibull_shape_upper < 1 or (row.shape_assumed and row.weibull_shape < 1):
        return (
            f"Its failures come soonest after a repair ({_shape(row)}), so early replacement would "
            "gain nothing. Run it to failure, and look at repeat repairs and the worst assets."
        )
    return (
        f"Its failures are not shown to rise with age ({_shape(row)}), so early replacement has "
        "nothing to gain. Run it to failure."
    )


def _cannot_tell(row: Row) -> str:
    counted = "The failures" if math.isnan(row.failures) else f"{row.failures:,.0f} failures"
    counted = "One failure" if row.failures == 1 else counted
    shape = "" if math.isnan(row.weibull_shape) else f" ({_shape(row)})"
    cure = "give an assumed_shape if one is known"
    if row.repair == "minimal" and math.isnan(row.oldest_age_hours):
        cure = "give each asset's in_service_at, without which no age is known"
    return (
        f"{counted} on record cannot show whether it wears out{shape}, so no PM is based on "
        f"that. Run it to failure, or {cure}."
    )


def _too_small(row: Row, settings: PmSettings) -> str:
    if row.is_held:
        return "PM would save too little to be worth changing the plan."
    measure = "downtime" if row.objective == "availability" else "cost"
    span = "" if math.isnan(row.useful_life_hours) else " within its useful life"
    return (
        f"But no PM{span} saves {settings.min_saving_pct:g}% of the {measure} of running to "
        "failure, so run it to failure."
    )


def _work(row: Row) -> str:
    interval = hours(row.interval_hours)
    if row.policy == "first_call_after":
        if not math.isnan(row.mandated_interval_hours):
            interval += f", and by the mandated {hours(row.mandated_interval_hours)} at the latest"
        return (
            f"Replace it at the first call after an age of {interval}: calls for other reasons "
            f"should come about every {hours(row.call_interval_hours)}, so it needs no trip."
        )
    work = f"Replace it at an age of {interval}"
    if row.policy == "periodic":
        work = f"Do its PM every {interval}"
    if math.isnan(row.visit_interval_hours):
        return f"{work}."
    return f"{work}, on the shared visits every {hours(row.visit_interval_hours)}."


def _saving(row: Row) -> str:
    measure = "downtime" if row.objective == "availability" else "cost"
    if math.isnan(row.saving_pct):
        return ""
    if row.saving_pct < 0:
        return f"That adds {percent(-row.saving_pct)} to the {measure} of running to failure."
    text = f"That saves {percent(row.saving_pct)} of the {measure} of running to failure"
    if row.saving_lower_pct < -1e-6:
        return f"{text}, though not at every bound of the fit."
    if row.saving_lower_pct == row.saving_pct:
        return f"{text}."
    return f"{text}, and at least {percent(abs(row.saving_lower_pct))} across the fit's bounds."


def _caution(row: Row) -> str:
    if not row.cautious_hours > 1.1 * row.optimum_hours:
        return ""
    return (
        f" The best estimate alone would give {hours(row.optimum_hours)}, but the saving there "
        "does not hold across the bounds."
    )


def _today(row: Row) -> str:
    if row.current_verdict is None:
        return _unstated_pm(row)
    today = f"Today's PM every {hours(row.current_interval_hours)}"
    gain = ""
    if row.saving_vs_current_pct > 0:
        gain = f"; the change saves {percent(row.saving_vs_current_pct)}"
    if row.current_interval_hours > row.mandated_interval_hours:
        return f"{today} breaks the mandated interval."
    if row.current_interval_hours > row.limit_hours:
        return f"{today} misses the reliability target."
    if row.current_verdict == "unproven" and row.renews_others:
        return f"{today} also renews other parts, which is not counted here, so keep it."
    if row.current_verdict in ("too_often", "change_policy") and row.current_saving_pct < 0:
        return f"{today} is not earning its cost{gain}."
    return {
        "about_right": f"{today} is about right, and can stay.",
        "too_often": f"{today} is more often than pays{gain}.",
        "too_rare": f"{today} is too rare{gain}.",
        "change_policy": f"{today} does less well{gain}.",
        "not_earning": f"{today} is not earning its cost, even at the bounds of the fit.",
        "unproven": (
            f"{today} is not shown to be earning its cost, but a PM that works also hides "
            "wear-out: lengthen it in steps instead of dropping it."
        ),
    }[row.current_verdict]


def _unstated_pm(row: Row) -> str:
    if row.policy not in ("run_to_failure", "inspect") or not row.preventive_events >= _ROUTINE_PMS:
        return ""
    return (
        f"This is no verdict on the {row.preventive_events:,.0f} PMs in the log, and a PM that "
        "works also hides wear-out: keep it, and give current_interval_hours to have it judged."
    )


def _target_warnings(row: Row, settings: PmSettings) -> Iterator[str]:
    if not row.target_missed:
        return
    target = f"The reliability target of {row.reliability_target * 100:g}%"
    if row.wear_out:
        yield (
            f"{target} is out of reach, even with PM every "
            f"{hours(settings.shortest_interval_hours)}; the plan leaves it aside."
        )
    else:
        yield f"{target} is out of PM's reach, as no wear-out is shown; it needs a better part."


def _slips(row: Row, settings: PmSettings) -> Iterator[str]:
    """Register values that give a plan which no planner would mean."""
    for name in ("mandated_interval_hours", "current_interval_hours"):
        if getattr(row, name) < settings.shortest_interval_hours:
            yield f"{name} is only {hours(getattr(row, name))}: check that it is in hours."
    before, after = row.downtime_fraction_before, row.downtime_fraction_after
    if row.decided_by == "saving" and after > before + _MUCH_MORE_DOWNTIME:
        yield (
            f"The plan raises its downtime from {percent(100 * before)} to {percent(100 * after)} "
            "of the time. Check planned_hours, and that planned_cost covers the lost production."
        )


def _assumptions(row: Row, settings: PmSettings) -> Iterator[str]:
    if row.costs_assumed and row.objective == "cost" and row.wear_out:
        half, double = (
            "no PM" if math.isnan(value) else hours(value)
            for value in (row.interval_at_half_ratio_hours, row.interval_at_double_ratio_hours)
        )
        yield (
            f"A failure is assumed to cost {row.cost_ratio:g} times a PM. At half that the best is "
            f"{half}, and at double {double}. Give planned_cost and failure_cost to settle it."
        )
        if row.lost_production_per_year > 0:
            lost = float(f"{row.lost_production_per_year:.2g}")
            yield (
                f"Do not adopt it before then: the downtime that it adds costs {lost:,.0f} a year "
                "in lost production, which that ratio leaves out."
            )
        if row.visit_cost > row.visit_units:
            yield "Until then the visit cost is left out."
    elif row.costs_assumed and row.objective == "cost" and row.current_verdict == "not_earning":
        yield f"A failure is assumed to cost {row.cost_ratio:g} times a PM."
    if not row.wear_out:
        return
    if row.objective != settings.objective:
        yield "It is planned on cost: give repair_hours and planned_hours to plan on availability."
    if row.repair == "minimal":
        yield from _minimal_repair_assumptions(row)
    if row.interval_hours > 1.1 * row.oldest_age_hours:
        yield f"The interval is beyond the oldest age in the log, {hours(row.oldest_age_hours)}."
    if row.interval_hours <= row.floor_hours * 1.001 and row.decided_by == "saving":
        yield "PM costs next to nothing here, so the interval is just the shortest that is tried."


def _minimal_repair_assumptions(row: Row) -> Iterator[str]:
    span = hours(row.baseline_hours)
    if row.improvement_basis == "default":
        yield "A PM is assumed to leave it as good as new; give improvement_factor if it does not."
    if math.isnan(row.useful_life_hours):
        yield f"With no useful_life_hours given, running to failure is costed over {span}."
    if row.baseline_hours > 2 * row.oldest_age_hours:
        yield (
            f"The cost of running to failure extends the fit to {span}; the log has seen ages up "
            f"to {hours(row.oldest_age_hours)}."
        )
    if row.claimed_hours < row.baseline_hours:
        yield f"So the gains a year are counted over its first {hours(row.claimed_hours)} only."
