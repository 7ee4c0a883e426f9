"""What a text asserts: its names, work and faults, less those that it denies or only thinks of."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from wearline.transforms.text.orders.items import Name, name_in
from wearline.transforms.text.orders.lexicon import FAULTS, NOUNS, Cue, Mark

_IN_A_NAME = NOUNS | {"unknown"}
_BREAKS = frozenset(("pause", "stop"))
_DENIALS = frozenset(("negation", "not", "cannot"))
# A denial reaches across these: "no oil leaks or noise".
_STILL_DENIED = _IN_A_NAME | FAULTS | {"conjunction", "position", "number"}
_NOT_BEFORE_A_VERB = FAULTS | {"action", "preposition", "negation", "position", "new", "sought"}
_HEDGE_REACH = 2
_END = (Cue("stop"), 0, 0)
_WILL_NOT_WORK = Cue("vague_fault", "fails_to_function")
_MISSING_START = ("no", "nil")

Said = tuple[Cue, int, int]
"""An action, a fault or a position, with its place among the marks and its clause."""


@dataclass(slots=True)
class Statements:
    names: list[Name] = field(default_factory=list)
    actions: list[Said] = field(default_factory=list)
    faults: list[Said] = field(default_factory=list)
    positions: list[Said] = field(default_factory=list)
    signs: dict[str, int] = field(default_factory=dict)
    """The other cues that hold, such as `planned` or `alarm`, each with its first place."""


def find_statements(marks: list[Mark], words: Sequence[str]) -> Statements:
    found = Statements()
    marks.append(_END)
    clause, run_start, hedged_until = 0, -1, -1
    is_denied = is_sought = False
    before = "stop"
    for at, (cue, first_word, _) in enumerate(marks):
        if cue.as_verb and _is_verb(marks, at, before):
            cue = Cue("action", cue.as_verb)
        role = cue.role
        if role in _IN_A_NAME:
            run_start = at if run_start < 0 else run_start
            before = role
            continue
        if run_start >= 0:
            # Where names start with their head, so do faults: "fuite d'huile pompe".
            leads = marks[run_start][0].head_first and marks[run_start - 1][0].role in FAULTS
            if name := name_in(marks, run_start, at, clause, ails=leads or role in FAULTS):
                found.names.append(name)
                # "No bucket function" is a complaint, and "no bucket cracks" is none.
                if (
                    marks[run_start - 1][0].role == "negation"
                    and name.is_listed
                    and role not in FAULTS
                ):
                    found.signs.setdefault("lack", run_start)
            run_start = -1
        after = marks[at + 1][0] if at + 1 < len(marks) else cue

        if role in FAULTS:
            # In "no oil leak", the listed fault "no oil" is only a denial.
            is_denied |= after.role in FAULTS and words[first_word] in _MISSING_START
            is_tested = _names_a_test(marks, at, words)
            if not (is_denied or is_sought or is_tested or after.role == "negation_after"):
                found.faults.append((cue, at, clause))
        elif role == "action":
            if before not in _DENIALS and at > hedged_until and after.role != "negation_after":
                found.actions.append((cue, at, clause))
        elif role == "position":
            found.positions.append((cue, at, clause))
        elif role in _BREAKS:
            clause, hedged_until, is_sought = clause + 1, -1, False
        elif role == "hedge":
            hedged_until = at + _HEDGE_REACH
        elif role == "sought":
            last = found.actions[-1] if found.actions else None
            is_sought = last is not None and last[0].value == "inspect" and last[2] == clause
        elif role == "cannot" and after.role not in FAULTS and after.role != "action":
            found.faults.append((_WILL_NOT_WORK, at, clause))
        elif at <= hedged_until:
            hedged_until += role in ("planned", "interval", "needed")
        elif not is_denied and (role != "interval" or before != "preposition"):
            found.signs.setdefault(role, at)
        is_denied = role in _DENIALS or (is_denied and role in _STILL_DENIED)
        before = role
    marks.pop()
    return found


def _names_a_test(marks: list[Mark], at: int, words: Sequence[str]) -> bool:
    """Whether the fault is what a test looks for: "leak test", but not "leaking checked seal"."""
    cue, _, end_word = marks[at]
    after, first_word, _ = marks[at + 1]
    return (
        after.value == "inspect"
        and cue.role == "fault"
        and not words[end_word - 1].endswith(("ing", "ed", "y"))
        and not words[first_word].endswith("ed")
    )


def _is_verb(marks: list[Mark], at: int, before: str) -> bool:
    """Tells "grease the pins" and "coupling lube" from "grease leak" and "broken weld"."""
    cue, after = marks[at][0], marks[at + 1][0].role
    if before in _NOT_BEFORE_A_VERB or (before in NOUNS and after in NOUNS):
        return False
    if cue.as_verb == "repair":
        return before not in NOUNS and not (after in FAULTS and marks[at + 2][0].role in _BREAKS)
    if cue.as_verb != "lubricate" and before in NOUNS:
        return False
    return not any(
        other.role in FAULTS or other.role == "alarm" or other.value in ("replace", "repair")
        for other, _, _ in marks
    )
