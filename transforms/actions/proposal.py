"""One recommended action, with what it rests on."""

from dataclasses import dataclass
from typing import Literal

from wearline.transforms.messages.actions.advice import Advice
from wearline.transforms.messages.measures import LargestEvent

Confidence = Literal["low", "medium", "high"]

MANY_CASES = 20


@dataclass(frozen=True)
class Proposal:
    kind: str
    advice: Advice
    asset_type: str | None = None
    component: str | None = None
    asset_id: str | None = None
    failure_mode: str | None = None
    topic: str | None = None
    """What tells it from the others of its kind, if its component and asset do not."""
    cases: int | None = None
    confidence: Confidence | None = None
    largest: LargestEvent | None = None
    policy: str | None = None
    interval_hours: float | None = None
    gain_money_per_year: float | None = None
    gain_hours_per_year: float | None = None
    gain_pct: float | None = None
    at_stake_share: float | None = None
    at_stake_of: str | None = None

    @property
    def key(self) -> str:
        """The same from run to run, so that a decision finds its action again."""
        subject = (self.asset_type, self.component, self.asset_id, self.failure_mode)
        parts = (self.kind, *subject, self.topic)
        return "/".join(part.replace("%", "%25").replace("/", "%2F") for part in parts if part)


def confidence_from(cases: int, least: int, largest: LargestEvent | None = None) -> Confidence:
    if cases < least or (largest and largest.dominates):
        return "low"
    return "high" if cases >= MANY_CASES else "medium"
