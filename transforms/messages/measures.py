"""The three ways to measure a loss, and the words for each."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, final

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n

MeasureName = Literal["jobs", "cost", "downtime"]

TOTALS = {
    "reactive_jobs": "the reactive jobs",
    "reactive_cost": "the cost of reactive work",
    "reactive_downtime": "the unplanned downtime",
    "all_jobs": "all logged jobs",
    "all_cost": "all logged cost",
    "all_downtime": "all downtime",
}
_NOTABLE_SHARE = 0.25


@dataclass(frozen=True)
class Measure:
    name: MeasureName
    money: n.Money

    @property
    def total(self) -> str:
        return TOTALS[f"reactive_{self.name}"]

    @property
    def heading(self) -> str:
        titles = {"jobs": "Jobs", "cost": self.money.heading("Cost"), "downtime": "Downtime (h)"}
        return titles[self.name]

    def __call__(self, amount: float) -> str:
        if self.name == "jobs":
            return count_of(round(amount), "job")
        return self.money(amount, 3) if self.name == "cost" else n.logged_hours(amount)


@final
@dataclass(frozen=True)
class LargestEvent:
    """The largest single job or stop behind a figure."""

    asset_id: str
    day: date
    amount: float
    share: float

    @property
    def dominates(self) -> bool:
        return self.share >= 0.5

    def warning(self, measure: Measure, whole: str = "that") -> str:
        """Blank unless the figure would be much smaller without it."""
        if self.share < _NOTABLE_SHARE or measure.name == "jobs":
            return ""
        event = f"{'job' if measure.name == 'cost' else 'stop'} ({self.asset_id}, {n.day(self.day)}"
        part = "all" if self.share > 0.999 else n.percent(self.share)
        return f"One {event}, {measure(self.amount)}) makes up {part} of {whole}."
