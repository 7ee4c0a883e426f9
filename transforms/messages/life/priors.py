"""Where a prior mean life comes from, and which entries of the registers could not be used."""

from typing import ClassVar

from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.finding import Finding


class PartsCountSource(Finding):
    part_types: int
    rated_by_experts: int

    def sentence(self) -> str:
        experts = f" ({self.rated_by_experts} rated by experts)" if self.rated_by_experts else ""
        return f"A parts count over {count_of(self.part_types, 'part type')}{experts}"


class ExpertSource(Finding):
    pool: str
    experts: int
    lowest_hours: float
    highest_hours: float
    weights_assumed: bool

    def sentence(self) -> str:
        if self.experts == 1:
            return "One expert's estimate"
        span = f"{n.amount(self.lowest_hours)} to {n.amount(self.highest_hours)} h"
        filled = "; a blank quality was filled in" * self.weights_assumed
        return f"The {self.pool} pool of {count_of(self.experts, 'expert')} ({span}{filled})"


class PartsListUnused(Finding):
    unrated_parts: list[str]
    rate_of_the_rest: float

    def sentence(self) -> str:
        text = f"The parts list is not used, as it has no rate for {some_of(self.unrated_parts)}"
        if self.rate_of_the_rest > 0:
            longest = n.amount(1 / self.rate_of_the_rest)
            text += f" (the rated parts alone cap the mean life at {longest} h)"
        return f"{text}. Fill that in, or add experts' estimates with that `part_type`."


class PriorNote(Finding):
    topic: ClassVar[str] = "priors"


class PartsListsIncomplete(PriorNote):
    lists: int

    def sentence(self) -> str:
        return (
            f"{count_of(self.lists, 'parts list')} could not be used, because a part has a blank "
            "or zero rate. Fill it in, or add experts' estimates with that `part_type`."
        )


class ExpertsHaveNoWeight(PriorNote):
    components: list[str]

    def sentence(self) -> str:
        return (
            f"Every expert on {some_of(self.components)} has a `quality_pct` of 0, so their "
            "estimates are not used. Raise it, or leave it blank for equal weights."
        )


class EstimatedPartsNotListed(PriorNote):
    parts: list[str]

    def sentence(self) -> str:
        return (
            f"Experts estimated {some_of(self.parts)}, which the component's parts list does not "
            "have. Correct `part_type`, or clear it for the whole component."
        )
