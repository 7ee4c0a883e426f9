"""Why an option in `pm_candidates`, or a way of linking in `pm_linked`, was or was not chosen."""

import math
from enum import StrEnum

from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.pm.phrases import pct


class Verdict(StrEnum):
    CHOSEN = "Chosen."
    HELD = "Kept: the best is only slightly better."
    IN_USE = "In use today."
    BEATEN = "Another option does better."
    UNWATCHED = "Leaves a part with an untested life unwatched."
    BREAKS_MANDATE = "Breaks the mandated interval."
    MISSES_TARGET = "Misses the reliability target."
    STOPS_UNLOGGED_PM = "Stops a PM that may be what keeps failures rare."
    RISKS_MANDATE = "A service visit may not come before the mandated age."
    NEAR_RETIREMENT = "Falls too near the end of the useful life."
    NO_GAIN = "Does no better than running to failure."
    UNSURE = "The chance that it pays is too low."
    SMALL_GAIN = "Its saving is too small to act on."
    SLIGHTLY_BETTER = "Better, but by too little to change the plan."


class TooFewPartsWear(Finding):
    def sentence(self) -> str:
        return (
            "Fewer than two of its components are replaced whole and show wear-out, so nothing "
            "supports changing them together."
        )


class TooManyParts(Finding):
    most: int

    def sentence(self) -> str:
        return f"It has more than {self.most} components. Split it into smaller groups."


class OverGroupLimit(Finding):
    def sentence(self) -> str:
        return "Other groups have more failures. Raise `pm.max_linked_groups` to simulate it too."


class Linking(Finding):
    link_share: float

    def sentence(self) -> str:
        if math.isinf(self.link_share):
            return "Change each part by its own policy."
        if self.link_share == 0:
            return "Whenever one part is changed, change them all."
        return (
            "Whenever one part is changed, also change each other that is past "
            f"{self.link_share:.0%} of its interval (of its mean life, if it has none)."
        )


class LinkingSavesNothing(Finding):
    def sentence(self) -> str:
        return "Changing them together shows no clear saving."


class LinkingUnsure(Finding):
    def sentence(self) -> str:
        return "Changing them together may save money, but not for every likely Weibull shape."


class LinkingPays(Finding):
    saving_pct: float

    def sentence(self) -> str:
        return f"That saves {pct(self.saving_pct)}, and pays for every likely Weibull shape."
