"""What is said about a reading as a whole: its summary, its doubts and its refusals."""

import shlex
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum

from wearline.schemas.errors import UnclearFileError
from wearline.schemas.notes import Note, Offer
from wearline.schemas.settings.source import Source
from wearline.schemas.text import count_of
from wearline.transforms.messages import numbers
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.logs.clues import Clue
from wearline.transforms.messages.logs.rules import field_words, listed_words, quoted

FILE = "FILE"
"""Stands for the log in a command, until the delivery is known."""
_ACCEPT = f"wearline inspect {FILE} --accept"


def accept_command(changes: Sequence[str] = (), file: str = FILE) -> str:
    """`file` is the file and any other arguments, quoted for a shell."""
    sets = "".join(f" --set {shlex.quote(change)}" for change in changes)
    return _ACCEPT.replace(FILE, file) + sets


def with_file(sentence: str, file: str, changes: Sequence[str] = ()) -> str:
    """`changes` have been made already, and must not be lost."""
    return sentence.replace(_ACCEPT, accept_command(changes, file))


def question_words(error: UnclearFileError) -> str:
    lines = [f"  {each.label}:\n    {accept_command(each.changes)}" for each in error.answers]
    ask = f"{error.question} Run the command for your answer, then run again."
    return "\n".join([error.reason, ask, *lines])


class _AboutReading(Finding):
    topic = "reading"


class _WithOffer(_AboutReading):
    """It ends with the command that reads the file another way."""

    @abstractmethod
    def offer(self) -> Offer: ...

    def sentence(self) -> str:
        offer = self.offer()
        return f"{offer.words}, run: {accept_command(offer.changes)}"

    def as_note(self) -> Note:
        return replace(super().as_note(), offer=self.offer())


class TableSort(Enum):
    ASSET_LIST = "It looks like a list of assets, not a log of events"
    PLAN = "It looks like a plan of work, not a log of what happened"
    MEASUREMENTS = "It looks like measurements or totals at fixed times, not a log of events"
    UNKNOWN = "Nothing in it names an asset, a stop or maintenance work"


class NotALog(_WithOffer):
    sort: TableSort
    date_column: str

    def offer(self) -> Offer:
        return Offer(
            f"{self.sort.value}. Export the work orders or the stops, with a row for each. If each "
            f'row is an event on the date in "{self.date_column}"',
            (f"started_at={self.date_column}",),
        )


class NoDates(_AboutReading):
    headers: tuple[str, ...]
    header_row: int

    def sentence(self) -> str:
        return (
            f"No column holds dates, so no column is known to hold started_at. The headers, in row "
            f"{self.header_row or 1}, are {quoted(self.headers, 30)}. Export the log with the date "
            "of each event, or name the columns under [source.columns] in wearline.toml."
        )


class NoRows(_AboutReading):
    def sentence(self) -> str:
        return "It has a header but no rows. Export it again, or take it out of the inbox."


class TwoReadings(_AboutReading):
    field: str

    def sentence(self) -> str:
        return "It can be read in two ways that give different results, and nothing in it decides."

    def question(self) -> str:
        is_asset = self.field == "asset_id"
        return "Which column names the asset?" if is_asset else "Which columns give the downtime?"


class _Rival(_WithOffer):
    field: str
    words: str
    changes: tuple[str, ...]

    def offer(self) -> Offer:
        subject = "downtime" if self.field == "duration_hours" else field_words(self.field)
        return Offer(
            f"The {subject} could also be read as {self.words}, which would change the results. "
            "If that is right",
            self.changes,
        )


class RunnerUp(_Rival):
    severity = "info"


class AssetInDoubt(_Rival):
    pass


class KindInDoubt(_Rival):
    pass


class DowntimeInDoubt(_Rival):
    pass


class DowntimeNotCounted(_WithOffer):
    words: str
    objection: Clue
    changes: tuple[str, ...]

    def offer(self) -> Offer:
        return Offer(
            f"The time {self.words} is not counted as downtime, because {self.objection.words()}. "
            "If the assets really were down so long",
            self.changes,
        )


class DowntimeFromValuesAlone(_WithOffer):
    field: str
    header: str

    def offer(self) -> Offer:
        return Offer(
            f'"{self.header}" was read as the {field_words(self.field)} of each stop because its '
            "values fit, though its header does not say so. If it is something else",
            (f"{self.field}=[]",),
        )


class RowsOfAnotherSort(_AboutReading):
    header: str
    share: float

    def sentence(self) -> str:
        return (
            f'{numbers.percent(self.share)} of the rows have nothing in "{self.header}", so they '
            "were taken to be no events and are ignored. The table `ignored_rows` lists them."
        )


class DurationUnitInferred(_WithOffer):
    header: str
    unit: str
    clue: Clue

    def offer(self) -> Offer:
        other = "minutes" if self.unit == "hours" else "hours"
        return Offer(
            f'"{self.header}" gives no unit. It was read as {self.unit}, because '
            f"{self.clue.words()}. If it is in {other}",
            (f"duration_unit={other}",),
        )


class DateOrderInferred(_WithOffer):
    order: str
    evidence: str

    def offer(self) -> Offer:
        first, other = ("month", "dmy") if self.order == "mdy" else ("day", "mdy")
        return Offer(
            f"Dates such as 01/02/2024 were read with the {first} first, because {self.evidence}. "
            "If that is wrong",
            (f"date_order={other}",),
        )


class OneAssetAssumed(_WithOffer):
    def offer(self) -> Offer:
        return Offer(
            "No column names an asset, so the whole file is taken as one asset with the file's "
            "name. If a column does name it",
            ("asset_id=COLUMN",),
            is_complete=False,
        )


class AssetsHardlyRepeat(_AboutReading):
    assets: int
    rows: int

    def sentence(self) -> str:
        return (
            f"Nearly every row has an asset of its own: {count_of(self.assets, 'asset')} in "
            f"{count_of(self.rows, 'row')}. Check that the right column is read as the asset."
        )


class AvailabilityImplausible(_AboutReading):
    availability: float

    def sentence(self) -> str:
        return (
            "As the file is read, the availability is only about "
            f"{numbers.percent(self.availability)}. Check that its times are those of the stops, "
            "and that the right column is the asset."
        )


class NoKindIsCorrective(_WithOffer):
    header: str

    def offer(self) -> Offer:
        return Offer(
            f'No value of "{self.header}" was read as a repair, so the log shows no failures. If '
            "one is",
            ("kinds.corrective=VALUE",),
            is_complete=False,
        )


class KindOftenBlank(_WithOffer):
    header: str
    share: float

    def offer(self) -> Offer:
        return Offer(
            f'{numbers.percent(self.share)} of the rows have nothing in "{self.header}". They '
            "count as repairs, unless their text says otherwise. To leave them out",
            (f"ignore.{self.header}=",),
        )


class KindOfStopsInDoubt(_WithOffer):
    failures_a_day: float

    def offer(self) -> Offer:
        return Offer(
            f"As the file is read, each asset fails about {self.failures_a_day:.0f} times a day, "
            "so many rows are probably stops in normal running. To name their column and each such "
            "value",
            ("kind=COLUMN", "kinds.other=VALUE"),
            is_complete=False,
        )


class AssetsOnSeveralSheets(_AboutReading):
    names: tuple[str, ...]

    def sentence(self) -> str:
        return (
            f"The sheets {quoted(self.names)} use the same asset names, and each name counts as "
            "one asset. If each site has its own machines, give each sheet a column for it."
        )


class SheetsLikeALog(_AboutReading):
    names: tuple[str, ...]

    def sentence(self) -> str:
        return (
            f"These sheets also look like a log, but have other columns and were not read: "
            f"{quoted(self.names)}. To count their events too, save them as a file of their own."
        )


class ColumnsChanged(_AboutReading):
    lost: tuple[str, ...]
    """Columns that were read."""
    gone: tuple[str, ...]
    new: tuple[str, ...]

    def sentence(self) -> str:
        parts = (
            [f"it no longer has {quoted([*self.lost, *self.gone])}"]
            if self.lost or self.gone
            else []
        )
        parts += [f"it now has {quoted(self.new)}"] if self.new else []
        check = (
            " What the missing columns held was looked for again, so check the reading with "
            "`wearline inspect`."
        )
        return (
            f"Its columns have changed since the earlier files: {' and '.join(parts)}. The columns "
            f"that stayed are read as before.{check if self.lost else ''}"
        )


class ReadingInferred(_AboutReading):
    """The few lines that a run prints."""

    severity = "info"
    file: str
    other_files: int
    read_from: tuple[tuple[str, str], ...]

    def sentence(self) -> str:
        others = f" and {count_of(self.other_files, 'other file')}" if self.other_files else ""
        fields = "; ".join(f"{field_words(name)}: {words}" for name, words in self.read_from)
        return f"{self.file}{others}. {fields[0].upper()}{fields[1:]}."


class ValuesInferred(_AboutReading):
    severity = "info"
    inferred: Source

    def sentence(self) -> str:
        return " ".join(
            filter(None, map(listed_words, (self.inferred.kinds, self.inferred.statuses)))
        )


class LeastSure(_AboutReading):
    """For a reading that has no doubt to warn of."""

    severity = "info"
    field: str
    evidence: str

    def sentence(self) -> str:
        return f"The least sure part is the {field_words(self.field)}. {self.evidence}"


class ReadingUnconfirmed(_AboutReading):
    file: str

    def sentence(self) -> str:
        return (
            f"These figures rest on a reading of {self.file} that Wearline worked out itself, and "
            f"that nobody has confirmed. The table `readings` gives the evidence. To confirm it, "
            f"run: {accept_command()}"
        )


class ReadingKept(_AboutReading):
    severity = "info"
    file: str

    def sentence(self) -> str:
        return (
            f"{self.file} is read as before, with no column inferred. `wearline inspect` shows "
            f"what inference would make of it. To change to that, run: {accept_command()}"
        )


class ReadOtherwise(_AboutReading):
    file: str
    read_from: str

    def sentence(self) -> str:
        return f"In {self.file} it is read from {self.read_from}."
