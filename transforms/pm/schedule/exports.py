"""The PM schedule as a CSV file for a CMMS, and as an iCalendar file."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from wearline.transforms.messages.schedule import calendar_remark, visit_title

_CONTROLS = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]"
# The rule of `spreadsheet_text`, for a whole column at once.
_FORMULA_START = r"^(\s*[=+\-@]|[\t\r])"
_UTC_ZONE = """BEGIN:VTIMEZONE
TZID:UTC
BEGIN:STANDARD
DTSTART:19700101T000000
TZOFFSETFROM:+0000
TZOFFSETTO:+0000
END:STANDARD
END:VTIMEZONE
"""


@dataclass(frozen=True)
class CalendarEntry:
    """One visit to an asset, or the day from which a part is replaced at the next service visit."""

    asset_id: str
    site: str | None
    day: date
    waits_for_call: bool
    is_overdue: bool
    components: Sequence[str]
    tasks: Sequence[str]

    @property
    def uid(self) -> str:
        """From the asset and its most urgent component, and not from the date, so that importing
        a later file moves the event instead of doubling it."""
        name = f"{self.asset_id}\n{self.components[0]}".encode()
        return f"{hashlib.sha256(name).hexdigest()[:32]}@wearline"

    @property
    def title(self) -> str:
        return visit_title(self.asset_id, self.components, self.waits_for_call, self.is_overdue)

    @property
    def content_key(self) -> str:
        shown = [self.day.isoformat(), self.site, self.title, *self.components, *self.tasks]
        return hashlib.sha256(repr(shown).encode()).hexdigest()[:32]


def schedule_csv(schedule: pa.Table) -> bytes:
    """UTF-8 with a byte order mark, which Excel needs. Text that could run gets a leading '."""
    columns = [
        _as_text(values) if pa.types.is_string(values.type) else values
        for values in schedule.columns
    ]
    sink = pa.BufferOutputStream()
    options = pyarrow.csv.WriteOptions(quoting_header="none")
    pyarrow.csv.write_csv(pa.table(columns, names=schedule.column_names), sink, options)
    return b"\xef\xbb\xbf" + bytes(sink.getvalue())


def schedule_ics(
    entries: Sequence[CalendarEntry],
    as_of: datetime,
    left_out: int = 0,
    sequences: Mapping[str, int] | None = None,
) -> bytes:
    """All-day events. A calendar takes a change only if the UID's number in `sequences` rose."""
    from icalendar import Calendar, Event, Timezone

    calendar = Calendar()
    calendar.add("prodid", "-//Wearline//PM schedule//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", "PM schedule")
    if left_out:
        calendar.add("x-wr-caldesc", calendar_remark(left_out))
    if not entries:  # RFC 5545 wants at least one component, and this one shows nothing.
        calendar.add_component(Timezone.from_ical(_UTC_ZONE))
    for entry in entries:
        event = Event()
        event.add("uid", entry.uid)
        event.add("dtstamp", as_of.astimezone(UTC))
        event.add("sequence", (sequences or {}).get(entry.uid, 0))
        event.add("dtstart", entry.day)
        event.add("dtend", entry.day + timedelta(days=1))
        event.add("summary", _plain(entry.title))
        lines = zip(entry.components, entry.tasks, strict=True)
        event.add("description", _plain("\n".join(f"{part}: {task}" for part, task in lines)))
        if entry.site:
            event.add("location", _plain(entry.site))
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _plain(text: str) -> str:
    return re.sub(_CONTROLS, " ", text.replace("\r", " "))


def _as_text(values: pa.ChunkedArray) -> pa.ChunkedArray:
    cleaned = pc.replace_substring_regex(values, _CONTROLS, " ")
    return pc.replace_substring_regex(cleaned, _FORMULA_START, r"'\1")
