"""The sequences of cues that mean something, in any language.

They match a *shape*: one letter for each cue that the scanner found in a text. `<a b>` is a cue
from list a or b, and `<!a b>` is any other. A name that ends in BEFORE or AFTER is matched right
beside a cue.
"""

import re

from wearline.transforms.text.vocabulary import SYMBOLS

_GROUPS = {
    "break": "pause stop resolution",
    "work": "repair repair_order cure",
    "reboot": "reset restart",
    "problem": "problem fault",
    # What a part's name can be made of.
    "name": "ordinary label new sensor maybe_sensor wiring defective hazard lamp alarm "
    "problem fault",
}


def _rule(*patterns: str) -> re.Pattern[str]:
    def letters(match: re.Match[str]) -> str:
        names = " ".join(_GROUPS.get(name, name) for name in match[2].split()).split()
        return f"[{'^' if match[1] else ''}{''.join(SYMBOLS[name] for name in names)}]"

    either = "|".join(patterns)
    return re.compile(re.sub(r"(?<!\?)<(!?)([a-z_ ]+)>", letters, either), re.VERBOSE)


# Was it indicated?
ALARM = _rule(
    "<alarm alarm_again false_alarm>",
    "<lamp> <ordinary label lamp conjunction pause>{0,2} <lit>",
    "<lit> <ordinary label hazard>{0,4} <lamp>",
    "<lamp> <on> (?! <ordinary label>{1,3} <defective dead> )",
    "<lamp> <cleared>",
    "<false> <name>{0,3} <lamp>",
)
SIGNAL = _rule(
    "<sensor> <ordinary label pause>{0,2} <lit>", "<problem> <break conjunction>? (?= <reboot> )"
)
# "Spindle fault" at the head of a record, or "stopped with a door fault", quotes a controller.
NAMED_FAULT = _rule(
    "^ (?: <!work check found person negation break fault>{1,7} | <name>{1,3} <pause> <name>{1,4} )"
    " (?<= <name> ) <fault>",
    "<fault> <label>? <lit>",
)
WORKING_LAMP = _rule("<lamp> (?! <!break>{0,6} <good dead defective check> )")
DENIED_BEFORE = _rule("<negation> (?: <name>{1,3} <conjunction> )? <name>{0,2} $")
SILENT_AFTER = _rule("<name>{0,2} (?: <dead> | <negation> <lit> )", "<defective> (?: <break> | $)")
WORKED_ON_BEFORE = _rule("<work> <ordinary label new hazard defective>{0,3} $")
NO_INDICATION = _rule("<negation> <name>{0,2} <alarm lamp>", "<alarm> <name>{0,2} <negation> <lit>")
SECOND_OPINION = _rule("<second_opinion>")
PERSON = _rule("<person>")

# Was something repaired?
WORK = _rule("<work>", "(?: ^ | (?<= <break> ) ) <new maybe_repair> (?= <name> )")
NOT_DONE_BEFORE = _rule(
    "<negation> <label needed>{0,2} $",
    "<negation> <ordinary> $",
    "<hedge> <!break work>{0,4} $",
    "<hedge> <!stop resolution work>{1,5} <pause> <needed>? $",
)
NOT_DONE_AFTER = _rule("<name preposition on>{0,4} <earlier>", "<name>{0,2} <negation> <needed>")
ONLY_IF_AFTER = _rule("<name>{0,4} <hedge>")
NEEDED_BEFORE = _rule("<needed> <label preposition>{0,2} $")

# Was no repair needed?
NO_FAULT = _rule(
    "<no_fault false_alarm>",
    "<negation> <ordinary label found lamp>{0,3} <problem>",
    "<negation> <name person conjunction preposition>{1,6} <found>",
    "<negation> <name person>{1,3} <lit> (?: <break> | $)",
    "<found> <negation> <name person>",
    "<check> <!stop resolution>{0,8}? <stop>? <negation> <name>{0,2} <hazard person alarm>",
    "<false> <name>{0,3} <alarm lamp>",
)
TESTED_GOOD = _rule(
    "<check second_opinion> <!negation defective dead needed resolution>{0,10}? <good>",
    "<found> <ordinary label>{0,3} <good>",
)
RESET = _rule("<reboot>")
CLEARED = _rule("<cleared>")
UNDONE_BEFORE = _rule("<negation> <label>? $", "<needed hedge> <label preposition problem>? $")
UNRESOLVED = _rule(
    "<no_help alarm_again open>",
    "<negation> <label>? <reboot good>",
    "<reboot check> <defective dead> (?: <break> | $)",
    "<found> <ordinary label sensor maybe_sensor wiring>{0,4} <defective dead>",
)
RULED_OUT = _rule("<no_fault>")

# Was the indication right?
CALLED_FALSE = _rule("<false_alarm misled>", "<false> <name>{0,3} <alarm lamp>")
CONFIRMED = _rule("<confirmed>")
NOTHING_THERE = _rule(
    "<negation> <label ordinary>? <hazard> (?! <alarm lamp> )",
    "<negation> <lamp> <ordinary> <hazard>",
    "<second_opinion> <!stop resolution negation>{0,6}? <good>",
    "<good> <!break>{0,3} <second_opinion>",
)
BAD_SENSOR = _rule(
    "<defective dead> <ordinary label hazard>{0,3} <sensor>",
    "<defective> <wiring> <preposition on> <ordinary label hazard>{0,4} <sensor>",
    "<sensor> <wiring label found>{0,3} <defective dead>",
)
PART_AFTER = _rule("(?: <conjunction> <work check> )* ( <name>{0,10} )")
PART_BEFORE = _rule("<!break work>{1,10} <break>? <label needed>{0,3} $")
NAMED = _rule("<!label new defective>")
INSTRUMENT = _rule("<sensor>", "<maybe_sensor lamp> <label wiring>* $")
SENSOR = _rule("<sensor>")
WIRING = _rule("<wiring>")
IN_VAIN = _rule("<!work>{0,10}? <no_help alarm_again>")
