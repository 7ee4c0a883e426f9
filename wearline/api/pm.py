"""PM policies, imperfect PM, linked replacement and due dates."""

from wearline.schemas.settings.pm import PmSettings
from wearline.transforms.pm.direct import PolicyRates, plan_pm, policy_rates
from wearline.transforms.pm.optimise.visits import largest_comi
from wearline.transforms.pm.plan import PmPlan
from wearline.transforms.pm.policies.imperfect_pm import imperfect_pm_reliability
from wearline.transforms.pm.policies.linked_simulator import (
    LinkedPart,
    LinkedResult,
    simulate_linked,
)
from wearline.transforms.pm.schedule.due_dates import next_pm_due

__all__ = [
    "LinkedPart",
    "LinkedResult",
    "PmPlan",
    "PmSettings",
    "PolicyRates",
    "imperfect_pm_reliability",
    "largest_comi",
    "next_pm_due",
    "plan_pm",
    "policy_rates",
    "simulate_linked",
]
