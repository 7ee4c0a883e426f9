"""Phrases that the reasons and the warnings share."""

from wearline.schemas.text import count_of
from wearline.transforms.life.model_facts import ModelFacts
from wearline.transforms.messages import numbers as n


def counted(number: float, noun: str) -> str:
    """Weights can make a count fractional."""
    return count_of(int(number), noun) if number % 1 == 0 else f"{n.amount(number)} {noun}s"


def age(model: ModelFacts, value: float) -> str:
    """A life table's ages may be in any unit."""
    return n.amount(value) + " h" * model.in_hours


def record_of(model: ModelFacts) -> str:
    failures = counted(model.failures, "failure") if model.failures else "no failure"
    unit = "operating hours" if model.in_hours else "units of running time"
    return f"{failures} in {n.amount(model.exposure_hours)} {unit}"
