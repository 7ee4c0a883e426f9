"""Actions that the log alone supports. They say what is at stake, and promise no gain."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, final

from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers as n
from wearline.transforms.messages.actions.advice import Advice, joined
from wearline.transforms.messages.labels import capital, failure_mode_words
from wearline.transforms.messages.measures import TOTALS, LargestEvent, Measure

_MAIN_FAULT_SHARE = 0.4
_MOST = 0.5
_TROUBLE = {"jobs": "needs so many repairs", "cost": "costs so much", "downtime": "is down so long"}
_TROUBLES = {"jobs": "need so many repairs", "cost": "cost so much", "downtime": "are down so long"}


@final
@dataclass(frozen=True)
class Part:
    """The largest part of a loss."""

    name: str
    share: float
    jobs: int


def _asset(asset_id: str) -> str:
    """A name such as "D" or "104" cannot stand alone in a sentence."""
    return f"asset {asset_id}" if len(asset_id) == 1 or asset_id.isdigit() else asset_id


def _main_fault(mode: Part | None) -> str | None:
    return (
        mode and f'The main fault is "{failure_mode_words(mode.name)}" ({n.percent(mode.share)}).'
    )


class LargestLoss(Advice):
    measure: Measure
    amount: float
    share: float
    jobs: int
    is_acute: bool
    item: Part | None
    failure_mode: Part | None
    commonest_mode: Part | None
    replacements: Part | None
    asset: Part | None
    shows_no_wear_out: bool
    largest: LargestEvent | None

    def task(self) -> str:
        if self.is_acute and self.measure.name == "cost":
            return "look for early signs of failure, as each repair is expensive"
        if self.is_acute:
            return "keep spares and a repair plan ready, as each stop is long"
        if (mode := self.failure_mode) and mode.share >= _MAIN_FAULT_SHARE:
            return f'find and remove the cause of the fault "{failure_mode_words(mode.name)}"'
        if self.asset and self.asset.share >= _MOST:
            return f"find out why it {_TROUBLE[self.measure.name]} on {_asset(self.asset.name)}"
        if self.replacements and self.replacements.share >= _MOST:
            return "find out why the replacements were needed"
        return "find and remove the cause of its failures"

    def sentence(self) -> str:
        amount = self.measure(self.amount)
        if self.measure.name != "jobs":
            amount += f" in {count_of(self.jobs, 'job')}"
        item, mode, asset = self.item, self.failure_mode, self.asset
        return joined(
            f"It has {n.percent(self.share)} of {self.measure.total}: {amount}.",
            self.largest and self.largest.warning(self.measure),
            item and f"The largest item is {item.name} ({n.percent(item.share)}).",
            self._replacements(),
            _main_fault(mode) or self._commonest_fault(),
            asset and f"{n.percent(asset.share)} of it is on {_asset(asset.name)}.",
            "No wear-out is shown, so replacing it early is unlikely to help."
            * self.shows_no_wear_out,
        )

    def _replacements(self) -> str:
        if not (part := self.replacements) or part.share < _MOST:
            return ""
        return f"{n.count(part.jobs)} replacements make up {n.percent(part.share)} of it."

    def _commonest_fault(self) -> str:
        if not (mode := self.commonest_mode):
            return ""
        jobs = count_of(mode.jobs, "job")
        return f'The commonest fault is "{failure_mode_words(mode.name)}" ({jobs}).'


class LeadingFailureMode(Advice):
    failure_mode: str
    jobs: int
    share: float
    measure: Measure
    amount: float
    system: Part | None
    item: Part | None
    largest: LargestEvent | None

    def task(self) -> str:
        place = self.item or self.system
        where = f", starting with the {place.name}" if place else ""
        return f'work on the fault "{failure_mode_words(self.failure_mode)}"{where}'

    def sentence(self) -> str:
        loss = {
            "jobs": "",
            "cost": f" They cost {self.measure(self.amount)}.",
            "downtime": f" They caused {self.measure(self.amount)} of downtime.",
        }[self.measure.name]
        place = self.item or self.system
        return joined(
            f"{n.count(self.jobs)} reactive jobs name it, or {n.percent(self.share)} of all.{loss}",
            self.largest and self.largest.warning(self.measure),
            place and f"{n.count(place.jobs)} of them are on the {place.name}.",
        )


class BadActor(Advice):
    asset_id: str
    measure: Measure
    loss: float
    expected: float
    peers: int
    is_typed: bool
    recent: tuple[date, float, float] | None
    """For a long log: where its last part begins, the loss since, and what was expected."""
    always_had_peers: bool
    component: Part | None
    failure_mode: Part | None
    largest: LargestEvent | None

    def task(self) -> str:
        return f"find out why {_asset(self.asset_id)} {_TROUBLE[self.measure.name]}"

    def title(self, asset_type: str | None, component: str | None) -> str:
        return capital(self.task())

    def sentence(self) -> str:
        show, part = self.measure, self.component
        had = {
            "jobs": f"It had {n.count(self.loss)} reactive jobs",
            "cost": f"Its reactive work cost {show(self.loss)}",
            "downtime": f"It had {show(self.loss)} of unplanned downtime",
        }[show.name]
        peers = ("its peer" if self.is_typed else "the other asset") + "s" * (self.peers > 1)
        recently = ""
        if self.recent:
            since, loss, expected = self.recent
            recently = (
                f"Since {n.month(since)} its total is {show(loss)}, where that rate would give "
                f"{show(expected)}."
            )
        mode = self.failure_mode
        return joined(
            f"{had}{'' if self.always_had_peers else ' in the years in which it had peers'}. "
            f"At the rate of {peers} in the same period, "
            f"that would be {show(self.expected)}.",
            self.largest and self.largest.warning(show, "its total"),
            recently,
            part and f"The component that adds most is {part.name} ({n.percent(part.share)}).",
            _main_fault(mode),
        )


class WorstAssets(Advice):
    asset_ids: tuple[str, ...]
    assets: int
    measure: Measure
    amount: float
    share: float
    since: date
    largest: LargestEvent | None

    def task(self) -> str:
        trouble = _TROUBLE if len(self.asset_ids) == 1 else _TROUBLES
        names = n.listed([_asset(name) for name in self.asset_ids])
        return f"find out why {names} {trouble[self.measure.name]}"

    def sentence(self) -> str:
        return joined(
            f"{len(self.asset_ids)} of {n.count(self.assets)} assets had {n.percent(self.share)} "
            f"of {self.measure.total} ({self.measure(self.amount)}) since {n.month(self.since)}.",
            self.largest and self.largest.warning(self.measure),
        )


class ComponentFailsOnOneAsset(Advice):
    asset_id: str
    failures: int
    expected: float

    def task(self) -> str:
        return f"find out why it fails far more often on {_asset(self.asset_id)}"

    def sentence(self) -> str:
        return (
            f"It failed {n.count(self.failures)} times there, where that asset's share would be "
            f"{n.estimate(self.expected)}. Look at how it is used, installed and set."
        )


class LongStops(Advice):
    limit_hours: int
    long_stops: int
    stops: int
    late_hours: float
    share: float
    since: date
    largest: LargestEvent

    def task(self) -> str:
        return f"have a manager follow up every breakdown that passes {self.limit_hours} hours"

    def sentence(self) -> str:
        return joined(
            f"Only {n.count(self.long_stops)} of {n.count(self.stops)} unplanned stops since "
            f"{n.month(self.since)} lasted so long. But their time after the first "
            f"{self.limit_hours} hours was {n.logged_hours(self.late_hours)}, or "
            f"{n.percent(self.share)} of the unplanned downtime.",
            self.largest.warning(Measure("downtime", n.Money())),
        )


class RepairsRepeat(Advice):
    repeats: int
    visits: int
    expected: float
    days: float
    worst_asset_id: str
    worst_asset_repeats: int

    def task(self) -> str:
        return "check that repairs solve the problem the first time"

    def sentence(self) -> str:
        return (
            f"{n.count(self.repeats)} of {n.count(self.visits)} reactive visits came within "
            f"{n.figure(self.days)} days of the one before. Chance would give about "
            f"{n.count(self.expected)}. The most, {n.count(self.worst_asset_repeats)}, "
            f"were on {_asset(self.worst_asset_id)}."
        )


class CheckRepairsAndSpares(Advice, code="new_parts_fail_early"):
    early_failures: int
    failures: int
    mean_hours: float
    origin: Literal["repairs", "spares"] | None

    def task(self) -> str:
        suspect = {
            "repairs": "how breakdowns are repaired",
            "spares": "the spares and how they are fitted",
            None: "the repair and the spare",
        }[self.origin]
        return f"check {suspect}, as new parts fail early"

    def sentence(self) -> str:
        return (
            f"About {n.count(self.early_failures)} of its {count_of(self.failures, 'failure')} "
            f"came far too early to be wear-out, on average {n.hours(self.mean_hours, 2)} after "
            "the part was fitted. More PM does not prevent these."
        )


class _PmJudged(Advice):
    visits: int
    interval_days: float
    early_days: float
    failures: int
    ratio: float
    lower: float
    upper: float

    def _effect(self) -> str:
        rate = (
            "about the same as" if abs(self.ratio - 1) < 0.05 else f"{n.estimate(self.ratio)} times"
        )
        return (
            f"In the {n.count(self.early_days)} days after a visit, the failure rate is {rate} the "
            f"later rate (likely {n.between(self.lower, self.upper)} times, from "
            f"{count_of(self.failures, 'failure')})."
        )


class PmShowsNoEffect(_PmJudged):
    measure: Measure
    amount: float
    share: float

    def task(self) -> str:
        return "review the planned work, as failures do not fall after it"

    def sentence(self) -> str:
        return (
            f"It is done about every {n.span(24 * self.interval_days)} and takes "
            f"{n.percent(self.share)} of {TOTALS[f'all_{self.measure.name}']} "
            f"({self.measure(self.amount)}). {self._effect()} Try a longer interval on a few "
            "assets first, and keep what safety or the law requires."
        )


class FailuresRiseAfterPm(_PmJudged):
    def task(self) -> str:
        return "find out why failures rise after planned work"

    def sentence(self) -> str:
        return (
            f"{self._effect()} Either the work finds faults, which is its purpose, or it causes "
            "them. Read the jobs that followed it to see which."
        )
