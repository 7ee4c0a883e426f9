"""Every likely reading of which asset a row is about."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile

import numpy as np

from wearline.schemas.settings.source import ColumnRule
from wearline.transforms.logs.inference.candidates import (
    Candidate,
    FieldChoice,
    Given,
    column_rule,
    header_clues,
)
from wearline.transforms.logs.inference.samples import (
    ENOUGH_ROWS,
    MOST,
    RowSample,
    SampledColumn,
    count_distinct,
    follows_from,
)
from wearline.transforms.logs.inference.value_meanings import flag_in_words, status_in_words
from wearline.transforms.logs.mapping.columns import preamble_value, split_label, title_lines
from wearline.transforms.logs.values.dates import is_month_name
from wearline.transforms.logs.values.durations import unit_word_hours
from wearline.transforms.messages.logs.clues import Clue, Why

_FOR = {"asset": 4.0, "unit": 3.0, "line": 2.2, "location": 1.5, "item": 1.5, "site": 1.0}
_FOR |= {"model": 0.8, "component": 0.5, "name": 0.3, "id": 0.3}
NO_ASSET = dict.fromkeys(
    ("person", "shift", "status", "measure", "cost", "date", "time", "duration", "meter"), -6.0
)
NO_ASSET |= dict.fromkeys(("cause", "action", "unrelated", "labour", "year", "month", "step"), -5.0)
NO_ASSET |= dict.fromkeys(("hours", "minutes", "lifecycle", "mode"), -5.0)
NO_ASSET |= {"order": -4.0, "type": -2.5, "text": -1.5, "failure": -2.0, "work": -1.5, "stop": -2.0}
_OF_AN_ID = {"asset", "unit", "id"}
_A_TAG = r"\pL.*\d|\d.*\pL"
_A_PERSON = r"^\p{Lu}\pL*[.,]? \p{Lu}\pL*\.?(?: \p{Lu}\pL+)?$"
_NO_NAME = re.compile(
    r"(?i)(?:sheet|tabelle|feuil|hoja|planilha|plan|foglio|blad|arkusz|list|лист|工作表|シート)?"
    r" ?\d*|.*(?:19|20)\d\d\b.*"
)
_TAG_IN_TITLE = r"\b([A-Za-z]+[-_ #]?\d[\w-]*)"
_FILE_STEM = r"^(.+?)(?:[-_ ]*(?:19|20)\d\d.*| ?\(\d+\))?(?:\.\w+)?$"


@dataclass(frozen=True, eq=False)
class AssetReading(Candidate):
    """`codes` numbers each row's asset, with -1 for none."""

    codes: np.ndarray = field(default_factory=lambda: np.empty(0, int))
    column: SampledColumn | None = None
    """The one that names the asset, before a site is added to it."""

    @property
    def count(self) -> int:
        return count_distinct(self.codes)


def likely_assets(sample: RowSample, given: Given, times: set[str]) -> list[AssetReading]:
    """Best first. The last resort is that the whole file is about one asset."""
    if rule := given.settled.get("asset_id"):
        named = SampledColumn("", sample.reader.text(rule, "asset_id"), sample.lexicon)
        codes = sample.sheet_of_row if rule.constant else named.codes
        return [AssetReading({"asset_id": FieldChoice(rule)}, codes=codes)]
    found = [
        AssetReading(
            {"asset_id": FieldChoice(column_rule(c.header), tuple(_clues(c, sample, given)))},
            codes=c.codes,
            column=c,
        )
        for c in sample.columns.values()
        if c.header not in times and c.header not in given.taken
    ]
    found = [_against_finer(each, found) for each in found]
    outside = list(_named_outside_the_table(sample))
    if any(each.count > 1 for each in outside) and _are_cards(sample):
        found = [_against_cards(each, sample) for each in found]
    found += outside
    whole_file = FieldChoice(ColumnRule(file_name=_FILE_STEM), (Clue(0.9, Why.NO_ASSET_COLUMN),))
    found.append(AssetReading({"asset_id": whole_file}, codes=np.zeros(sample.size, int)))
    return sorted(found, key=lambda assets: -assets.points)


def _are_cards(sample: RowSample) -> bool:
    """Whether each sheet is headed with a machine's name."""
    heads = [" ".join([sheet.name or "", *title_lines(sheet)[:1]]) for sheet in sample.sheets]
    return all("equipment" in sample.lexicon.value_meanings(head) for head in heads)


def _against_cards(assets: AssetReading, sample: RowSample) -> AssetReading:
    """On a machine's own card, what turns up on other cards too is a part of it."""
    is_shared = follows_from(assets.codes, sample.sheet_of_row) < MOST
    is_a_part = is_shared and assets.column is not None and not assets.column.says("asset")
    choice = assets.choices["asset_id"].plus(Clue(-5 * is_a_part, Why.HOLDS_NO_NAMES))
    return replace(assets, choices={"asset_id": choice})


def _against_finer(assets: AssetReading, rivals: list[AssetReading]) -> AssetReading:
    """A name that several numbered machines share is their type, and not an asset."""
    column = assets.column
    if not column or not column.says("asset") or column.rows < ENOUGH_ROWS:
        return assets
    is_a_word = column.share(r"\d") < 0.2

    def numbers_its_machines(other: SampledColumn) -> bool:
        is_a_number = other.says("id") or (is_a_word and other.share(r"\d") > MOST)
        if not (is_a_number and other.says("asset", "unit") and other.meanings <= _OF_AN_ID):
            return False
        never_repeats = other.distinct > 0.95 * other.rows and is_a_word
        is_nested = never_repeats or follows_from(other.codes, column.codes) > 0.95
        return (
            is_nested
            and other.filled > MOST * column.filled
            and column.distinct < MOST * other.distinct
        )

    is_shared = any(
        other.column and other.points > assets.points - 5 and numbers_its_machines(other.column)
        for other in rivals
    )
    choice = assets.choices["asset_id"].plus(Clue(-5 * is_shared, Why.FOLLOWS_ASSET))
    return replace(assets, choices={"asset_id": choice})


def _clues(column: SampledColumn, sample: RowSample, given: Given) -> Iterator[Clue]:
    against = dict(NO_ASSET)
    if column.says("asset", "unit"):
        if column.says("id", "name"):  # "Failed machine name" is still a name.
            against |= dict.fromkeys(("failure", "work", "stop", "order"), -0.5)
            yield from header_clues(column.meanings, {"id": 0.6, "name": 0.4})
        against |= {"location": -1.5, "component": -2.5, "model": -2.0, "site": -1.0}
    yield from header_clues(column.meanings, _FOR | against)
    yield from given.usual_clues("asset_id", [column.header])
    yield Clue(3 * (column.filled - 1) - 3 * (column.filled < 0.3), Why.OFTEN_BLANK)
    yield from _value_clues(column)
    if column.rows < ENOUGH_ROWS:
        return
    unique_share = column.distinct / column.rows
    if column.is_counter:
        yield Clue(-9, Why.COUNTS_ROWS)
    elif column.distinct == 1:
        yield Clue(-0.8 if column.says("asset") and column.mean_length > 2 else -2.5, Why.ONE_VALUE)
    elif unique_share > 0.95:
        yield Clue(-1.5 if column.says("asset") else -4, Why.NEVER_REPEATS)
    elif unique_share < MOST:
        # Of a line and its machines, the machines are what fails.
        finer = 0.2 * np.log(min(column.distinct, 200))
        yield Clue(0.5 + finer, Why.REPEATS, (column.distinct, column.rows))


def _value_clues(column: SampledColumn) -> Iterator[Clue]:
    lexicon, is_named = (
        column.lexicon,
        column.says("asset", "unit", "line", "location", "id", "site"),
    )
    if column.numbers is not None and column.share(r"\pL") < 0.2:
        if column.share(r"[.,]\d{5}" if column.says("id") else r"[.,]\d*[1-9]") > 0.2:
            yield Clue(-9, Why.HOLDS_AMOUNTS)
        yield Clue(
            -0.3 if column.says("id", "line") else -1 if is_named else -3.5, Why.HOLDS_AMOUNTS
        )
    elif column.is_guid:
        yield Clue(-3, Why.HOLDS_GUIDS)
    elif column.mean_length > 45 or column.share(r"\n") > 0.2:
        yield Clue(-4, Why.HOLDS_PROSE)
    else:
        is_shift = column.distinct <= 4 and column.mean_length <= 2 and not is_named
        yield Clue(-1.0 if is_shift else 0.8 * column.share(_A_TAG), Why.LIKE_TAGS)
        faults = column.share_meaning("corrective", "preventive", "inspection", "upkeep")
        yield Clue(1.5 * column.share_meaning("equipment") * (1 - faults), Why.NAMES_MACHINES)
        yield Clue(
            -4 * faults * (faults > 0.25) * (1 - 0.8 * column.share(r"\d")), Why.NAMES_FAULTS
        )
        yield from _clues_of_other_things(column)
    if column.distinct <= 12:
        for test, why in (
            (lambda value: flag_in_words(lexicon, value) is not None, Why.HOLDS_FLAGS),
            (lambda value: status_in_words(lexicon, value), Why.HOLDS_STATUSES),
            (lambda value: len(value) > 1 and unit_word_hours(value), Why.HOLDS_UNITS),
        ):
            if column.share_where(test) > MOST and column.rows >= 3 and not column.says("asset"):
                yield Clue(-7, why)


def _clues_of_other_things(column: SampledColumn) -> Iterator[Clue]:
    """People, shifts, priorities and trades repeat as assets do."""
    if column.share(r"\d") > 0.5:
        return
    machines = column.share_meaning("equipment")
    if column.share(_A_PERSON) > MOST and machines < 0.1 and not column.says("asset"):
        yield Clue(-1.2, Why.HOLDS_NO_NAMES)
    if column.share_meaning("shift", "priority") > MOST or column.share_where(is_month_name) > MOST:
        yield Clue(-5, Why.HOLDS_NO_NAMES)
    yield Clue(-3 * max(0.0, column.share_meaning("trade") - machines), Why.HOLDS_NO_NAMES)


def _named_outside_the_table(sample: RowSample) -> Iterator[AssetReading]:
    """By a label above the header, by the title, or by the name of the sheet."""
    sheets, lexicon = sample.sheets, sample.lexicon

    def named(
        rule: ColumnRule, names: list[str | None], points: float, why: Why
    ) -> Iterator[AssetReading]:
        if all(names):
            codes = np.unique(np.array(names), return_inverse=True)[1][sample.sheet_of_row]
            yield AssetReading({"asset_id": FieldChoice(rule, (Clue(points, why),))}, codes=codes)

    labels = [split_label(cell)[0].strip() for row in sheets[0].preamble for cell in row]
    for label in (label for label in labels if 0 < len(label) < 30):
        meanings = lexicon.header_meanings(label)
        if meanings & {"asset", "unit"} and not meanings & (NO_ASSET.keys() - {"text"}):
            names = [preamble_value(sheet, label) for sheet in sheets]
            if any(lexicon.header_meanings(n) and not re.search(r"\d", n) for n in names if n):
                continue  # The next cell is another label.
            points = (
                3.5
                + 0.5 * ("id" in meanings)
                + len(set(names)) / len(names)
                - ("model" in meanings)
            )
            yield from named(ColumnRule(preamble=label), names, points, Why.LABEL_ABOVE)

    def is_name(name: str) -> bool:
        return not _NO_NAME.fullmatch(name) and not lexicon.is_period(name)

    titles = [next(iter(title_lines(sheet)), "") for sheet in sheets]
    pattern = _differing_part(titles) if len(set(titles)) > 1 else _TAG_IN_TITLE
    names = [found[1] if (found := re.search(pattern, title)) else None for title in titles]
    if all(name and is_name(name) for name in names):
        points = 3.0 if len(set(names)) > 1 else 1.5
        yield from named(ColumnRule(title=pattern), names, points, Why.TITLE_NAMES_IT)
    names = [sheet.name for sheet in sheets]
    is_on_the_card = all(
        re.search(r"\d", sheet.name or "") and any(sheet.name in row for row in sheet.preamble)
        for sheet in sheets
    )
    if (len(sheets) > 1 or is_on_the_card) and all(name and is_name(name) for name in names):
        points = 5.2 if is_on_the_card else 3.1
        yield from named(ColumnRule(sheet_name=".+"), names, points, Why.SHEET_NAMES_IT)


def _differing_part(titles: list[str]) -> str:
    """A pattern that takes from each title the whole words in which the titles differ."""
    words = [title.split() for title in titles]
    before = _shared_start(words)
    after = _shared_start([each[len(before) :][::-1] for each in words])[::-1]
    start, end = (" ".join(re.escape(word) for word in part) for part in (before, after))
    return rf"^{start}\s*(.+?)\s*{end}$".replace("\\-", "-")


def _shared_start(lines: list[list[str]]) -> list[str]:
    alike = takewhile(lambda words: len(set(words)) == 1, zip(*lines, strict=False))
    return [words[0] for words in alike]
