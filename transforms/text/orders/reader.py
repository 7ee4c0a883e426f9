"""Reads one work order: its item, action and failure mode, and what they mean for its kind."""

from itertools import groupby, islice
from typing import NamedTuple

from wearline.transforms.text.orders.items import Name, item_of, part_and_head, system_of
from wearline.transforms.text.orders.lexicon import FAULTS, TERM_BREAK, Lexicon, Mark
from wearline.transforms.text.orders.spelling import join_chunks
from wearline.transforms.text.orders.statements import Said, Statements, find_statements
from wearline.transforms.text.orders.word_lists import FINER_ACTIONS

# Where a text has several actions, the one that changed the most decides.
_ACTION_RANKS = {
    action: rank
    for rank, action in enumerate(
        ("replace", "repair", "modify", "calibrate", "adjust", "lubricate", "service", "diagnose")
    )
} | {"inspect": 8}
NOTHING = "none"
"""What a user writes to say that a text names no item, action or failure mode."""
_FAULT_RANKS = {"fault": 0, "wear": 1, "vague_fault": 2}
_KIND_OF_ACTION = {
    "inspect": "inspection",
    "calibrate": "inspection",
    "lubricate": "preventive",
    "service": "preventive",
    "modify": "other",
}
_TROUBLE = ("unplanned", "alarm", "reset", "no_fault", "open", "lack")
_REOPENS = FAULTS | {"alarm", "negation", "not", "cannot"}
# A reset does not clear these, so a repair was needed even where the text tells of none.
_DAMAGE = frozenset(("leak", "structural", "blockage", "breakdown", "minor_problem"))
_INSIDE_A_NAME = frozenset(("ordinary", "position", "number", "upkeep"))
_POSITION_ORDER = ("left", "right", "front", "rear", "upper", "lower", "inner", "outer")
_OPPOSITES = [set(_POSITION_ORDER[at : at + 2]) for at in range(0, len(_POSITION_ORDER), 2)]


class OrderReading(NamedTuple):
    """None is "the text does not say"."""

    item: str | None = None
    position: str | None = None
    work_action: str | None = None
    failure_mode: str | None = None
    evidence: str | None = None
    system: str | None = None
    part: str | None = None
    head: str | None = None
    """`part` and `head` are the item's names for grouping: in full, and at its shortest."""
    kind: str | None = None
    """The kind of work, where the text shows that it was no failure."""
    is_kind_plain: bool = False
    """The text is plain enough to overrule a kind that the log states."""
    is_substance: bool = False
    needed_repair: bool | None = None
    tells_of_alarm: bool = False
    is_listed: bool = False
    """The item is in the word lists."""
    terms: str | None = None
    """Its telling words, by which it is compared with corrected texts."""


def read_order(description: str, resolution: str, lexicon: Lexicon) -> OrderReading:
    words, typed = lexicon.spell(description)
    resolution_start = len(words)
    if resolution:
        more_words, more_typed = lexicon.spell(resolution)
        words += [".", *more_words]
        typed += [".", *more_typed]
    marks = lexicon.marks(words)
    said = find_statements(marks, words)

    action = min(said.actions, key=_action_rank) if said.actions else None
    fault = min(said.faults, key=_fault_rank) if said.faults else None
    name = _choose_name(said, action, fault, marks) or _name_in_phrase(
        action, fault, marks, words, lexicon
    )
    verb = action[0].value if action else None
    item = system = part = head = position = None
    spans = [marks[one[1]][1:] for one in (action, fault) if one]
    if name:
        item, system = item_of(name), system_of(name, said.names)
        part, head = part_and_head(name, lexicon)
        position = _position(said, name) if said.positions else None
        spans.append((name.first_word, name.end_word))
    mode = fault[0].value if fault else None
    if fault and system in lexicon.electrical_systems:
        _, first, end = marks[fault[1]]
        mode = "electrical" if " ".join(words[first:end]) in lexicon.electrical_words else mode
    elif not fault and "needed" in said.signs and "planned" not in said.signs:
        mode = _mode_of_need(said.signs["needed"], marks)
        spans += [marks[said.signs["needed"]][1:]] if mode else []

    is_substance = name is not None and name.nouns[-1].role == "substance"
    is_consumable = is_substance and name is not None and not _runs_on(name, marks)
    kind, is_plain = _kind(said, action, is_consumable, marks, words, resolution_start)
    if kind:
        spans += [marks[said.signs[s]][1:] for s in ("planned", "upkeep") if s in said.signs]
    is_damaged = name is not None and any(
        (cue.value in _DAMAGE and (cue.role != "vague_fault" or name.is_part)) or cue.role == "wear"
        for cue, _, _ in said.faults
    )
    return OrderReading(
        item,
        position,
        FINER_ACTIONS.get(verb, verb) if verb else None,
        mode,
        _quote(spans, typed),
        system,
        part,
        head,
        kind,
        is_plain,
        is_substance,
        _needed_repair(said, verb, marks, is_damaged=is_damaged),
        "alarm" in said.signs,
        name is not None and name.is_listed,
        TERM_BREAK.join([mark[0].term for mark in marks if mark[0].term]),
    )


def restate(
    reading: OrderReading,
    lexicon: Lexicon,
    item: str | None = None,
    work_action: str | None = None,
    failure_mode: str | None = None,
) -> OrderReading:
    """The reading with what a log's own columns or a user say in place of what the text says."""
    if item is not None and item != reading.item:
        item = " ".join(item.lower().split())
        named = OrderReading() if item == NOTHING else read_order(item, "", lexicon)
        own = None if item == NOTHING or named.item else item
        reading = reading._replace(
            item=None if item == NOTHING else item,
            position=named.position or reading.position,
            system=named.system or (own and reading.system),
            part=named.part or own,
            head=named.head or own,
            is_substance=named.is_substance,
            is_listed=True,
        )
    if failure_mode is not None and failure_mode != reading.failure_mode:
        mode = None if failure_mode == NOTHING else failure_mode
        kind = None if mode else reading.kind or _KIND_OF_ACTION.get(reading.work_action or "")
        reading = reading._replace(failure_mode=mode, kind=kind, is_kind_plain=kind is not None)
    if work_action is not None and work_action != reading.work_action:
        action = None if work_action == NOTHING else work_action
        was_planned = reading.kind == "preventive" and reading.work_action != "service"
        kind = _KIND_OF_ACTION.get(action or "", "preventive" if was_planned else None)
        kind = None if reading.failure_mode else kind
        reading = reading._replace(
            work_action=action,
            kind=kind,
            is_kind_plain=kind is not None,
            needed_repair=True if action in ("replace", "repair", "adjust", "service") else None,
        )
    return reading


def _action_rank(action: Said) -> int:
    return _ACTION_RANKS[action[0].value]


def _fault_rank(fault: Said) -> tuple[int, bool]:
    return _FAULT_RANKS[fault[0].role], fault[0].value == "other"


def _choose_name(
    said: Statements, action: Said | None, fault: Said | None, marks: list[Mark]
) -> Name | None:
    """What was replaced or repaired, else what was at fault, else what was named first."""
    listed = [name for name in said.names if name.is_listed]
    mends = action is not None and action[0].value in ("replace", "repair")
    if not listed:
        # An unlisted word is the item only right after "replace", or right before a fault.
        after = action[1] + 1 if action and mends else None
        before = fault[1] - 1 if fault and fault[0].role == "fault" else None
        return next((n for n in said.names if after == n.first_mark or before == n.last_mark), None)
    chosen = listed[0]
    if len(listed) > 1:
        worked_on, ailing = _beside(action, listed, after=True), _beside(fault, listed, after=False)
        chosen = (worked_on if mends else None) or ailing or worked_on or chosen
        # "Hose on boom leaking" is about the hose.
        first, second, *_ = listed
        is_place = marks[first.last_mark + 1][0].role == "preposition" and first.is_part
        if chosen is second and is_place and second.first_mark == first.last_mark + 2:
            chosen = first
        if not chosen.is_part and (fault or chosen is not worked_on):
            chosen = next((name for name in listed if name.is_part), chosen)
        chosen = _described_by(chosen, listed, marks)
        # "Steering hose leaking. Replaced hose."
        fuller = [n for n in listed if n.nouns[-len(chosen.nouns) :] == chosen.nouns]
        chosen = max(fuller, key=lambda name: (len(name.nouns), name is chosen))
    return chosen


def _described_by(name: Name, names: list[Name], marks: list[Mark]) -> Name:
    """In "engine bay light" or "oil sample valve", the first name only describes the second."""
    noun = name.nouns[-1]
    later = next((other for other in names if other.first_mark > name.last_mark), None)
    describes = noun.role == "substance" or (noun.value == noun.system and not noun.is_common)
    if later is None or not later.is_part or not describes or noun.head_first:
        return name
    between = [cue.role for cue, _, _ in marks[name.last_mark + 1 : later.first_mark]]
    return later if len(between) <= 2 and _INSIDE_A_NAME.issuperset(between) else name


def _runs_on(name: Name, marks: list[Mark]) -> bool:
    """ "Replace grease quickfill" is about a part that the lists lack."""
    after = (cue for cue, first, _ in marks if first >= name.end_word and cue.role != "ordinary")
    return not name.nouns[-1].head_first and any(c.role == "unknown" for c in islice(after, 1))


def _beside(cue: Said | None, names: list[Name], *, after: bool) -> Name | None:
    """The name that a cue is about, in its own clause. One that touches it comes first."""
    if cue is None:
        return None
    _, at, clause = cue
    earlier = next((n for n in reversed(names) if n.clause == clause and n.last_mark < at), None)
    later = next((n for n in names if n.clause == clause and n.first_mark > at), None)
    touches_earlier = earlier is not None and at - earlier.last_mark <= 2
    if after and later and (later.first_mark == at + 1 or not touches_earlier):
        return later
    return earlier if touches_earlier else later or earlier


def _name_in_phrase(
    action: Said | None, fault: Said | None, marks: list[Mark], words: list[str], lexicon: Lexicon
) -> Name | None:
    """The noun inside a listed phrase, such as "flat battery" or "add oil"."""
    for cue in filter(None, (fault, action)):
        _, first, end = marks[cue[1]]
        for at in range(end - 1, first, -1):
            if (noun := lexicon.noun(words[at])) and lexicon.role(words[first]) not in _NOT:
                return Name([noun], cue[1], cue[1], at, at + 1, cue[2])
    return None


_NOT = ("not", "cannot", "ordinary", None)


def _position(said: Statements, name: Name) -> str | None:
    """The position words in the item's clause, or in one that names nothing else."""
    others = {n.clause for n in said.names if n.is_part and n.nouns[-1] != name.nouns[-1]}
    own = [cue.value for cue, _, clause in said.positions if clause == name.clause]
    near = own or [cue.value for cue, _, clause in said.positions if clause not in others]
    sides = {
        word for value in near if value.split()[0] in _POSITION_ORDER for word in value.split()
    }
    rest = sorted({value for value in near if value.split()[0] not in _POSITION_ORDER})
    is_several = (
        "both" in rest
        or any(pair <= sides for pair in _OPPOSITES)
        or sum(value.startswith("no.") for value in rest) > 1
    )
    return (
        None
        if is_several
        else " ".join([*(s for s in _POSITION_ORDER if s in sides), *rest]) or None
    )


def _mode_of_need(at: int, marks: list[Mark]) -> str | None:
    """A part that needs replacing is past use. One that needs anything less has a minor problem."""
    needs = [cue for cue, _, _ in marks[at + 1 : at + 3] if cue.role != "preposition"]
    if not needs or needs[0].role in ("stop", "pause") or needs[0].value in ("inspect", "diagnose"):
        return None
    return "breakdown" if needs[0].value == "replace" else "minor_problem"


def _kind(
    said: Statements,
    action: Said | None,
    is_substance: bool,
    marks: list[Mark],
    words: list[str],
    resolution_start: int,
) -> tuple[str | None, bool]:
    """The kind of work that was no failure, and whether that is plain."""
    signs, verb = said.signs, action[0].value if action else None
    is_planned = "planned" in signs or ("interval" in signs and verb not in ("replace", "repair"))
    if "unplanned" in signs or any(cue.value == "diagnose" for cue, _, _ in said.actions):
        return None, False
    if any(cue.role != "wear" or not is_planned for cue, _, _ in said.faults):
        return None, False
    if is_planned and "alarm" not in signs and (action or "interval" not in signs):
        return _KIND_OF_ACTION.get(verb or "", "preventive"), verb != "repair"
    if any(sign in signs for sign in _TROUBLE):
        return None, False
    if action is None:
        return ("preventive" if "upkeep" in signs else None), False
    if verb == "replace" and "interval" in signs and marks[signs["interval"]][1] == 0:
        return "preventive", True
    kind = "preventive" if verb == "replace" and is_substance else _KIND_OF_ACTION.get(verb or "")
    # Words before the work may be a complaint that the lists lack.
    first = said.actions[0]
    unread = [mark for mark in marks if mark[0].role == "unknown" and len(mark[0].value) > 2]
    if kind is None or (first[2] > 0 and any(mark[1] < marks[first[1]][1] for mark in unread)):
        return None, False
    _, first_word, _ = marks[action[1]]
    is_cure = verb == "service" and words[first_word].endswith("ed")
    is_answer = 0 < resolution_start < marks[first[1]][1]
    return kind, not (is_cure or is_answer or len(unread) > 2)


def _needed_repair(
    said: Statements, verb: str | None, marks: list[Mark], *, is_damaged: bool
) -> bool | None:
    """Lane's third fact, for the texts that his own word lists leave open."""
    signs = said.signs
    if "open" in signs:
        return None
    if verb in ("replace", "repair", "adjust", "calibrate", "lubricate", "service"):
        return True
    if closed := [signs[sign] for sign in ("reset", "no_fault") if sign in signs]:
        # "Reset, tripped again" and "reset did not help" leave the matter open.
        return (
            False if _REOPENS.isdisjoint(cue.role for cue, _, _ in marks[max(closed) :]) else None
        )
    return True if is_damaged else None


def _quote(spans: list[tuple[int, int]], typed: list[str]) -> str | None:
    """The deciding words as they were typed, in their order."""
    quotes = [
        # A chunk such as "c/o" stands beside each of its words.
        join_chunks([chunk for chunk, _ in groupby(typed[first:end])]).strip(".,;:")
        for first, end in sorted(spans)
    ]
    return "; ".join(dict.fromkeys(quotes))[:200] or None
