"""What is said about a file that was read, but needed a judgement."""

from typing import ClassVar, Literal

from wearline.schemas.notes import Note
from wearline.schemas.text import count_of, some_of
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.logs.rules import quoted

# For each judgement, its topic and what the rows have.
JUDGEMENTS = {
    "clock_change": (
        "daylight saving",
        "a time that happened twice, or never, when the clocks changed; it may be an hour out. "
        "Times with an offset leave no doubt.",
    ),
    "same_day": (
        "dates only",
        "an end that is only the start's date, so the downtime is unknown. Export times of day.",
    ),
    "whole_days": (
        "dates only",
        "an end with no time of day, taken as that day's first moment; downtime is only good to a "
        "day. Export times of day.",
    ),
    "overnight": (
        "ends",
        "an end that is only a time of day, earlier than the start; it was taken as the next day.",
    ),
    "steps": (
        "repair times",
        "a diagnosis or repair start outside the outage; that time was left out.",
    ),
    "paperwork": (
        "ends",
        "a closing date and a downtime; the downtime was used. If the asset was down until the "
        "close, name that column as ended_at under [source.columns].",
    ),
    "two_lengths": (
        "ends",
        "an end and a duration that disagree; the end was used. If the duration is the downtime, "
        "set ended_at = [] under [source.columns].",
    ),
    "clock_in_minutes": (
        "durations",
        "a duration such as 12:30 in a column of minutes or seconds, read as hours and minutes. "
        'If it is minutes and seconds, put "mm:ss" in the header.',
    ),
    "no_stop": (
        "ends",
        "no sign that the asset stopped (no breakdown flag, or work not begun), so no downtime "
        "is counted. To count it all the same, name ended_at under [source.columns].",
    ),
    "long_wait": (
        "ends",
        "over a week between the report and the start of work, all counted as downtime. If the "
        'asset ran meanwhile, set started_at = "ACTSTART" under [source.columns].',
    ),
    "short": ("short rows", "fewer cells than the header; the last were taken as blank."),
    "future": ("future", "a start in the future, and went to quarantine."),
}


class RowsJudged(Finding):
    judgement: str
    rows: int
    first_row: int

    def sentence(self) -> str:
        many = f"{self.rows:,} rows, from row {self.first_row}, have"
        subject = f"Row {self.first_row} has" if self.rows == 1 else many
        return f"{subject} {JUDGEMENTS[self.judgement][1]}"

    def as_note(self) -> Note:
        topic = JUDGEMENTS[self.judgement][0]
        return Note(topic, self.sentence(), self.severity, f"rows_with_{self.judgement}")


class CellsLeftBlank(Finding):
    topic = "cells"
    field: str
    rows: int
    first_row: int
    reason: str

    def sentence(self) -> str:
        if self.rows == 1:
            return f"Row {self.first_row} was loaded with {self.field} left blank. {self.reason}"
        return (
            f"{self.rows:,} rows were loaded with {self.field} left blank. The first is row "
            f"{self.first_row}: {self.reason}"
        )


class StartsMayBeSwapped(Finding):
    topic = "dates"
    example: str

    def sentence(self) -> str:
        return (
            f'Every date after the 12th, such as "{self.example}", is written otherwise than the '
            "rest. A spreadsheet may have swapped day and month in the rest. Check a few, or "
            "deliver the export as it came, without opening and saving it."
        )


class EveryRowIgnored(Finding):
    topic = "filters"

    def sentence(self) -> str:
        return "Every row was ignored. Check [source.keep] and [source.ignore]."


class _AboutSheets(Finding):
    topic = "sheets"


class SheetLacksFields(_AboutSheets):
    sheet: str
    fullest: str
    fields: tuple[str, ...]

    def sentence(self) -> str:
        return (
            f'Sheet "{self.sheet}" was read as part of the log, though unlike "{self.fullest}" it '
            f"has no {', '.join(self.fields)}. If it holds no events, list the right ones as "
            "sheets in the file's [[source]] block."
        )


class LikeSheetsNotRead(_AboutSheets):
    names: tuple[str, ...]

    def sentence(self) -> str:
        return (
            "Sheets shaped like the log were not read, as no header names an asset and a start: "
            f"{quoted(self.names)}. Correct their headers, or list the right sheets in the "
            "[[source]] block."
        )


class OtherSheetsNotRead(_AboutSheets):
    severity = "info"
    names: tuple[str, ...]

    def sentence(self) -> str:
        return f"Sheets that do not hold the log were not read: {quoted(self.names)}."


class UnknownKinds(Finding):
    topic = "kinds"
    commonest_first: tuple[tuple[str, int], ...]

    def sentence(self) -> str:
        values = self.commonest_first
        listed = ", ".join(f'"{value[:40]}" ({rows:,})' for value, rows in values[:8])
        return (
            f"These kinds were taken as corrective: {listed}{' and others' * (len(values) > 8)}. "
            "List any that are planned work under [source.kinds]."
        )


class UnlistedKinds(UnknownKinds):
    """The user has listed the planned kinds, so these are left over on purpose."""

    severity = "info"


class ColumnsNotRead(Finding):
    topic = "columns"
    severity: ClassVar[Literal["info", "warning"]] = "info"
    headers: tuple[str, ...]

    def sentence(self) -> str:
        return (
            f"These columns were not read: {self._listed()}. `wearline inspect` shows how to map "
            "them."
        )

    def _listed(self) -> str:
        return ", ".join(self.headers[:12]) + ", ..." * (len(self.headers) > 12)


class ColumnsNotRecognised(ColumnsNotRead):
    severity = "warning"
    lacks_end: bool
    lacks_kind: bool

    def sentence(self) -> str:
        lacks = ["an end or a duration"] * self.lacks_end + ["a kind"] * self.lacks_kind
        return (
            f"These columns were not read: {self._listed()}. None was recognised as "
            f"{', nor as '.join(lacks)}. `wearline inspect` shows how to map them."
        )


class CodePageGuessed(Finding):
    topic = "encoding"
    code_page: str
    example: str

    def sentence(self) -> str:
        return (
            f'It is not all UTF-8, and was read as {self.code_page}, giving "{self.example}". If '
            "that is wrong, save it as UTF-8. For a log, you can instead set encoding in its "
            "[[source]] block."
        )


class CodePageShownByWords(CodePageGuessed):
    severity = "info"


class TotalsLeftOut(Finding):
    topic = "rows"
    rows: tuple[tuple[int, str], ...]

    def sentence(self) -> str:
        rows = (f'row {number} ("{first_cell[:30]}")' for number, first_cell in self.rows)
        return f"Left out as totals or comments: {some_of(rows)}."


class _AboutIds(Finding):
    topic = "repeated ids"


class IdsClash(_AboutIds):
    ids: int
    example: str
    is_refused: bool

    def sentence(self) -> str:
        refused = "They would replace one another."
        result = refused if self.is_refused else "Only the latest version of each counts."
        return (
            f'Under {count_of(self.ids, "id")}, such as "{self.example}", the events differ in '
            f"asset, or in both date and text. {result} If two logs number their rows separately, "
            "give each its own [[source]]; if an id covers several rows, join more columns into "
            'it: event_id = ["Order", "Equipment"].'
        )


class RowsLookAlike(_AboutIds):
    hidden: int
    row_numbers: tuple[int, ...]

    def sentence(self) -> str:
        return (
            f"{count_of(self.hidden, 'row')} gave way to another with the same id or, with no id, "
            "the same asset, component, start and text; see rows "
            f"{', '.join(map(str, self.row_numbers))}. If they are separate events, join the "
            'columns that tell them apart: event_id = ["Order", "Line"].'
        )
