"""The columns that say in words what was wrong, what was done and which part it was."""

from collections.abc import Iterator

import numpy as np

from wearline.schemas.settings.source import ColumnRule
from wearline.transforms.logs.inference.assets import AssetReading
from wearline.transforms.logs.inference.candidates import (
    FieldChoice,
    Given,
    column_rule,
    header_clues,
)
from wearline.transforms.logs.inference.samples import (
    ENOUGH_ROWS,
    RowSample,
    SampledColumn,
    follows_from,
)
from wearline.transforms.logs.inference.value_meanings import flag_in_words, status_in_words
from wearline.transforms.messages.logs.clues import Clue, Why

_NO_TEXT = dict.fromkeys(("person", "shift", "status", "unrelated", "cost", "date", "model"), -5.0)
_NO_TEXT |= dict.fromkeys(("location", "site", "lifecycle", "measure"), -4.0)
_NO_TEXT |= {"id": -3.0, "asset": -1.5, "type": -1.0, "component": -1.5, "line": -2.0}
_AS_DESCRIPTION = {"failure": 2.5, "text": 2.0, "cause": 1.6, "work": 1.0, "stop": 1.0, "name": 0.3}
_SOME_WORDS = r"\pL{2}.* \S*\pL{2}|\p{Han}{2}|\p{Katakana}{2}|\p{Hangul}{2}|\p{Thai}{4}"
_ANY_WORD = r"\pL{3}|\p{Han}|\p{Hangul}"


def likely_texts(
    sample: RowSample, given: Given, free: set[str], assets: AssetReading
) -> dict[str, FieldChoice]:
    columns = [c for header, c in sample.columns.items() if header in free]
    wordy = [
        c for c in columns if (c.share(_ANY_WORD) > 0.5 and not c.is_guid) or _is_usual(c, given)
    ]
    found: dict[str, FieldChoice] = {}
    if group := _one_of_several(wordy, sample):
        headers, clues = [column.header for column in group], (Clue(1.5, Why.ONE_OF_SEVERAL),)
        found["component"] = FieldChoice(ColumnRule(heading=headers), clues)
        found["description"] = FieldChoice(
            ColumnRule(first=[[header] for header in headers]), clues
        )
        wordy = [column for column in wordy if column not in group]
    if "description" not in given.settled:
        choices = [_choice(c, given, assets, "description") for c in wordy]
        choices += filter(None, [found.get("description")])
        if best := max(
            (c for c in choices if c.points >= 1.3), key=lambda c: c.points, default=None
        ):
            found["description"] = best
    rest = [
        c
        for c in wordy
        if c.header not in found.get("description", FieldChoice(column_rule())).rule.headers
    ]
    if done := _what_was_done(rest, given, assets):
        found["resolution"] = done
    return {name: choice for name, choice in found.items() if name not in given.settled}


def _is_usual(column: SampledColumn, given: Given) -> bool:
    return any(given.usual_clues(name, [column.header]) for name in ("description", "resolution"))


def _choice(column: SampledColumn, given: Given, assets: AssetReading, name: str) -> FieldChoice:
    clues = (*given.usual_clues(name, [column.header]), *_clues(column, assets, name))
    return FieldChoice(column_rule(column.header), clues)


def _clues(column: SampledColumn, assets: AssetReading, name: str) -> Iterator[Clue]:
    if name == "description":
        yield from header_clues(column.meanings, _AS_DESCRIPTION | _NO_TEXT | {"action": -1.2})
    else:
        yield from header_clues(column.meanings, {"action": 2.5, "cause": 1.5} | _NO_TEXT)
    yield Clue(0.8 * column.share(_SOME_WORDS), Why.HOLDS_PROSE)
    work = column.share_meaning("corrective", "preventive", "inspection")
    yield Clue(1.2 * work + 0.3 * np.log(max(1, column.distinct)), Why.NAMES_FAULTS)
    yield Clue((2 if name == "description" else 0.5) * (column.filled - 1), Why.OFTEN_BLANK)
    if column.rows >= ENOUGH_ROWS:
        if (
            assets.count > 1
            and column.distinct > 1
            and follows_from(assets.codes, column.codes) > 0.95
        ):
            yield Clue(-6 * (1 - work), Why.FOLLOWS_ASSET)
        lexicon = column.lexicon
        is_mark = column.share_where(
            lambda v: (
                len(v) < 12
                and (flag_in_words(lexicon, v) is not None or status_in_words(lexicon, v))
            )
        )
        if is_mark > 0.8 or column.distinct == 1:
            yield Clue(-2.5, Why.HOLDS_FLAGS)


def _what_was_done(
    columns: list[SampledColumn], given: Given, assets: AssetReading
) -> FieldChoice | None:
    """The cause and the remedy. Both are often written later, so neither may identify the event."""
    best: dict[bool, FieldChoice] = {}
    for column in columns:
        choice, is_remedy = _choice(column, given, assets, "resolution"), not column.says("cause")
        if choice.points >= (best[is_remedy].points if is_remedy in best else 2.0):
            best[is_remedy] = choice
    if not best:
        return None
    headers = [best[is_remedy].rule.headers[0] for is_remedy in sorted(best)]
    return FieldChoice(column_rule(*headers), best[max(best)].clues)


def _one_of_several(columns: list[SampledColumn], sample: RowSample) -> list[SampledColumn]:
    """Neighbouring columns of which each row fills just one, as Mechanical, Electrical, Other."""
    runs: list[list[SampledColumn]] = [[]]
    for column in columns:
        is_next = (
            runs[-1] and sample.position(column.header) - sample.position(runs[-1][-1].header) <= 2
        )
        runs += [] if is_next and column.filled < 0.9 else [[]]
        runs[-1] += [column] if column.filled < 0.9 else []
    group = max(runs, key=len)
    if len(group) < 3 or sample.size < 3 * ENOUGH_ROWS:
        return []
    filled = np.sum([column.codes >= 0 for column in group], axis=0)
    return group if (filled == 1).mean() > 0.9 else []
