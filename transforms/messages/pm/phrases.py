"""Words that several of the plan's sentences share."""

from wearline.transforms.messages import numbers as n


def hours(value: float) -> str:
    """To three digits, but a whole figure, which the user gave, stays as it is."""
    return f"{n.count(value) if float(value).is_integer() else n.figure(value)} h"


def pct(value_pct: float) -> str:
    return n.percent(value_pct / 100)


def work(policy: str, interval_hours: float) -> str:
    """The instruction for a policy, without its full stop."""
    if policy == "run_to_failure":
        return "Run it to failure"
    return {
        "age_replacement": "Replace it at an age of {}",
        "first_call_after": "Replace it at the first service visit after an age of {}",
        "periodic": "Do its PM every {}",
        "inspect": "Inspect it every {}",
    }[policy].format(hours(interval_hours))
