"""Plain words for the identifiers in the marts."""

from wearline.schemas.terms import DEFAULT_ASSET_TYPE, DEFAULT_COMPONENT
from wearline.transforms.messages import numbers

MODES = {
    "reset_okay": "Alarm, then a reset",
    "cannot_justify": "No fault found",
    "false_alarm": "False alarm",
    "assisted_repair": "Repair, alarm was right",
    "misled_repair": "Repair, alarm misled",
    "manual_repair": "Repair, no alarm",
    "unknown": "The log does not say",
}
POLICIES = {
    "run_to_failure": "Run to failure",
    "age_replacement": "Replace at a set age",
    "first_call_after": "Replace at the first service visit after",
    "periodic": "Periodic PM",
    "inspect": "Inspect (provisional)",
}
BASES = {
    "field": "The log",
    "parts_count": "Parts list",
    "expert_pool": "Experts' estimates",
    "none": "No evidence yet",
}
RETURNS = {
    "remove_false_alarms": "Stop false alarms",
    "remove_wrong_indications": "End misleading alarms",
    "shorten_reset_wait": "Reset alarms sooner",
    "shorten_diagnosis": "Find faults faster",
    "meet_allocated_mttr": "Repair within the allowed time",
    "adopt_pm_plan": "Adopt the PM plan",
}
METHODS = {
    "failure_rate": "Failure rate",
    "trade_off": "Design scores",
    "fuzzy": "Fuzzy scores",
    "time_characteristic": "Common time and scores",
}
GROUNDS = {
    "saving": "PM pays",
    "mandate": "A rule requires it",
    "reliability_target": "To meet the reliability target",
    "current_pm": "Today's PM is kept",
    "no_wear_out": "No wear-out is shown",
    "doubtful_wear_out": "Wear-out is in doubt",
    "saving_too_small": "PM would save too little",
    "saving_uncertain": "The saving is too uncertain",
    "prior_only": "Too few failures to judge",
    "no_evidence": "Too little evidence",
}
VERDICTS = {
    "about_right": "About right",
    "too_often": "Too often",
    "too_rare": "Too seldom",
    "change_policy": "Change the approach",
    "not_earning": "Not earning its cost",
    "unproven": "The log cannot tell",
}
PM_EFFECTS = {
    "failures_fall": "Failures fall after it",
    "failures_rise": "Failures rise after it",
    "no_fall": "No clear fall in failures",
    "too_few": "Too little evidence",
    "too_frequent": "Done too often to test",
    "seasonal": "Cannot be told from the season",
}
_FAILURE_MODES = {
    "structural": "cracked, worn or broken",
    "electrical": "electrical fault",
    "fails_to_function": "does not work",
    "spurious_stop": "stops by itself",
    "erratic_output": "unsteady output",
}
_PLAN_PHRASES = {
    "run_to_failure": "run to failure",
    "age_replacement": "replace at ",
    "first_call_after": "replace at the first service visit after ",
    "periodic": "PM every ",
    "inspect": "inspect every ",
}
_OTHERS = {
    "whole_log": "Whole log",
    "last_12_months": "Last 12 months",
    "previous_12_months": "The 12 before",
    "overdue": "Overdue",
    "planned": "Planned",
    "at_next_call": "At the next service visit",
}
_LABELS = _OTHERS | MODES | POLICIES | BASES | RETURNS | METHODS | GROUNDS | VERDICTS | PM_EFFECTS

# Columns of the marts that hold one of the identifiers above.
CODED_COLUMNS = frozenset(
    {"outage_mode", "policy", "basis", "action", "method", "decided_by", "current_verdict"}
    | {"period", "status", "verdict"}
)

_UNITS = (("_hours_per_year", " (h a year)"), ("_per_year", " a year"), ("_per_hour", " an hour"),
          ("_hours", " (h)"), ("_pct", " (%)"))  # fmt: skip
_SPELLINGS = {"mtbf": "MTBF", "mttr": "MTTR", "pm": "PM", "pms": "PMs", "comi": "CoMI", "id": "ID",
              "b10": "B10", "weibull": "Weibull"}  # fmt: skip


def label(identifier: str) -> str:
    """Words for one of our identifiers. Anything else, such as a scenario's name, is kept."""
    return _LABELS.get(identifier, identifier)


def failure_mode_words(failure_mode: str) -> str:
    return _FAILURE_MODES.get(failure_mode, failure_mode.replace("_", " "))


def instruction(policy: str, interval_hours: float | None) -> str:
    """A policy and its interval as a planner would say them."""
    phrase = capital(_PLAN_PHRASES.get(policy, f"{label(policy)}, "))
    if policy == "run_to_failure":
        return phrase
    return phrase + numbers.hours(interval_hours) + (" for now" if policy == "inspect" else "")


def change_words(value: str | None) -> str:
    """A value in `changes`, such as "age_replacement at 500 h", in plain words."""
    policy, at, interval = (value or "nothing").partition(" at ")
    return f"{_PLAN_PHRASES.get(policy, policy + at)}{interval}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def spaced(identifier: str) -> str:
    return capital(identifier.replace("_", " "))


def heading(column: str) -> str:
    """A mart's column as a heading with its unit: `mttr_hours` is "MTTR (h)"."""
    ending, unit = next((pair for pair in _UNITS if column.endswith(pair[0])), ("", ""))
    words = column.removesuffix(ending).split("_")
    return capital(" ".join(_SPELLINGS.get(word, word) for word in words)) + unit


def subject(asset_type: str, component: str) -> str:
    """A life group's name, without the placeholders that stand for no type or no component."""
    name = f"type {asset_type}" if asset_type.isdecimal() else asset_type
    names = [name] * (asset_type != DEFAULT_ASSET_TYPE)
    names += [component] * (component != DEFAULT_COMPONENT)
    return capital(", ".join(names)) or "All assets"
