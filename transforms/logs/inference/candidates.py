"""A possible reading of some fields, with the clues for and against it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from wearline.schemas.settings.source import ColumnRule
from wearline.transforms.messages.logs.clues import Clue, Why

NO_COLUMN = ColumnRule(join=[])
USUAL_HEADER_POINTS = 2.0


@dataclass(frozen=True)
class FieldChoice:
    """One field's rule."""

    rule: ColumnRule
    clues: tuple[Clue, ...] = ()

    @property
    def points(self) -> float:
        return sum(clue.points for clue in self.clues)

    @property
    def is_named(self) -> bool:
        """Whether its header speaks for it, and not only its values."""
        return any(
            c.why in (Why.HEADER_SAYS, Why.USUAL_HEADER) and c.points > 1 for c in self.clues
        )

    def plus(self, *clues: Clue) -> "FieldChoice":
        return FieldChoice(self.rule, (*self.clues, *clues))


@dataclass(frozen=True, eq=False)
class Candidate:
    """Fields that are chosen together, and the source's settings that go with them."""

    choices: Mapping[str, FieldChoice] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def points(self) -> float:
        return sum(choice.points for choice in self.choices.values())

    @property
    def is_named(self) -> bool:
        return all(choice.is_named for choice in self.choices.values())

    @property
    def headers(self) -> set[str]:
        return {header for choice in self.choices.values() for header in choice.rule.headers}


@dataclass(frozen=True)
class Given:
    """What is known before the values are looked at."""

    settled: Mapping[str, ColumnRule]
    """By the settings, a profile or a field's own name. An empty rule means "no column"."""
    usual: Mapping[str, ColumnRule]
    """By usual headers. The values can overrule these."""
    filtered: Collection[str] = ()
    """Columns that the rules of the settings or a profile pick rows by."""
    has_status_rules: bool = False
    """A profile knows what this export's statuses mean."""

    @property
    def taken(self) -> set[str]:
        return {header for rule in self.settled.values() for header in rule.headers}

    def usual_clues(self, name: str, headers: Collection[str]) -> list[Clue]:
        rule = self.usual.get(name)
        is_usual = rule is not None and {*rule.headers} <= {*headers}
        return [Clue(USUAL_HEADER_POINTS, Why.USUAL_HEADER)] if is_usual else []


def column_rule(*headers: str) -> ColumnRule:
    return ColumnRule(join=list(headers))


def header_clues(meanings: Collection[str], points: Mapping[str, float]) -> list[Clue]:
    """The header's best word for the field and its worst. More words of a sort add nothing."""
    found = sorted((worth, meaning) for meaning, worth in points.items() if meaning in meanings)
    telling = [pair for pair in found[-1:] if pair[0] > 0] + [
        pair for pair in found[:1] if pair[0] < 0
    ]
    return [Clue.of_header(worth, meaning) for worth, meaning in telling]
