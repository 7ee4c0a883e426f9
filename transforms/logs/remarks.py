"""What a reading has to tell the user, though it went through."""

import re
from collections import Counter
from collections.abc import Sequence

from wearline.schemas.notes import Note
from wearline.transforms.logs.formats.sheets import Sheet
from wearline.transforms.logs.mapping.fields import Tally
from wearline.transforms.logs.mapping.sheet_plans import SheetPlan
from wearline.transforms.logs.mapping.value_words import kind_of

_DOUBTS = {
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


def remarks_on(
    plans: list[SheetPlan], sheets: list[Sheet], tally: Tally, counts: Counter[str]
) -> list[Note]:
    """One note for each kind of judgement that the reader made."""
    notes = list(dict.fromkeys(note for plan in plans for note in plan.sheet.notes))
    for name, (topic, words) in _DOUBTS.items():
        if count := tally.doubts[name]:
            row = tally.first_rows[name]
            rows = f"Row {row} has" if count == 1 else f"{count:,} rows, from row {row}, have"
            notes.append(Note(topic, f"{rows} {words}"))
    for name, reason in tally.blanked.items():
        count, row = tally.doubts[name], tally.first_rows[name]
        rows = f"Row {row} was" if count == 1 else f"{count:,} rows were"
        example = reason if count == 1 else f"The first is row {row}: {reason}"
        notes.append(Note("cells", f"{rows} loaded with {name} left blank. {example}"))
    source = plans[0].source
    if counts["ignored"] and not counts["loaded"] and (source.keep or source.ignore):
        message = "Every row was ignored. Check [source.keep] and [source.ignore]."
        notes.append(Note("filters", message))
    if tally.unknown_kinds:
        notes.append(_on_kinds(plans[0], tally))
    notes += _on_unread_sheets(plans, sheets)
    fullest = max(plans, key=lambda plan: len(plan.mapping.columns))
    for plan in plans:
        lacks = [name for name in fullest.mapping.columns if name not in plan.mapping.columns]
        if lacks and not plan.source.sheets:
            message = (
                f'Sheet "{plan.sheet.name}" was read as part of the log, though unlike '
                f'"{fullest.sheet.name}" it has no {", ".join(lacks)}. If it holds no events, list '
                "the right ones as sheets in the file's [[source]] block."
            )
            notes.append(Note("sheets", message))
    return notes + _on_columns(plans[0])


def _on_unread_sheets(plans: list[SheetPlan], sheets: list[Sheet]) -> list[Note]:
    read = {plan.sheet.name for plan in plans}
    passed = [sheet for sheet in sheets if sheet.name not in read]
    if not passed:
        return []
    headers = plans[0].sheet.headers
    alike = [sheet for sheet in passed if _resembles(sheet.headers, headers)]
    if alike and not plans[0].source.sheets:
        names = ", ".join(f'"{sheet.name}"' for sheet in alike)
        message = (
            f"Sheets shaped like the log were not read, as no header names an asset and a start: "
            f"{names}. Mend their headers, or list the right sheets in the [[source]] block."
        )
        return [Note("sheets", message)]
    names = ", ".join(f'"{sheet.name}"' for sheet in passed)
    return [Note("sheets", f"Sheets that do not hold the log were not read: {names}.", "info")]


def _resembles(headers: Sequence[str], logs: Sequence[str]) -> bool:
    """Most headers are the log's; or there are as many, and they are a row with a date in it."""
    has_date = any(re.search(r"\d[-/.]\d+[-/.]\d", header) for header in headers)
    return 2 * len({*headers} & {*logs}) > len(logs) or (has_date and len(headers) == len(logs))


def _on_kinds(plan: SheetPlan, tally: Tally) -> Note:
    common = sorted(tally.unknown_kinds.items(), key=lambda item: (-item[1], item[0]))
    listed = ", ".join(f'"{value[:40]}" ({count:,})' for value, count in common[:8])
    message = (
        f"These kinds were taken as corrective: {listed}{' and others' * (len(common) > 8)}. "
        "List any that are planned work under [source.kinds]."
    )
    is_deliberate = plan.source.kinds and not any(kind_of(value, {}, {}) for value, _ in common)
    return Note("kinds", message, "info" if is_deliberate else "warning")


def _on_columns(plan: SheetPlan) -> list[Note]:
    """A header that was not recognised must not pass for a log that lacks the column."""
    mapping, notes = plan.mapping, []
    unread = [h for h in plan.sheet.headers if h not in mapping.headers and h[:8] != "(column "]
    has_end = mapping.columns.keys() & {"ended_at", "duration_hours"}
    if unread and not plan.source.columns and not (mapping.profile and has_end):
        lacks = ["an end or a duration"] * (not has_end) + ["a kind"] * (
            "kind" not in mapping.columns
        )
        message = (
            f"These columns were not read: {', '.join(unread[:12])}{', ...' * (len(unread) > 12)}. "
            + (f"None was recognised as {', nor as '.join(lacks)}. " if lacks else "")
            + "`wearline inspect` shows how to map them."
        )
        notes.append(Note("columns", message, "warning" if lacks else "info"))
    return notes
