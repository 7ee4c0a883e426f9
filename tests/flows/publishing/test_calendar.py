from dataclasses import replace
from datetime import date

from icalendar import Calendar

from wearline.flows.publishing.calendar import write_calendar
from wearline.transforms.pm.schedule.exports import CalendarEntry

SEAL = CalendarEntry("P-1", None, date(2024, 3, 1), False, False, ["seal"], ["Replace"])
BELT = replace(SEAL, asset_id="P-2", components=["belt"])


def test_the_sequence_rises_exactly_when_an_entry_changes_whatever_the_as_of_time(plant):
    def sequences(as_of, *entries):
        context = plant.run(as_of, until="load_registers")
        write_calendar(context, entries, 0)
        context.finish_checks()
        calendar = Calendar.from_ical((context.report_dir / "pm_schedule.ics").read_bytes())
        return [event["sequence"] for event in calendar.walk("VEVENT")]

    seal, belt = sequences("2024-01-01", SEAL, BELT)
    assert seal > 473352  # What format 1 gave: the hours from 1970 to that day.
    moved = replace(SEAL, day=date(2024, 4, 1))
    assert sequences("2024-01-01", moved, BELT) == [seal + 1, belt]
    assert sequences("2024-02-01", moved) == [seal + 1]
    assert sequences("2023-06-01", SEAL, replace(BELT, is_overdue=True)) == [seal + 2, belt + 1]
