"""One component's recommendation, with the facts from which its reason and warnings are worded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import pandas as pd


@dataclass(frozen=True, slots=True)
class PmAdvice:
    """`pm_policies`, `pm_inputs` and `life_models` describe most fields. Unknown is NaN."""

    policy: str
    decided_by: str
    objective: str
    is_held: bool
    interval_hours: float
    visit_interval_hours: float
    call_interval_hours: float
    chance_pm_pays: float
    saving_pct: float
    saving_lower_pct: float
    downtime_fraction_before: float
    downtime_fraction_after: float

    basis: str
    distribution: str
    repair: str
    improvement_basis: str
    failures: float
    preventive_events: float
    is_assembly: bool
    is_mixed: bool
    shape_assumed: bool
    weibull_shape: float
    planning_shape: float
    planning_shape_lower: float
    planning_shape_upper: float
    is_weibull: bool
    wear_out: bool
    """A rising failure rate is likely enough for PM to be weighed."""
    wear_out_shown: bool
    """It is beyond doubt."""
    hidden_wear_out: str
    plan_warning: str
    assets_apart: Sequence[str]
    oldest_age_hours: float

    current_interval_hours: float
    current_verdict: str | None
    current_saving_pct: float
    """What today's PM saves against running to failure."""
    saving_vs_current_pct: float
    renews_others: bool
    pm_unseen: bool
    """Today's PM is missing from the log, and may be what keeps failures rare."""
    pms_inferred: bool
    pm_renews_nothing: bool

    mandated_interval_hours: float
    reliability_target: float
    target_missed: bool
    useful_life_hours: float
    limit_hours: float
    floor_hours: float
    baseline_hours: float
    """Under minimal repair, the span over which running to failure is costed."""
    claimed_hours: float
    """The part of that span over which gains are counted."""

    costs_assumed: bool
    cost_ratio: float
    visit_cost: float
    visit_units: float
    interval_at_half_ratio_hours: float
    interval_at_double_ratio_hours: float
    lost_production_per_year: float

    @classmethod
    def rows(cls, table: pd.DataFrame) -> Iterator["PmAdvice"]:
        return map(cls, *(table[field.name].tolist() for field in fields(cls)))
