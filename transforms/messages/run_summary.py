"""What the terminal says about a recommendation after a run."""

from wearline.transforms.messages import numbers
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.labels import change_words, subject


class WhyAct(Finding):
    """What an action gains, and what that rests on."""

    kind: str
    gain_hours_per_year: float | None
    gain_money_per_year: float | None
    evidence: str | None
    confidence: str | None
    money: numbers.Money

    def sentence(self) -> str:
        hours, saving = self.gain_hours_per_year or 0, self.gain_money_per_year or 0
        gains = [f"{numbers.hours(hours, 2)} of downtime"] * (hours > 0)
        gains += [self.money(saving) + ("" if self.money.currency else " in cost")] * (saving > 0)
        # Only a PM plan is costed whole; any other gain needs the change to work in full.
        saves = "It saves about" if self.kind == "pm" else "It could save up to"
        parts = [
            gains and f"{saves} {' and '.join(gains)} a year.",
            self.evidence,
            self.confidence and f"Confidence is {self.confidence}.",
        ]
        return " ".join(str(part) for part in parts if part)


class RecommendationChanged(Finding):
    """A row of `changes`."""

    asset_type: str
    component: str
    subject: str
    old_value: str | None
    new_value: str | None
    cause: str | None

    def sentence(self) -> str:
        name = subject(self.asset_type, self.component)
        old, new = change_words(self.old_value), change_words(self.new_value)
        what = "interval" if self.subject == "interval" else "plan"
        return f'{name}: the {what} changed from "{old}" to "{new}". {self.cause or ""}'.strip()
