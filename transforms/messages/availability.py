"""What each availability return assumes, and why some could not be priced."""

from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.numbers import count, duration, figure, percent

_BASELINES = {
    "current_interval": "today's PM interval",
    "logged_pm": "the PM in the log",
    "run_to_failure": "running to failure",
}
_SHARES = {
    "indicated_share": "{} of outages raise an alarm",
    "right_indication_share": "{} of alarms are right",
    "repair_share_if_right": "{} of right alarms need a repair",
    "repair_share_if_wrong": "{} of wrong alarms need a repair",
    "repair_share_if_unindicated": "{} of outages with no alarm need a repair",
}
_FIGURES = {
    "outage_rate_per_hour": "there are {} outages in a million hours",
    "downtime_per_uptime": "there are {} hours down for a million hours up",
}
_DURATIONS = {
    "reset_hours": "a reset",
    "cannot_justify_hours": "finding no fault",
    "false_alarm_hours": "a false alarm",
    "assisted_repair_hours": "a repair after a right alarm",
    "misled_diagnosis_hours": "the search after a wrong alarm",
    "misled_repair_hours": "the repair after a wrong alarm",
    "manual_diagnosis_hours": "the search with no alarm",
    "manual_repair_hours": "the repair with no alarm",
}


class FalseAlarmsEnd(Finding):
    followed_by_repair: int

    def sentence(self) -> str:
        return "No false alarm stops the asset any more, and no true alarm is lost." + (
            f" A repair came soon after {count(self.followed_by_repair)} of them, so those may "
            "have been true."
        ) * (self.followed_by_repair > 0)


class InstrumentFaultsEnd(Finding):
    def sentence(self) -> str:
        return "A faulty instrument no longer stops the asset."


class MisledSearchEnds(Finding):
    def sentence(self) -> str:
        return "Repairs after a wrong alarm still happen, but lose no time on the search."


class MisledRepairsShorten(Finding):
    mean_hours: float
    yardstick_hours: float
    is_own_yardstick: bool

    def sentence(self) -> str:
        return (
            f"Repairs after a wrong alarm still happen, but take {duration(self.yardstick_hours)} "
            f"in place of {duration(self.mean_hours)}. That is the mean for this "
            f"{'component' if self.is_own_yardstick else 'asset type'} when the alarm is right."
        )


class ResetWaitShortens(Finding):
    mean_hours: float
    cut: float

    def sentence(self) -> str:
        return (
            f"The wait for a reset, now {duration(self.mean_hours)} on average, is cut by "
            f"{percent(self.cut)}."
        )


class DiagnosisShortens(Finding):
    cut: float
    outages_left_out: int

    def sentence(self) -> str:
        return (
            f"The time to find a fault, or to find that there is none, is cut by "
            f"{percent(self.cut)}."
        ) + (
            " This leaves out the outages with no time of diagnosis "
            f"({count(self.outages_left_out)})."
        ) * (self.outages_left_out > 0)


class NoMttrTarget(Finding):
    def sentence(self) -> str:
        return (
            "No MTTR target is given, so today's MTTR is the target, and it is met already. To "
            "price faster repairs, give mttr_target_hours in the asset types register."
        )


class RepairsMeetAllocation(Finding):
    mean_hours: float
    allocated_hours: float
    is_target_assumed: bool

    def sentence(self) -> str:
        mean, allowed = duration(self.mean_hours), duration(self.allocated_hours)
        return (
            f"The mean repair time falls from {mean} to the {allowed} that it is allowed."
            if self.mean_hours > self.allocated_hours * (1 + 1e-9)
            else f"The mean repair time, {mean}, is already within the {allowed} that it is "
            "allowed."
        ) + " No MTTR target is given, so today's MTTR was shared out." * self.is_target_assumed


class PlanIsAdopted(Finding):
    baseline: str
    failure_cut: float
    repair_hours: float
    added_pm_hours: float

    def sentence(self) -> str:
        cut = self.failure_cut
        failures = f"{'fall' if cut > 0 else 'rise'} by {percent(abs(cut))}"
        repairs = f"{duration(abs(cut) * self.repair_hours)} {'less' if cut > 0 else 'more'}"
        if abs(cut) < 1e-9:
            failures, repairs = "stay as they are", "as long"
        return (
            f"By the life model, failures {failures} compared with {_BASELINES[self.baseline]}. "
            f"Over the logged period, repairs would have taken {repairs}, and PM "
            f"{duration(abs(self.added_pm_hours))} "
            f"{'more' if self.added_pm_hours >= 0 else 'less'}."
        )


class ScenarioHolds(Finding):
    stated: tuple[tuple[str, float], ...]
    downtime_ratio_before: float
    downtime_ratio_after: float
    is_measured: bool

    def sentence(self) -> str:
        rest = (
            "All else stays as it was, including outages of unknown mode."
            if self.is_measured
            else "No figure comes from the log."
        )
        return (
            f"As you state: {'; '.join(_parameter(*each) for each in self.stated)}. For each "
            f"1,000 hours up, the hours down go from {figure(self.downtime_ratio_before * 1000)} "
            f"to {figure(self.downtime_ratio_after * 1000)}. {rest}"
        )


def _parameter(name: str, value: float) -> str:
    if name in _SHARES:
        return _SHARES[name].format(percent(value))
    if name in _FIGURES:
        return _FIGURES[name].format(figure(value * 1e6))
    return f"{_DURATIONS[name]} takes {duration(value)}"


class ScenarioNotPriced(Finding):
    topic = "availability returns"
    name: str
    asset_types: tuple[str, ...]
    error: str

    def sentence(self) -> str:
        where = "".join(f" for {name}" for name in self.asset_types[:1])
        if len(self.asset_types) > 1:
            where += f" and {count(len(self.asset_types) - 1)} more types"
        return f'The scenario "{self.name}" was not priced{where}. {self.error}'


class OutagesUntimed(Finding):
    topic = "availability returns"
    severity = "info"
    untimed: int
    outages: int

    def sentence(self) -> str:
        return (
            f"{count(self.untimed)} of {count(self.outages)} unplanned outages are left out of the "
            "availability returns, because their downtime or their asset's is unknown. An end time "
            "or a duration on each row would bring them in."
        )


class WrongAlarmsUnpriced(Finding):
    topic = "availability returns"
    severity = "info"
    components: int

    def sentence(self) -> str:
        return (
            f"Wrong alarms could not be priced for {count(self.components)} of the components, "
            "because their asset types have no repair after a right alarm to compare with. A "
            "diagnosed_at column, or a [[scenario]], would price them."
        )
