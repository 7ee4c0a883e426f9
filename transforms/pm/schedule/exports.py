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
_CALENDAR_HEAD = ("BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Wearline//PM schedule//EN")
_UTC_ZONE = (
    *("BEGIN:VTIMEZONE", "TZID:UTC", "BEGIN:STANDARD", "DTSTART:19700101T000000"),
    *("TZOFFSETFROM:+0000", "TZOFFSETTO:+0000", "END:STANDARD", "END:VTIMEZONE"),
)
# With the space that marks it as going on from the line before, a piece has 75.
_PIECE_BYTES = 74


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
    lines = [*_CALENDAR_HEAD]
    if left_out:
        lines.append(f"X-WR-CALDESC:{_escaped(calendar_remark(left_out))}")
    lines.append("X-WR-CALNAME:PM schedule")
    if not entries:  # RFC 5545 wants at least one component, and this one shows nothing.
        lines += _UTC_ZONE
    stamp = f"{as_of.astimezone(UTC):%Y%m%dT%H%M%SZ}"
    for entry in entries:
        lines += _event_lines(entry, stamp, sequences or {})
    return b"".join(map(_folded, [*lines, "END:VCALENDAR"]))


def _event_lines(entry: CalendarEntry, stamp: str, sequences: Mapping[str, int]) -> list[str]:
    uid, tasks = entry.uid, zip(entry.components, entry.tasks, strict=True)
    start, end = ((entry.day + timedelta(days)).isoformat().replace("-", "") for days in (0, 1))
    return [
        "BEGIN:VEVENT",
        f"SUMMARY:{_escaped(entry.title)}",
        f"DTSTART;VALUE=DATE:{start}",
        f"DTEND;VALUE=DATE:{end}",
        f"DTSTAMP:{stamp}",
        f"UID:{uid}",
        f"SEQUENCE:{sequences.get(uid, 0)}",
        "DESCRIPTION:" + _escaped("\n".join(f"{part}: {task}" for part, task in tasks)),
        *([f"LOCATION:{_escaped(entry.site)}"] if entry.site else []),
        "TRANSP:TRANSPARENT",
        "END:VEVENT",
    ]


def _escaped(text: str) -> str:
    plain = re.sub(_CONTROLS, " ", text.replace("\r", " "))
    return plain.replace("\\", r"\\").replace(";", r"\;").replace(",", r"\,").replace("\n", r"\n")


def _folded(line: str) -> bytes:
    """In pieces of up to 75 bytes. None ends inside a character or, for old readers, an escape."""
    rest, pieces = line.encode(), []
    while len(rest) > _PIECE_BYTES:
        piece = rest[:_PIECE_BYTES].decode(errors="ignore").encode()
        pieces.append(piece[:-1] if piece.endswith((b"\\", b"^")) else piece)
        rest = rest[len(pieces[-1]) :]
    return b"\r\n ".join([*pieces, rest]) + b"\r\n"


def _as_text(values: pa.ChunkedArray) -> pa.Array:
    coded = values.combine_chunks().dictionary_encode()
    cleaned = pc.replace_substring_regex(coded.dictionary, _CONTROLS, " ")
    return pc.replace_substring_regex(cleaned, _FORMULA_START, r"'\1").take(coded.indices)
