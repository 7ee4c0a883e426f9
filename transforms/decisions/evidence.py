"""Whether the evidence has moved enough to raise a recommendation again."""

from dataclasses import dataclass

from wearline.schemas.settings.decisions import DecisionSettings
from wearline.transforms.messages.decisions import (
    AdviceChanged,
    CasesGrew,
    ConfidenceRose,
    GainGrew,
    IntervalMoved,
)
from wearline.transforms.messages.finding import Finding

_CONFIDENCE = ("low", "medium", "high")


@dataclass(frozen=True)
class Evidence:
    """What a recommendation says and rests on. None is unknown, and is never compared."""

    policy: str | None = None
    interval_hours: float | None = None
    gain_money_per_year: float | None = None
    gain_hours_per_year: float | None = None
    cases: int | None = None
    confidence: str | None = None


def what_moved(
    then: Evidence, now: Evidence, is_accepted: bool, settings: DecisionSettings
) -> Finding | None:
    """A weaker case is no reason to ask again. Nor is a surer one, once it has been accepted."""
    if then.policy and now.policy and then.policy != now.policy:
        return AdviceChanged()
    if then.interval_hours and now.interval_hours:
        shorter, longer = sorted((then.interval_hours, now.interval_hours))
        if longer >= shorter * (1 + settings.interval_change_pct / 100):
            return IntervalMoved(then.interval_hours, now.interval_hours)
    growth = 1 + settings.gain_change_pct / 100
    gains = (
        (then.gain_money_per_year, now.gain_money_per_year),
        (then.gain_hours_per_year, now.gain_hours_per_year),
    )
    # Money comes first, since it counts the hours too.
    gain = next(((old, new) for old, new in gains if old and old > 0 and new is not None), None)
    if gain and gain[1] >= gain[0] * growth:
        return GainGrew(gain[1] / gain[0])
    if not gain and then.cases and now.cases and now.cases >= then.cases * growth:
        return CasesGrew(then.cases, now.cases)
    if not is_accepted and then.confidence and now.confidence:
        is_surer = _CONFIDENCE.index(now.confidence) > _CONFIDENCE.index(then.confidence)
        return ConfidenceRose(then.confidence, now.confidence) if is_surer else None
    return None
