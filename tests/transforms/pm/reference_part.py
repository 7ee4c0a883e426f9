"""The part of the replacement reference case, and plans for it."""

from wearline import plan_pm

PART = {
    "component": "part",
    "weibull_shape": 3,
    "weibull_scale_hours": 1000,
    "planned_cost": 100,
    "failure_cost": 400,
    "response_hours": 4,
    "repair_hours": 1,
}


def plan_part(settings=None, previous=None, **changes):
    return plan_pm([PART | changes], settings, previous)


def chosen(settings=None, previous=None, **changes):
    return plan_part(settings, previous, **changes).policies.iloc[0]
