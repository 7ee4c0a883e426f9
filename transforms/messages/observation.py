"""Where the logs and the registers leave the counted time unclear."""

from datetime import date
from typing import ClassVar

from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages import numbers
from wearline.transforms.messages.finding import Finding


class _Observed(Finding):
    topic: ClassVar[str] = "observation"


class SourceBeginsLater(_Observed):
    source: str

    def sentence(self) -> str:
        return f'The source "{self.source}" is not used, because it begins after the as-of time.'


class SourceSilent(_Observed):
    topic: ClassVar[str] = "silent source"
    source: str
    last_day: date

    def sentence(self) -> str:
        return (
            f'The source "{self.source}" has no record after {self.last_day:%Y-%m-%d}, so no time '
            "is counted after that. Check that its export still runs."
        )


class QuietTimeCounted(_Observed):
    source: str
    last_day: date
    days: int

    def sentence(self) -> str:
        return (
            f'The source "{self.source}" has no record after {self.last_day:%Y-%m-%d}, yet the '
            f"{numbers.count(self.days)} days from then to the as-of time count as running without "
            "trouble. Leave out --as-of if the log simply ends there."
        )


class NoEventsYet(_Observed):
    topic: ClassVar[str] = "logs"
    has_files: bool

    def sentence(self) -> str:
        if self.has_files:
            return (
                "There are no events yet. See `loads` for what became of each file, and check any "
                "--as-of."
            )
        return "There are no events yet. Put a log in inbox/, or name one: `wearline run FILE`."


class FailuresOutsideCalendar(_Observed):
    calendar: str
    outside: int
    failures: int

    def sentence(self) -> str:
        return (
            f'Check the calendar "{self.calendar}" and the `timezone` setting: {self.outside:,} of '
            f"{self.failures:,} breakdowns on its assets began when they were not meant to run. "
            "If they do run then, ages and downtime are too low."
        )


class CalendarEnds(_Observed):
    calendar: str

    def sentence(self) -> str:
        return (
            f'The calendar "{self.calendar}" has no working hours in the coming year, so its '
            "assets get no forecast failures or due dates in it. Add the dates ahead, or write a "
            "yearly season with no year, as 04-01."
        )


class _OnAssets(_Observed):
    names: list[str]

    @property
    def assets(self) -> str:
        return f"{count_of(len(self.names), 'asset')} ({some_of(self.names)})"


class OpenTooLong(_OnAssets):
    topic: ClassVar[str] = "open outages"
    limit_days: float

    def sentence(self) -> str:
        return (
            f"Availability may be too high on {self.assets}. Events there have had no end for over "
            f"{self.limit_days:g} days, so their length is unknown and adds no downtime. Close "
            "them in the source or, if the assets really are still down, raise "
            "`observation.open_limit_days`."
        )


class OutageSwallowsEvents(_OnAssets):
    topic: ClassVar[str] = "ends"
    limit_days: float

    def sentence(self) -> str:
        return (
            f"Check the end of the longest outage on {self.assets}, in `outages`. It lasts over "
            f"{self.limit_days:g} days and takes in several other events, as if the asset had run "
            "meanwhile."
        )


class EventsOutsideWindow(_OnAssets):
    def sentence(self) -> str:
        return (
            f"Some events on {self.assets} count toward no figure. They fall before the stated "
            "start or the in-service date, or after retirement. See `events.in_window`, and check "
            "those dates."
        )


class MeterChanged(_OnAssets):
    topic: ClassVar[str] = "hour meters"

    def sentence(self) -> str:
        return (
            f"The hour meter seems to have been changed on {self.assets}: it jumps back or ahead, "
            "and goes on from there. The hours across the jump are estimated from the asset's "
            "usual rate."
        )


class OpenBesideClosed(_OnAssets):
    topic: ClassVar[str] = "open outages"

    def sentence(self) -> str:
        return (
            f"On {self.assets} an open event and a closed one start at the same moment. If they "
            "are one job whose text was changed on closing, export an id, or withdraw the earlier "
            "file."
        )


class AssetsChangeSite(_OnAssets):
    topic: ClassVar[str] = "assets"

    def sentence(self) -> str:
        return (
            f"The logs put {self.assets} now at one site, now at another. If each site has its "
            'own asset of that name, set asset_id = ["Site", "Asset"] under '
            "[source.columns]."
        )


class GapBetweenSources(_OnAssets):
    def sentence(self) -> str:
        return (
            f"For {self.assets} one source ends long before another begins, and the time between "
            "counts as running without trouble. Deliver the missing log, or set `observed_from`."
        )


class SourceWithoutEnds(_Observed):
    topic: ClassVar[str] = "no ends"
    names: list[str]

    def sentence(self) -> str:
        return (
            f"Downtime, availability and MTTR are unknown for {some_of(self.names)}, which has no "
            "end or duration. Ages there include any time down. Export an end time to get them."
        )


class StopsStacked(_Observed):
    topic: ClassVar[str] = "dates only"
    names: list[str]

    def sentence(self) -> str:
        return (
            f"In {some_of(self.names)}, stops have a date and a duration but no time. Those of one "
            "asset and day are added up as one outage, which lowers the count of outages and "
            "raises MTTR. Export times of day to tell them apart."
        )


class LongGapInLog(_Observed):
    names: list[str]
    days: list[int]

    def sentence(self) -> str:
        gaps = [
            f'{days} days in "{name}"' for name, days in zip(self.names, self.days, strict=True)
        ]
        return (
            f"A log has a long stretch with no event at all ({some_of(gaps)}), which counts as "
            "running without trouble. If an export is missing, deliver it. If the plant was shut, "
            "add that to registers/calendars. Logs of different assets and years each need their "
            "own [[source]]."
        )
