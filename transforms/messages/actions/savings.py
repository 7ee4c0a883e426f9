"""Actions whose gain is estimated: changes of PM, and downtime that could be saved."""

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.actions.advice import Advice, joined
from wearline.transforms.messages.measures import LargestEvent, Measure

_RETURN_TASKS = {
    "remove_false_alarms": "stop the false alarms",
    "remove_wrong_indications": "correct the alarms that mislead",
    "shorten_reset_wait": "reset alarms sooner",
    "shorten_diagnosis": "find faults faster",
    "meet_allocated_mttr": "bring repairs within their allowed time",
}


class ChangePm(Advice):
    policy: str
    interval_hours: float | None
    is_whole_asset: bool
    failures: int
    shows_wear_out: bool
    chance_pm_pays: float | None
    saves_cost: bool
    saving_pct: float
    current_interval_hours: float | None
    rests_on_default_costs: bool
    caveat: str | None
    has_unstated_pm: bool
    is_partly_saved: bool
    largest_cost: LargestEvent | None
    money: n.Money

    def task(self) -> str:
        renew = "replace or overhaul each asset" if self.is_whole_asset else "replace"
        hours = f"{n.figure(self.interval_hours)} operating hours"
        return {
            "run_to_failure": "stop the scheduled PM",
            "age_replacement": f"{renew} at {hours}",
            "first_call_after": f"{renew} at the first service visit after {hours}",
        }.get(self.policy, f"do the PM every {hours}")

    def sentence(self) -> str:
        today = "running to failure"
        if self.current_interval_hours is not None:
            today = f"today's PM every {n.count(self.current_interval_hours)} hours"
        falls = n.percent(min(self.saving_pct, 99) / 100)
        cost = Measure("cost", self.money)
        return joined(
            self._grounds(),
            f"Its {'cost' if self.saves_cost else 'downtime'} falls by about {falls}, compared "
            f"with {today}.",
            "This assumes a default ratio of failure cost to PM cost."
            if self.rests_on_default_costs
            else self.caveat,
            self.largest_cost and self.largest_cost.warning(cost, "its logged repair cost"),
            self._logged_pm(),
        )

    def _grounds(self) -> str:
        failures = count_of(self.failures, "failure")
        if self.policy == "run_to_failure":
            return f"Judged from {failures}, the PM costs more than it saves."
        grounds = f"This rests on {failures}"
        if self.shows_wear_out:
            grounds = f"{failures} show that it wears out"
        if self.chance_pm_pays is None:
            return f"{grounds}."
        return f"{grounds}, and the chance that PM pays is {n.percent(self.chance_pm_pays)}."

    def _logged_pm(self) -> str:
        if self.is_partly_saved:
            return "The PM in the log saves part of that already, and the gain shown is the rest."
        return "The PM in the log may save part of that already." * self.has_unstated_pm


class SaveDowntime(Advice):
    change: str
    stops: int | None
    assumption: str
    longest: LargestEvent | None

    def task(self) -> str:
        return _RETURN_TASKS.get(self.change, f'consider your scenario "{self.change}"')

    def sentence(self) -> str:
        downtime = Measure("downtime", n.Money())
        return joined(
            f"This is measured from {count_of(self.stops, 'stop')}." if self.stops else "",
            self.longest and self.longest.warning(downtime, "the downtime behind it"),
            f"Assumed: {self.assumption[:1].lower()}{self.assumption[1:]}",
        )
