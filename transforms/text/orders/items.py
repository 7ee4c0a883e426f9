"""From a run of nouns to the item that it names, and the system that the item belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass

from wearline.transforms.text.orders.lexicon import Cue, Lexicon, Mark

# These say too little about a part that stands beside them: a hose on a boom is no structure.
_VAGUE_SYSTEMS = (None, "structure", "oil system")
_LONGEST_NAME = 3
_NOT_A_NOUN = ("ly", "ed", "ing")


@dataclass(slots=True)
class Name:
    """Nouns that stand together. The last is the thing itself, and the others describe it."""

    nouns: list[Cue]
    first_mark: int
    last_mark: int
    first_word: int
    end_word: int
    clause: int
    is_whole_asset: bool = False

    @property
    def is_part(self) -> bool:
        """It is more than a substance, or a word for the whole machine."""
        role = self.nouns[-1].role
        return not self.is_whole_asset and (
            role == "part" or (role == "whole" and len(self.nouns) > 1)
        )

    @property
    def is_listed(self) -> bool:
        return self.nouns[-1].role != "unknown"


def name_in(marks: Sequence[Mark], first: int, end: int, clause: int, *, ails: bool) -> Name | None:
    """The name in `marks[first:end]`, a run of nouns and unknown words. With `ails`, a fault
    touches it, and "gearbox oil leak" is about the gearbox."""
    run = [mark for mark in marks[first:end] if mark[0].role != "unknown"]
    if run and run[0][0].head_first:
        run.sort(key=lambda mark: (mark[0].role != "qualifier", -mark[1]))
    while run and run[-1][0].role == "qualifier" and not _names_a_system(run):
        run.pop()
    if not run:
        return _unlisted_name(marks, first, end, clause)
    parts = [at for at, mark in enumerate(run) if mark[0].role == "part"]
    last = run[-1][0]
    if parts and (last.value == "unit" or (ails and last.role == "substance")):
        del run[parts[-1] + 1 :]
    kept = [mark for mark in run[:-1] if mark[0].role != "whole"][1 - _LONGEST_NAME :] + run[-1:]
    nouns = [mark[0] for mark in kept]
    words = min(mark[1] for mark in kept), max(mark[2] for mark in kept)
    is_whole = (first > 0 and marks[first - 1][0].role == "entire") or nouns[0].role == "whole"
    return Name(nouns, first, end - 1, *words, clause, is_whole)


def _names_a_system(run: list[Mark]) -> bool:
    """ "Hydraulic" alone, as in "hydraulic leak", is as near as the text comes to an item."""
    return len(run) == 1 and run[0][0].system == f"{run[0][0].value} system"


def _unlisted_name(marks: Sequence[Mark], first: int, end: int, clause: int) -> Name | None:
    word = marks[end - 1][0]
    looks_like_noun = len(word.value) > 2 and not word.value.endswith(_NOT_A_NOUN)
    if word.role != "unknown" or end - first > _LONGEST_NAME or not looks_like_noun:
        return None
    nouns = [mark[0] for mark in marks[first:end] if len(mark[0].value) > 2]
    return Name(nouns, first, end - 1, marks[first][1], marks[end - 1][2], clause)


def item_of(name: Name) -> str:
    last = name.nouns[-1]
    if last.role == "qualifier":
        return last.system or last.value
    return " ".join(dict.fromkeys(noun.value for noun in name.nouns))


def part_and_head(name: Name, lexicon: Lexicon) -> tuple[str | None, str | None]:
    """The names under which the item is grouped: in full, and without the words that describe it.

    A substance or a whole system has neither, as nothing in it is renewed as one piece.
    """
    nouns = [noun for noun in name.nouns if noun.role != "whole"]
    if name.is_whole_asset or not nouns or nouns[-1].role not in ("part", "unknown"):
        return None, None
    values = [noun.value for noun in nouns]
    for start in range(len(values)):
        if usual := lexicon.same.get(" ".join(values[start:])):
            values[start:] = [usual]
            break
    if values[-1].endswith(" system") and values[-1] in lexicon.systems:
        return None, None
    described = [value for value in dict.fromkeys(values[:-1]) if value not in values[-1].split()]
    return " ".join([*described, values[-1]]), values[-1]


def system_of(name: Name, others: Sequence[Name]) -> str | None:
    """A part's own system; for a common part, that of the nearest word that has one."""
    if name.is_whole_asset:
        return None
    nouns = [noun for noun in reversed(name.nouns) if noun.role != "whole"]
    if nouns[0].role == "part" and not nouns[0].is_common:
        return nouns[0].system
    around = [noun for other in others if other is not name for noun in reversed(other.nouns)]
    for noun in nouns + [noun for noun in around if noun.role != "substance"]:
        if not noun.is_common and noun.system not in _VAGUE_SYSTEMS:
            return noun.system
    # The bearing of a pump goes with the pump.
    owners = [noun.system for noun in nouns[1:] if noun.system == noun.value]
    return next(filter(None, [*owners, *(noun.system for noun in nouns)]), None)
