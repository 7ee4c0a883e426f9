"""Work out Lane's three facts from the order of the cues in one text.

The rules know no language. They read a *shape*: one letter for each cue that the scanner found.
In a pattern, `<a b>` is a cue from list a or b, and `<!a b>` is any other.
"""

import re
from typing import NamedTuple

from transforms.outages.vocabulary import SYMBOLS

Span = tuple[int, int]

_GROUPS = {
    "break": "pause stop resolution",
    "work": "repair repair_order cure",
    "reboot": "reset restart",
    # What a part's name can be made of.
    "name": "ordinary label new sensor maybe_sensor wiring defective hazard lamp alarm problem",
}


class Reading(NamedTuple):
    """What one text says. None is "does not say"."""

    indicated: bool | None
    indication_correct: bool | None
    """Whether an indication, if there was one, was right: another record may supply the alarm."""
    repaired: bool | None
    is_request: bool
    """The repair is asked for, not reported as done."""
    evidence: tuple[Span, ...]


def _rule(*patterns: str) -> re.Pattern[str]:
    def letters(match: re.Match[str]) -> str:
        names = " ".join(_GROUPS.get(name, name) for name in match[2].split()).split()
        return f"[{'^' if match[1] else ''}{''.join(SYMBOLS[name] for name in names)}]"

    either = "|".join(patterns)
    return re.compile(re.sub(r"(?<!\?)<(!?)([a-z_ ]+)>", letters, either), re.VERBOSE)


_INDICATION = _rule(
    "<alarm false_alarm>",
    "<lamp sensor> <ordinary label lamp conjunction pause>{0,2} <lit>",
    "<lit> <ordinary label hazard>{0,4} <lamp>",
    "<lamp> <on> (?! <ordinary label>{1,3} <defective dead> )",
    "<lamp> <cleared>",
    "<false> <name>{0,3} <lamp>",
    "<problem> <pause stop conjunction>? (?= <reset> )",
)
_DENIED_BEFORE = _rule("<negation> (?: <name>{1,3} <conjunction> )? <name>{0,2} $")
_SILENT_AFTER = _rule("<name>{0,2} (?: <dead> | <negation> <lit> )", "<defective> (?: <break> | $)")
_WORKED_ON_BEFORE = _rule("<work> <ordinary label new hazard defective>{0,3} $")
_NO_INDICATION = _rule(
    "<negation> <name>{0,2} <alarm lamp>", "<alarm> <name>{0,2} <negation> <lit>"
)
_PERSON = _rule("<person>")

_WORK = _rule("<work>", "(?: ^ | (?<= <break> ) ) <new> (?= <name> )")
_NOT_DONE_BEFORE = _rule(
    "<negation> <label needed>{0,2} $",
    "<negation> <ordinary> $",
    "<hedge> <!break work>{0,4} $",
    "<hedge> <!stop resolution work>{1,5} <pause> <needed>? $",
)
_NOT_DONE_AFTER = _rule("<name preposition on>{0,4} <earlier>", "<name>{0,2} <negation> <needed>")
_NEEDED_BEFORE = _rule("<needed> <label preposition>{0,2} $")

_NO_FAULT = _rule(
    "<no_fault false_alarm>",
    "<negation> <ordinary label found lamp>{0,3} <problem>",
    "<negation> <name person conjunction preposition>{1,6} <found>",
    "<negation> <name person>{1,3} <lit> (?: <break> | $)",
    "<found> <negation> <name person>",
    "<check> <!stop resolution>{0,8}? <stop>? <negation> <name>{0,2} <hazard person alarm>",
    "<false> <name>{0,3} <alarm lamp>",
)
_TESTED_GOOD = _rule(
    "<check second_opinion> <!negation defective dead needed resolution>{0,10}? <good>",
    "<found> <ordinary label>{0,3} <good>",
)
_RESET = _rule("<reboot>")
_CLEARED = _rule("<cleared>")
_UNDONE_BEFORE = _rule("<negation> <label>? $", "<needed hedge> <label preposition>? $")
_UNRESOLVED = _rule(
    "<no_help open>",
    "<negation> <label>? <reboot good>",
    "<reboot check> <defective dead> (?: <break> | $)",
    "<found> <ordinary label sensor maybe_sensor wiring>{0,4} <defective dead>",
)
_RULED_OUT = _rule("<no_fault>")

_CALLED_FALSE = _rule("<false_alarm misled>", "<false> <name>{0,3} <alarm lamp>")
_CONFIRMED = _rule("<confirmed>")
_NOTHING_THERE = _rule(
    "<negation> <label ordinary>? <hazard>",
    "<negation> <lamp> <ordinary> <hazard>",
    "<second_opinion> <!stop resolution negation>{0,6}? <good>",
    "<good> <!break>{0,3} <second_opinion>",
)
_BAD_SENSOR = _rule(
    "<defective dead> <ordinary label hazard>{0,3} <sensor>",
    "<defective> <wiring> <preposition on> <ordinary label hazard>{0,4} <sensor>",
    "<sensor> <wiring label found>{0,3} <defective dead>",
)
_PART_AFTER = _rule("(?: <conjunction> <work check> )* ( <name>{0,10} )")
_PART_BEFORE = _rule("<!break work>{1,10} <break>? <label needed>{0,3} $")
_NAMED = _rule("<!label new defective>")
_INSTRUMENT = _rule("<sensor>", "<maybe_sensor lamp> <label wiring>* $")
_SENSOR = _rule("<sensor>")
_WIRING = _rule("<wiring>")
_IN_VAIN = _rule("<!work>{0,10}? <no_help>")

# Rules that look back from a cue see this many cues, which keeps a long text linear.
_LOOK_BACK = 14


def read_shape(shape: str) -> Reading:
    """The facts of one text.

    A repair that was done outweighs any test or reset, wherever it stands. Without one, the last
    outcome counts. A text that tells an outcome and names no indicator was not indicated.
    """
    alarm = _find_indication(shape)
    works, is_request = _find_repairs(shape)
    if works:
        correct, why = _judge_by_repair(shape, works)
        evidence = (alarm, _with_part(shape, works[-1]), why)
        return _reading(alarm is not None, correct, True, is_request, *evidence)

    outcome = _find_no_repair(shape)
    if outcome is None:
        wrong = _span(_CALLED_FALSE, shape) or (alarm and _span(_BAD_SENSOR, shape))
        unaided = None if alarm else _span(_NO_INDICATION, shape)
        indicated = True if alarm else False if unaided else None
        return _reading(indicated, False if wrong else None, None, False, alarm, unaided, wrong)

    reset = _last_done(_RESET, shape)
    if alarm is None and _is_latched_reset(shape, reset):
        alarm = reset
    correct, why = _judge_without_repair(shape, reset)
    return _reading(alarm is not None, correct, False, False, alarm, why, outcome)


def _reading(
    indicated: bool | None,
    correct: bool | None,
    repaired: bool | None,
    is_request: bool,
    *spans: Span | None,
) -> Reading:
    evidence: list[Span] = []
    for start, end in sorted(span for span in spans if span):
        if evidence and start < evidence[-1][1]:
            evidence[-1] = (evidence[-1][0], max(end, evidence[-1][1]))
        else:
            evidence.append((start, end))
    return Reading(indicated, correct, repaired, is_request, tuple(evidence))


def _span(rule: re.Pattern[str], shape: str, start: int = 0) -> Span | None:
    match = rule.search(shape, start)
    return match.span() if match else None


def _before(rule: re.Pattern[str], shape: str, at: int) -> re.Match[str] | None:
    return rule.search(shape, max(0, at - _LOOK_BACK), at)


def _is(shape: str, span: Span, cue: str) -> bool:
    return shape[span[0]] == SYMBOLS[cue]


def _find_indication(shape: str) -> Span | None:
    """The first indication that is neither denied nor itself the thing repaired."""
    for match in _INDICATION.finditer(shape):
        start, end = match.span()
        if not (
            _before(_DENIED_BEFORE, shape, start)
            or _SILENT_AFTER.match(shape, end)
            or _before(_WORKED_ON_BEFORE, shape, start)
        ):
            return start, end
    return None


def _find_repairs(shape: str) -> tuple[list[Span], bool]:
    """The repairs done, or failing that the ones asked for; and whether it is the latter."""
    done, asked, needed = [], [], False
    for match in _WORK.finditer(shape):
        span = start, end = match.span()
        if _before(_NOT_DONE_BEFORE, shape, start) or _NOT_DONE_AFTER.match(shape, end):
            continue
        if _is(shape, span, "cure") and _last_done(_RESET, shape):
            continue
        if _before(_NEEDED_BEFORE, shape, start):
            asked.append(span)
            needed = True
        elif _is(shape, span, "repair_order") or _is(shape, span, "new"):
            asked.append(span)
        else:
            done.append(span)
    if done or not asked:
        return done, False

    # "Replace seal, no leaks" reports a repair. "Needs replacing. Inspected, no defects" does not.
    end = asked[-1][1]
    outcome = _find_no_repair(shape)
    if outcome and outcome[0] >= end:
        in_resolution = SYMBOLS["resolution"] in shape[end : outcome[0]]
        denied = _NO_FAULT.search(shape, end) or _RESET.search(shape, end)
        if _RULED_OUT.search(shape, end) or (denied and (needed or in_resolution)):
            return [], False
    return asked, True


def _last_done(rule: re.Pattern[str], shape: str) -> Span | None:
    last = None
    for match in rule.finditer(shape):
        if not _before(_UNDONE_BEFORE, shape, match.start()):
            last = match.span()
    return last


def _find_no_repair(shape: str) -> Span | None:
    """The last sign that no repair was needed, unless the text goes on to reopen the matter."""
    signs = [_last_done(rule, shape) for rule in (_NO_FAULT, _TESTED_GOOD, _RESET, _CLEARED)]
    last = max((span for span in signs if span), key=lambda span: span[1], default=None)
    if last is None or _UNRESOLVED.search(shape, last[1] - 1):
        return None
    return last


def _is_latched_reset(shape: str, reset: Span | None) -> bool:
    """Only what has tripped or latched can be reset, so a reset implies an indication."""
    return (
        reset is not None
        and SYMBOLS["reset"] in shape
        and not _PERSON.search(shape)
        and not _NO_INDICATION.search(shape, 0, reset[0])
    )


def _judge_without_repair(shape: str, reset: Span | None) -> tuple[bool, Span | None]:
    """An alarm that a reset dealt with was right; one that a search did not bear out was wrong."""
    if wrong := _last_done(_CALLED_FALSE, shape):
        return False, wrong
    if right := _last_done(_CONFIRMED, shape):
        return True, right
    if wrong := _span(_NOTHING_THERE, shape) or _span(_BAD_SENSOR, shape):
        return False, wrong
    if reset and not _IN_VAIN.match(shape, reset[1]):
        return True, reset
    if wrong := _span(_NO_FAULT, shape):
        return False, wrong
    cleared = _last_done(_CLEARED, shape)
    return cleared is not None, cleared


def _judge_by_repair(shape: str, works: list[Span]) -> tuple[bool, Span | None]:
    """The indication was wrong if the repair that ended the matter was to the instrument."""
    if wrong := _last_done(_CALLED_FALSE, shape):
        return False, wrong
    if right := _last_done(_CONFIRMED, shape):
        return True, right
    helped = [work for work in works if not _IN_VAIN.match(shape, work[1])] or works
    start, end = part = _part_of(shape, helped[-1])
    if _INSTRUMENT.search(shape, start, end):
        return False, part
    if _WIRING.search(shape, start, end) and (sensor := _span(_SENSOR, shape)):
        return False, sensor
    if len(helped) == len(works) and (wrong := _span(_BAD_SENSOR, shape)):
        return False, wrong
    return True, None


def _part_of(shape: str, work: Span) -> Span:
    """The part worked on: named after the verb, else before it."""
    after = _PART_AFTER.match(shape, work[1])
    if after and _NAMED.search(shape, *after.span(1)):
        return after.span(1)
    before = _before(_PART_BEFORE, shape, work[0])
    return before.span() if before else (work[1], work[1])


def _with_part(shape: str, work: Span) -> Span:
    after = _PART_AFTER.match(shape, work[1])
    return work[0], min(after.end() if after else work[1], work[1] + 5)
