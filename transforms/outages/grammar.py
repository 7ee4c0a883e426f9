"""Work out Lane's three facts from the order of the cues in one text."""

import re
from typing import NamedTuple

from wearline.transforms.outages import patterns
from wearline.transforms.text.vocabulary import SYMBOLS

Span = tuple[int, int]


class NarrativeReading(NamedTuple):
    """What one text says. None is "does not say"."""

    indicated: bool | None
    indication_correct: bool | None
    """Whether an indication, if there was one, was right: another record may supply the alarm."""
    repaired: bool | None
    evidence: tuple[Span, ...]
    is_request: bool = False
    """The repair is asked for, not reported as done."""
    is_instrument: bool = False
    """The indication was wrong, and what was repaired was the instrument."""


# Rules that look back from a cue see this many cues, which keeps a long text linear.
_LOOK_BACK = 14


def read_shape(shape: str) -> NarrativeReading:
    """The facts of one text.

    A repair that was done outweighs any test or reset, wherever it stands. Without one, the last
    outcome counts. A text that tells an outcome and names no indicator was not indicated.
    """
    alarm = _find_indication(shape, patterns.ALARM)
    if alarm is None and not patterns.NO_INDICATION.search(shape):
        alarm = _find_indication(shape, patterns.SIGNAL) or _find_named_fault(shape)

    works, is_request = _find_repairs(shape)
    if works:
        correct, why = _judge_by_repair(shape, works)
        if alarm is None and not correct and not patterns.NO_INDICATION.search(shape):
            # Nobody fetches a second gauge unless the first has said something.
            alarm = _span(patterns.SECOND_OPINION, shape)
        evidence = _merged(alarm, _with_part(shape, works[-1]), why)
        is_instrument = not correct and _repairs_instrument(shape, works)
        return NarrativeReading(
            alarm is not None, correct, True, evidence, is_request, is_instrument
        )

    outcome = _find_no_repair(shape, alarm)
    if outcome is None:
        wrong = _last_done(patterns.CALLED_FALSE, shape) or (
            alarm and _span(patterns.BAD_SENSOR, shape)
        )
        unaided = None if alarm else _span(patterns.NO_INDICATION, shape)
        indicated = True if alarm else False if unaided else None
        return NarrativeReading(
            indicated, False if wrong else None, None, _merged(alarm, unaided, wrong)
        )

    reset = _last_done(patterns.RESET, shape)
    if alarm is None and not patterns.PERSON.search(shape):
        alarm = _find_indication(shape, patterns.WORKING_LAMP) or _implied_by_reset(shape, reset)
    correct, why = _judge_without_repair(shape, reset)
    return NarrativeReading(alarm is not None, correct, False, _merged(alarm, why, outcome))


def _merged(*spans: Span | None) -> tuple[Span, ...]:
    evidence: list[Span] = []
    for start, end in sorted(span for span in spans if span):
        if evidence and start < evidence[-1][1]:
            evidence[-1] = (evidence[-1][0], max(end, evidence[-1][1]))
        else:
            evidence.append((start, end))
    return tuple(evidence)


def _span(rule: re.Pattern[str], shape: str, start: int = 0) -> Span | None:
    match = rule.search(shape, start)
    return match.span() if match else None


def _before(rule: re.Pattern[str], shape: str, at: int) -> re.Match[str] | None:
    return rule.search(shape, max(0, at - _LOOK_BACK), at)


def _is(shape: str, span: Span, cue: str) -> bool:
    return shape[span[0]] == SYMBOLS[cue]


def _find_indication(shape: str, rule: re.Pattern[str]) -> Span | None:
    """The first indication that is neither denied nor itself the thing repaired."""
    for match in rule.finditer(shape):
        start, end = match.span()
        if not (
            _before(patterns.DENIED_BEFORE, shape, start)
            or patterns.SILENT_AFTER.match(shape, end)
            or _before(patterns.WORKED_ON_BEFORE, shape, start)
        ):
            return start, end
    return None


def _find_named_fault(shape: str) -> Span | None:
    """A fault that goes by a name is a machine's message, unless a person reported it first."""
    if SYMBOLS["fault"] not in shape:
        return None
    fault = _find_indication(shape, patterns.NAMED_FAULT)
    if fault is None or patterns.PERSON.search(shape, 0, fault[1] + 3):
        return None
    return max(fault[0], fault[1] - 3), fault[1]


def _find_repairs(shape: str) -> tuple[list[Span], bool]:
    """The repairs done, or failing that the ones asked for; and whether it is the latter."""
    done, asked, vague, needed = [], [], [], False
    for match in patterns.WORK.finditer(shape):
        span = start, end = match.span()
        if _before(patterns.NOT_DONE_BEFORE, shape, start) or patterns.NOT_DONE_AFTER.match(
            shape, end
        ):
            continue
        is_needed = bool(_before(patterns.NEEDED_BEFORE, shape, start))
        if is_needed or _is(shape, span, "repair_order") or _is(shape, span, "new"):
            if not patterns.ONLY_IF_AFTER.match(shape, end):
                asked.append(span)
                needed |= is_needed
        elif _is(shape, span, "repair"):
            done.append(span)
        elif not _last_done(patterns.RESET, shape) and (
            _is(shape, span, "cure") or not patterns.NO_FAULT.search(shape)
        ):
            vague.append(span)
    if done or vague or not asked:
        return done or vague, False
    return ([], False) if _is_overtaken(shape, asked[-1][1], needed) else (asked, True)


def _is_overtaken(shape: str, asked_at: int, needed: bool) -> bool:
    """Whether a repair that was asked for proved not to be needed.

    "Replace seal, no leaks" reports a repair. "Needs replacing. Inspected, no defects" does not.
    """
    outcome = _find_no_repair(shape, None)
    if outcome is None or outcome[0] < asked_at:
        return False
    in_resolution = SYMBOLS["resolution"] in shape[asked_at : outcome[0]]
    denied = patterns.NO_FAULT.search(shape, asked_at) or patterns.RESET.search(shape, asked_at)
    return bool(
        patterns.RULED_OUT.search(shape, asked_at) or (denied and (needed or in_resolution))
    )


def _last_done(rule: re.Pattern[str], shape: str, start: int = 0) -> Span | None:
    """The last match that is neither denied nor only foreseen."""
    last = None
    for match in rule.finditer(shape, start):
        if not _before(patterns.UNDONE_BEFORE, shape, match.start()):
            last = match.span()
    return last


def _find_no_repair(shape: str, alarm: Span | None) -> Span | None:
    """The last sign that no repair was needed, unless the text goes on to reopen the matter."""
    signs = [
        _last_done(rule, shape)
        for rule in (patterns.NO_FAULT, patterns.TESTED_GOOD, patterns.RESET, patterns.CLEARED)
    ]
    signs.append(alarm and _span(patterns.NOTHING_THERE, shape, alarm[1]))
    last = max((span for span in signs if span), key=lambda span: span[1], default=None)
    if last is None or _last_done(patterns.UNRESOLVED, shape, last[1] - 1):
        return None
    return last


def _implied_by_reset(shape: str, reset: Span | None) -> Span | None:
    """What needs a reset has tripped or latched, which is an indication.

    A restart before a search that found nothing is only part of that search.
    """
    if reset is None or patterns.NO_INDICATION.search(shape, 0, reset[0]):
        return None
    return reset if SYMBOLS["reset"] in shape or not patterns.NO_FAULT.search(shape) else None


def _judge_without_repair(shape: str, reset: Span | None) -> tuple[bool, Span | None]:
    """An alarm that a reset dealt with was right; one that a search did not bear out was wrong."""
    if wrong := _last_done(patterns.CALLED_FALSE, shape):
        return False, wrong
    if right := _last_done(patterns.CONFIRMED, shape):
        return True, right
    if wrong := _span(patterns.NOTHING_THERE, shape) or _span(patterns.BAD_SENSOR, shape):
        return False, wrong
    if reset and not patterns.IN_VAIN.match(shape, reset[1]):
        return True, reset
    if wrong := _span(patterns.NO_FAULT, shape):
        return False, wrong
    cleared = _last_done(patterns.CLEARED, shape)
    return cleared is not None, cleared


def _judge_by_repair(shape: str, works: list[Span]) -> tuple[bool, Span | None]:
    """The indication was wrong if it was the instrument that had to be repaired."""
    if wrong := _last_done(patterns.CALLED_FALSE, shape):
        return False, wrong
    if right := _last_done(patterns.CONFIRMED, shape):
        return True, right
    helped = [work for work in works if not patterns.IN_VAIN.match(shape, work[1])] or works
    if len(helped) == len(works) and (wrong := _span(patterns.BAD_SENSOR, shape)):
        return False, wrong

    # Work in the middle of a list is done in passing.
    first, last = (_instrument_in(shape, _part_of(shape, helped[at])) for at in (0, -1))
    if (first and last) or ((first or last) and SYMBOLS["defective"] not in shape):
        return False, last or first
    absent = patterns.NOTHING_THERE.search(shape, 0, works[0][0])
    if absent and SYMBOLS["found"] not in shape[absent.end() + 1 : works[0][0]]:
        return False, absent.span()
    return True, None


def _repairs_instrument(shape: str, works: list[Span]) -> bool:
    parts = (_part_of(shape, work) for work in works)
    return bool(patterns.BAD_SENSOR.search(shape)) or any(
        _instrument_in(shape, part) for part in parts
    )


def _instrument_in(shape: str, part: Span) -> Span | None:
    if patterns.INSTRUMENT.search(shape, *part):
        return part
    return _span(patterns.SENSOR, shape) if patterns.WIRING.search(shape, *part) else None


def _part_of(shape: str, work: Span) -> Span:
    """The part worked on: named after the verb, else before it."""
    after = patterns.PART_AFTER.match(shape, work[1])
    if after and patterns.NAMED.search(shape, *after.span(1)):
        return after.span(1)
    before = _before(patterns.PART_BEFORE, shape, work[0])
    return before.span() if before else (work[1], work[1])


def _with_part(shape: str, work: Span) -> Span:
    after = patterns.PART_AFTER.match(shape, work[1])
    return work[0], min(after.end() if after else work[1], work[1] + 5)
