"""Why a recommendation differs from the last run's."""

from math import isnan

from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.pm.phrases import hours

COMPONENT_NEW, COMPONENT_GONE = "The component is new.", "The component is gone."
CAUSE_UNKNOWN = "The ages in the log, a duration or a setting changed."
_INPUTS = {
    "basis": "The basis",
    "objective": "The objective",
    "failures": "Failures on record",
    "weibull_shape": "The Weibull shape",
    "weibull_scale_hours": "The Weibull scale",
    "planned_cost": "The cost of a PM",
    "failure_cost": "The cost of a failure",
    "visit_cost": "The cost of a visit",
    "cost_ratio": "The assumed cost of a failure over that of a PM",
    "improvement_factor": "The improvement factor",
    "mandated_interval_hours": "The mandated interval",
    "useful_life_hours": "The useful life",
    "reliability_target": "The reliability target",
    "call_interval_hours": "The time between service visits for other reasons",
    "visit_interval_hours": "The time between shared visits",
}
GROUNDS = {
    "mandate": "The mandated interval sets the plan.",
    "reliability_target": "The reliability target sets the interval.",
    "current_pm": "The register states a PM that the log does not hold, so it is kept.",
    "saving_uncertain": "The chance that PM pays is now too low.",
    "saving_too_small": "PM no longer saves enough.",
    "doubtful_wear_out": "Something other than age may explain the failures.",
    "no_evidence": "The log cannot show whether it wears out.",
    "no_wear_out": "The log does not show wear-out.",
    "prior_only": "The inspection follows the expected life and the type's other work.",
}


class InputMoved(Finding):
    column: str
    before: float | str
    now: float | str

    def sentence(self) -> str:
        before, now = self._value(self.before), self._value(self.now)
        return f"{_INPUTS[self.column]} went from {before} to {now}."

    def _value(self, value: float | str) -> str:
        if isinstance(value, str):
            return value
        if isnan(value):
            return "none" if self.column.endswith("_hours") else "unknown"
        return hours(value) if self.column.endswith("_hours") else n.amount(value)


def plan_in_short(policy: str, interval_hours: float) -> str:
    return policy if isnan(interval_hours) else f"{policy} at {hours(interval_hours)}"


def intervals_apart(before: float, now: float) -> tuple[str, str]:
    """With enough digits to differ."""
    if hours(before) == hours(now):
        return f"{before:,.2f} h", f"{now:,.2f} h"
    return hours(before), hours(now)
