import csv
import io
from dataclasses import replace
from datetime import UTC, date, datetime

import pyarrow as pa
from icalendar import Calendar

from wearline.transforms.pm.schedule.exports import CalendarEntry, schedule_csv, schedule_ics

AS_OF = datetime(2024, 1, 1, tzinfo=UTC)
ENTRY = CalendarEntry("P-1", "Nörth", date(2024, 3, 1), False, False, ["seal"], ["Replace"])


def events(*entries):
    return Calendar.from_ical(schedule_ics(entries, AS_OF)).walk("VEVENT")


def test_text_stays_text_in_the_csv_file():
    names = ["=1+1", "+a", "-a", "@a", " =a", 'Süd, "b"\nc', "a-1", None]
    data = schedule_csv(pa.table({"asset_id": names, "hours": [-1.5] * len(names)}))
    header, *rows = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""))
    assert header == ["asset_id", "hours"]
    assert [row[0] for row in rows] == [*("'" + name for name in names[:5]), *names[5:7], ""]
    assert {row[1] for row in rows} == {"-1.5"}


def test_text_stays_text_in_the_calendar():
    name = "a;b,c\nEND:VEVENT\nBEGIN:VEVENT"
    [event] = events(replace(ENTRY, asset_id=name))
    assert event["summary"] == f"PM on {name}: seal"
    assert (event["location"], event.start) == ("Nörth", date(2024, 3, 1))


def test_long_lines_are_folded_as_icalendar_folds_them():
    names = [
        "a" * pad + text * 40 for pad in range(5) for text in ("b", "ö", "€,", "🔧", "\\", "^")
    ]
    data = schedule_ics([replace(ENTRY, asset_id=name, site=name) for name in names], AS_OF, 3)
    calendar = Calendar.from_ical(data)
    assert [event["location"] for event in calendar.walk("VEVENT")] == names
    assert calendar.to_ical() == data
    assert max(map(len, data.split(b"\r\n"))) == 75


def test_an_entry_keeps_its_uid_when_its_date_moves():
    moved, other = replace(ENTRY, day=date(2024, 4, 1)), replace(ENTRY, asset_id="P-2")
    uids = [event["uid"] for event in events(ENTRY, moved, other)]
    assert uids[0] == uids[1] != uids[2]
    assert schedule_ics([ENTRY], AS_OF) == schedule_ics([ENTRY], AS_OF)


def test_a_calendar_with_no_entries_still_has_the_component_that_rfc_5545_asks_for():
    calendar = Calendar.from_ical(schedule_ics([], AS_OF))
    (zone,) = calendar.subcomponents
    assert (zone.name, zone.to_tz().utcoffset(AS_OF).total_seconds()) == ("VTIMEZONE", 0)
