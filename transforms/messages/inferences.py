"""What was worked out about when assets ran, and about which orders end a life."""

from collections.abc import Sequence
from datetime import date
from typing import ClassVar, Literal

from wearline.schemas.notes import Note
from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages import numbers
from wearline.transforms.messages.finding import Finding
from wearline.transforms.observation.seasons import Season


class Inference(Finding):
    """A finding that changes the figures, so the user must be able to overrule it."""

    topic: ClassVar[str] = "observation"
    overrule: ClassVar[str]

    @property
    def subject(self) -> str:
        raise NotImplementedError


def summary_note(alike: Sequence[Inference]) -> Note:
    """One note for all the inferences of a kind: the first in full, and the rest by name."""
    first, others = alike[0], [each.subject for each in alike[1:]]
    more = f"Likewise {some_of(others)}: see `lifetime_inferences`." if others else ""
    message = " ".join(filter(None, (first.sentence(), more, first.overrule)))
    return Note(first.topic, message, first.severity, first.code)


def _span(hours: float) -> str:
    return count_of(round(hours), "hour") if hours < 24 else count_of(round(hours / 24), "day")


class LogSpanCut(Inference):
    overrule: ClassVar[str] = (
        "Correct any mistyped date. To count that time, set `observation.infer_log_span = false`."
    )
    source: str
    day: date
    strays: int
    is_end: bool

    @property
    def subject(self) -> str:
        return f'the {"end" if self.is_end else "start"} of "{self.source}"'

    def sentence(self) -> str:
        verb, side = ("end", "after") if self.is_end else ("begin", "before")
        return (
            f'The log "{self.source}" is taken to {verb} on {numbers.day(self.day)}. It has only '
            f"{count_of(self.strays, 'row')} in the long time {side} that, which would count as "
            "running without trouble. Those rows stay in `events`, but count toward no figure."
        )


class SilenceLeftOut(Inference):
    overrule: ClassVar[str] = (
        "If an export is missing, deliver it. If the plant was shut, add that to "
        "registers/calendars. If it ran without trouble, set `observation.infer_silences = false`."
    )
    source: str
    first_day: date
    last_day: date

    @property
    def subject(self) -> str:
        return f'"{self.source}" from {numbers.day(self.first_day)}'

    def sentence(self) -> str:
        return (
            f"Ages and MTBF leave out the time from {numbers.day(self.first_day)} to "
            f'{numbers.day(self.last_day)}. The log "{self.source}" has no event at all then, '
            "which is too long to be chance. Availability still counts that time as running."
        )


class SeasonFound(Inference):
    overrule: ClassVar[str] = (
        "Give the true season in registers/calendars, or give the assets the calendar `always`."
    )
    asset_type: str
    season: Season

    @property
    def subject(self) -> str:
        return self.asset_type

    def sentence(self) -> str:
        season = self.season
        first, last = (
            numbers.day(day).rsplit(" ", 1)[0] for day in (season.first_day, season.last_day)
        )
        return (
            f"Assets of type {self.asset_type} seem to run only in a season, from about {first} to "
            f"{last}: {season.failures - season.failures_outside:,} of their {season.failures:,} "
            "breakdowns fall in it. Ages, MTBF and due dates count only that season. Availability "
            "still counts the whole year."
        )


class _OfAsset(Inference):
    asset_type: str
    asset_id: str

    @property
    def subject(self) -> str:
        return self.asset_id


class AssetArrived(_OfAsset):
    overrule: ClassVar[str] = "Give the true date as `in_service_at` in the assets register."
    day: date

    def sentence(self) -> str:
        return (
            f"{self.asset_id} seems to have arrived about {numbers.day(self.day)}, so no time is "
            "counted for it before then. The log is silent on it for too long to be chance."
        )


class AssetNeverSeen(_OfAsset):
    overrule: ClassVar[str] = (
        'In the assets register, set its `status` to "in use" if it runs, or give its '
        "`retired_at` if it has gone."
    )

    def sentence(self) -> str:
        return (
            f"{self.asset_id} may not be running. It has no event at all, while the others of its "
            "type stop regularly. Its hours count toward MTBF and availability, but not toward "
            "the test for wear-out."
        )


class AssetLeft(_OfAsset):
    overrule: ClassVar[str] = (
        'In the assets register, give the true date as `retired_at`, or set `status` to "in use".'
    )
    day: date
    is_registered: bool

    def sentence(self) -> str:
        schedule = "It is left off the schedule."
        if self.is_registered:
            schedule = "It stays on the schedule, because the register lists it."
        return (
            f"{self.asset_id} seems to have left service about {numbers.day(self.day)}, so no time "
            f"is counted for it after then. The log is silent on it for too long to be chance. "
            f"{schedule}"
        )


class RetirementDated(_OfAsset):
    severity = "info"
    overrule: ClassVar[str] = "Give the true date as `retired_at` in the assets register."
    status: str
    day: date | None

    def sentence(self) -> str:
        counted = "It has no events, so no time is counted for it."
        if self.day:
            counted = f"Its time is counted up to {numbers.day(self.day)}, going by its last event."
        return (
            f'{self.asset_id} is off the schedule, because its status is "{self.status}". {counted}'
        )


class MeterMistyped(_OfAsset):
    topic: ClassVar[str] = "hour meters"
    overrule: ClassVar[str] = "Correct the reading in the source, and export it again."
    file: str
    row_number: int
    meter_hours: float

    @property
    def subject(self) -> str:
        return f"row {self.row_number} of {self.file} ({self.asset_id})"

    def sentence(self) -> str:
        return (
            f"The meter reading {numbers.count(self.meter_hours)} on {self.subject} is left out, "
            "because it does not fit the readings before and after it."
        )


class _OfComponent(Inference):
    topic: ClassVar[str] = "lifetimes"
    asset_type: str
    component: str

    @property
    def subject(self) -> str:
        return f"{self.component} ({self.asset_type})"


class FollowUpsJoined(_OfComponent):
    severity: ClassVar[Literal["info", "warning"]] = "info"
    overrule: ClassVar[str] = (
        "The orders are in `follow_up_orders`. To count them as failures, set `follow_up_days` to "
        "0 in the components register."
    )
    orders: int
    redone: int
    failures: int
    window_hours: float

    def sentence(self) -> str:
        return (
            f"For {self.subject}, {count_of(self.orders, 'order')} came within about "
            f"{_span(self.window_hours)} of a repair. The life model counts each as part of that "
            "failure, and not as a new part that failed."
        )


class PoorRepairs(FollowUpsJoined):
    severity = "warning"

    def sentence(self) -> str:
        return (
            f"Check how {self.subject} is repaired: {self.redone:,} of {self.failures:,} repairs "
            f"({numbers.percent(self.redone / self.failures)}) needed a follow-up order within "
            f"about {_span(self.window_hours)}. That points to poor repairs, a missed cause, or "
            "one job logged twice. The life model counts each as part of the first failure."
        )


class _FoundLate(_OfComponent):
    severity = "info"
    overrule: ClassVar[str] = (
        "If the logged times are exact, set `inspection_interval_days` to 0 in the components "
        "register."
    )


class FoundAtInspections(_FoundLate):
    found: int
    failures: int

    def sentence(self) -> str:
        return (
            f"For {self.subject}, {self.found:,} of {self.failures:,} failures were found at an "
            "inspection. Each is taken to have come at some time since the inspection before."
        )


class FoundOnACycle(_FoundLate):
    period_hours: float

    def sentence(self) -> str:
        return (
            f"Failures of {self.subject} seem to be found at an inspection every "
            f"{_span(self.period_hours)}, because they are logged on that cycle. Each is taken to "
            "have come at some time since the inspection before."
        )


class DatedByDay(_FoundLate):
    def sentence(self) -> str:
        return (
            f"Failures of {self.subject} are logged only to the day, which is coarse for so short "
            "a life. Each life is taken to be known only to within a day."
        )


class PositionsKeptApart(_OfComponent):
    severity = "info"
    overrule: ClassVar[str] = (
        "To treat them as one part, set `observation.split_positions = false`."
    )
    positions: list[str]
    unplaced_orders: int

    def sentence(self) -> str:
        unplaced = ""
        if self.unplaced_orders:
            unplaced = (
                f" Breakdowns that name none of them ({self.unplaced_orders:,}) are shared out "
                "at random."
            )
        return (
            f"Each position of {self.subject} has a life of its own: {some_of(self.positions, 8)}. "
            f"Its mean life and PM interval are for one position.{unplaced}"
        )


class WorkRenewsNothing(_OfComponent):
    severity = "info"
    overrule: ClassVar[str] = (
        "If that work does restore the part, give its `improvement_factor` in the components "
        "register."
    )
    services: int

    def sentence(self) -> str:
        return (
            f"The age of {self.subject} runs on through {count_of(self.services, 'PM order')}, "
            "because the text shows work such as greasing or adjusting, which renews nothing."
        )


class PmHasNoEffect(WorkRenewsNothing):
    def sentence(self) -> str:
        return (
            f"The age of {self.subject} runs on through {count_of(self.services, 'PM order')} "
            "that do not say what was done. Its failures follow the time since it was last "
            "changed, and not the time since such a PM. That work may still do good, so keep it."
        )


class UnloggedPmAssumed(_OfComponent):
    severity = "info"
    overrule: ClassVar[str] = (
        "If that PM is not done, clear `current_interval_hours` in the components register. To "
        "plan on the ages as logged, set `observation.infer_unlogged_pm = false`."
    )
    interval_hours: float

    def sentence(self) -> str:
        return (
            f"The PM plan takes {self.subject} to be changed at an age of "
            f"{numbers.hours(self.interval_hours)}, as the register states. The log holds no such "
            "PM, but the failures come just before each one would be due."
        )
