"""What a reading has to tell the user, though it went through."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from wearline.schemas.events import LENGTH_FIELDS
from wearline.schemas.notes import Note
from wearline.transforms.logs.formats.sheets import Sheet
from wearline.transforms.logs.mapping.fields import ReadingTally
from wearline.transforms.logs.mapping.sheet_plans import SheetPlan
from wearline.transforms.logs.mapping.value_words import kind_of
from wearline.transforms.messages.finding import Finding
from wearline.transforms.messages.logs import remarks as said

_SUSPICIOUS_CHANCE = 0.02


def remarks_on(
    plans: list[SheetPlan],
    sheets: list[Sheet],
    tally: ReadingTally,
    counts: Counter[str],
    lists_kinds: bool,
) -> list[Note]:
    """One note for each kind of judgement that the reader made.

    `lists_kinds` says that the user, and not inference, has listed the planned kinds.
    """
    of_the_format = dict.fromkeys(note for plan in plans for note in plan.sheet.notes)
    findings = [
        *_on_rows(plans[0], tally, counts, lists_kinds),
        *_on_unread_sheets(plans, sheets),
        *_on_thin_sheets(plans),
        *_on_columns(plans[0]),
    ]
    return [*of_the_format, *(finding.as_note() for finding in findings)]


def _on_rows(
    plan: SheetPlan, tally: ReadingTally, counts: Counter[str], lists_kinds: bool
) -> Iterator[Finding]:
    for name in said.JUDGEMENTS:
        if rows := tally.doubts[name]:
            yield said.RowsJudged(name, rows, tally.first_rows[name])
    for name, reason in tally.blanked.items():
        yield said.CellsLeftBlank(name, tally.doubts[name], tally.first_rows[name], reason)
    if tally.dates.chance_of_mixed_forms() < _SUSPICIOUS_CHANCE:
        yield said.StartsMayBeSwapped(next(iter(tally.dates.counts)))
    if counts["ignored"] and not counts["loaded"] and (plan.source.keep or plan.source.ignore):
        yield said.EveryRowIgnored()
    if values := sorted(tally.unknown_kinds.items(), key=lambda item: (-item[1], item[0])):
        is_deliberate = lists_kinds and not any(kind_of(value, {}, {}) for value, _ in values)
        yield (said.UnlistedKinds if is_deliberate else said.UnknownKinds)(tuple(values))


def _on_thin_sheets(plans: list[SheetPlan]) -> Iterator[Finding]:
    fullest = max(plans, key=lambda plan: len(plan.mapping.columns))
    for plan in plans:
        lacks = tuple(name for name in fullest.mapping.columns if name not in plan.mapping.columns)
        if lacks and not plan.source.sheets:
            yield said.SheetLacksFields(plan.sheet.name or "", fullest.sheet.name or "", lacks)


def _on_unread_sheets(plans: list[SheetPlan], sheets: list[Sheet]) -> Iterator[Finding]:
    read = {plan.sheet.name for plan in plans}
    passed = [sheet for sheet in sheets if sheet.name not in read]
    alike = [sheet for sheet in passed if _resembles(sheet.headers, plans[0].sheet.headers)]
    if alike and not plans[0].source.sheets:
        yield said.LikeSheetsNotRead(tuple(sheet.name or "" for sheet in alike))
    elif passed:
        yield said.OtherSheetsNotRead(tuple(sheet.name or "" for sheet in passed))


def _resembles(headers: Sequence[str], logs: Sequence[str]) -> bool:
    """Most headers are the log's; or there are as many, and they are a row with a date in it."""
    has_date = any(re.search(r"\d[-/.]\d+[-/.]\d", header) for header in headers)
    return 2 * len({*headers} & {*logs}) > len(logs) or (has_date and len(headers) == len(logs))


def _on_columns(plan: SheetPlan) -> Iterator[Finding]:
    """A header that was not recognised must not pass for a log that lacks the column."""
    mapping = plan.mapping
    unread = [h for h in plan.sheet.headers if h not in mapping.headers and h[:8] != "(column "]
    lacks_end = not mapping.columns.keys() & LENGTH_FIELDS
    lacks_kind = "kind" not in mapping.columns
    if not unread or plan.source.columns or (mapping.profile and not lacks_end):
        return
    if lacks_end or lacks_kind:
        yield said.ColumnsNotRecognised(tuple(unread), lacks_end, lacks_kind)
    else:
        yield said.ColumnsNotRead(tuple(unread))
