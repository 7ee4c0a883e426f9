"""PM policies, imperfect PM, linked replacement and due dates."""

from schemas.settings.pm import PmSettings
from transforms.pm.direct import PolicyRates, plan_pm, policy_rates
from transforms.pm.imperfect import imperfect_pm_reliability
from transforms.pm.plan import PmPlan
from transforms.pm.schedule import next_pm_due
from transforms.pm.simulator import LinkedPart, LinkedResult, simulate_linked
from transforms.pm.visits import largest_comi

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
