"""A sample of a table's rows, and the plain facts about each of its columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC
from functools import cache, cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import regex

from wearline.schemas.header_words import Language
from wearline.transforms.logs.formats.sheets import Chunk, Sheet, clean, flat, mask
from wearline.transforms.logs.inference.lexicon import TableWords
from wearline.transforms.logs.mapping.columns import HeaderFinder
from wearline.transforms.logs.mapping.fields import Conventions, FieldReader, ReadingTally
from wearline.transforms.logs.values.numbers import DecimalEvidence, read_numbers

ENOUGH_ROWS = 10
"""With fewer, what the values seem to show is chance."""
MOST = 0.8

_SAMPLE_CELLS = 150_000
_MOST_ROWS = 6000
_STRETCHES = 60
_COMMONEST_VALUES = 80
_LONGEST_PROBE = 100
# Unlike `re`, it knows scripts and classes of letters. Arrow would compile each pattern anew.
_compiled = cache(regex.compile)
_GUID = r"(?i)^\{?[0-9a-f]{8}-?[0-9a-f]{4}-?[0-9a-f]{4}-?[0-9a-f]{4}-?[0-9a-f]{12}\}?$"
_NUMBER = r"^\(?[-+]?(?:\D{1,3} ?)?[\d.,' ]*\d[.,]?(?:[eE][-+]?\d+)?(?: ?\D{1,3})?\)?$"


@dataclass(frozen=True, eq=False)
class SampledColumn:
    """Shares are of the filled rows."""

    header: str
    texts: pa.Array
    lexicon: TableWords

    @cached_property
    def meanings(self) -> frozenset[str]:
        is_unnamed = self.header.startswith(("(column ", "Unnamed: "))
        return frozenset() if is_unnamed else self.lexicon.header_meanings(self.header)

    @cached_property
    def _encoded(self) -> pa.DictionaryArray:
        return self.texts.dictionary_encode()

    @cached_property
    def codes(self) -> np.ndarray:
        """Each row's position in `values`, or -1 for a blank."""
        return pc.fill_null(self._encoded.indices, -1).to_numpy().astype(np.int64)

    @cached_property
    def values(self) -> list[str]:
        return list(self._encoded.dictionary.to_pylist())

    @cached_property
    def counts(self) -> np.ndarray:
        return np.bincount(self.codes[self.codes >= 0], minlength=self.distinct)

    @property
    def distinct(self) -> int:
        return len(self._encoded.dictionary)

    @property
    def rows(self) -> int:
        return int(len(self.texts) - self.texts.null_count)

    @property
    def filled(self) -> float:
        """As a share of all rows."""
        return self.rows / max(1, len(self.texts))

    @cached_property
    def commonest(self) -> list[tuple[str, int]]:
        order = np.argsort(-self.counts, kind="stable")[:_COMMONEST_VALUES]
        values = self._encoded.dictionary.take(order).to_pylist()
        return list(zip(values, self.counts[order].tolist(), strict=True))

    @cached_property
    def mean_length(self) -> float:
        """In letters, or what would be letters: a Chinese character says as much as three."""
        return float(pc.mean(pc.binary_length(self.texts)).as_py() or 0) / (
            1.8 if self.share(r"\p{Cyrillic}|\p{Greek}|\p{Arabic}|\p{Thai}") > 0.5 else 1
        )

    @cached_property
    def _probe(self) -> list[tuple[str, int]]:
        """The values with their counts or, if they are many, those of some evenly spread rows."""
        if self.distinct <= _COMMONEST_VALUES:
            return [(value[:_LONGEST_PROBE], count) for value, count in self.commonest]
        filled = self.codes[self.codes >= 0]
        spread = filled[np.linspace(0, len(filled) - 1, 2 * _COMMONEST_VALUES).astype(int)]
        return [
            (value[:_LONGEST_PROBE], 1)
            for value in self._encoded.dictionary.take(spread).to_pylist()
        ]

    def share(self, pattern: str) -> float:
        search = _compiled(pattern).search
        hits = sum(count for value, count in self._probe if search(value))
        return hits / max(1, sum(count for _, count in self._probe))

    def share_where(self, test: Callable[[str], object]) -> float:
        """Judged by the commonest values."""
        rows = sum(count for _, count in self.commonest)
        return sum(count for value, count in self.commonest if test(value)) / max(1, rows)

    def share_meaning(self, *meanings: str) -> float:
        return self.share_where(lambda value: self.lexicon.value_meanings(value) & {*meanings})

    @cached_property
    def numbers(self) -> np.ndarray | None:
        """With NaN for a blank. None unless most values are numbers."""
        if self.share(_NUMBER) < MOST:
            return None
        evidence = DecimalEvidence()
        read = read_numbers(self.texts, ".", evidence).values
        return (
            read.to_numpy(zero_copy_only=False)
            if read.is_valid().true_count >= MOST * self.rows
            else None
        )

    @cached_property
    def is_counter(self) -> bool:
        """Whether it numbers the rows from the top, perhaps afresh on each sheet."""
        if self.numbers is None or self.rows < 3:
            return False
        numbers = self.numbers[~np.isnan(self.numbers)]
        rises = np.diff(numbers)
        return bool(numbers.min() <= 2 and max((rises == 1).mean(), (rises == -1).mean()) > 0.6)

    @property
    def is_guid(self) -> bool:
        return self.share(_GUID) > MOST

    def says(self, *meanings: str) -> bool:
        return not self.meanings.isdisjoint(meanings)


@dataclass(frozen=True, eq=False)
class RowSample:
    """Rows from sheets that share a layout, under the first one's headers."""

    sheets: Sequence[Sheet]
    chunk: Chunk
    sheet_of_row: np.ndarray
    share_of_rows: float
    """Of the rows that were looked at, which are a file's first 200,000 or so."""
    lexicon: TableWords
    columns: dict[str, SampledColumn]
    """Those that hold anything, in the table's order."""

    @property
    def size(self) -> int:
        return len(self.sheet_of_row)

    @cached_property
    def reader(self) -> FieldReader:
        return FieldReader(self.chunk, UTC, Conventions(), ReadingTally())

    def position(self, header: str) -> int:
        return self.sheets[0].headers.index(header)


def take_sample(sheets: Sequence[Sheet], languages: Sequence[Language]) -> RowSample:
    """Stretches of rows, spread over each sheet, since exports are often sorted by asset."""
    headers = sheets[0].headers
    most_rows = max(300, min(_MOST_ROWS, _SAMPLE_CELLS // len(headers))) // len(sheets) + 1
    tables, owners, seen = [pa.table({h: pa.array([], pa.string()) for h in headers})], [], 0
    for number, sheet in enumerate(sheets):
        if chunk := next(sheet.chunks(), None):
            whole = np.setdiff1d(np.arange(len(chunk.row_numbers)), list(chunk.faults))
            cells, finder = (
                chunk.cells.take(_stretches(whole, most_rows)),
                HeaderFinder(sheet.headers),
            )
            blank = pa.nulls(len(cells), pa.string())
            found = {h: finder.find(h) for h in headers}
            tables.append(pa.table({h: cells[own] if own else blank for h, own in found.items()}))
            owners += [number] * len(cells)
            seen += len(whole)
    table = pa.concat_tables(tables)
    texts = {header: clean(flat(table[header])) for header in headers}
    is_data = _data_rows(texts)
    texts = {header: column.filter(is_data) for header, column in texts.items()}
    some_values = [v for column in texts.values() for v in _some_words(column)]
    lexicon = TableWords.for_table(headers, some_values, languages)
    return RowSample(
        sheets=sheets,
        chunk=Chunk(pa.table(texts), np.arange(is_data.sum())),
        sheet_of_row=np.array(owners, int)[is_data],
        share_of_rows=len(owners) / max(1, seen),
        lexicon=lexicon,
        columns={
            h: SampledColumn(h, c, lexicon) for h, c in texts.items() if c.null_count < len(c)
        },
    )


def _stretches(rows: np.ndarray, most_rows: int) -> np.ndarray:
    if len(rows) <= most_rows:
        return rows
    length = max(1, most_rows // _STRETCHES)
    firsts = np.linspace(0, len(rows) - length, _STRETCHES).astype(int)
    return rows[(firsts[:, None] + np.arange(length)).ravel()]


def _data_rows(texts: dict[str, pa.Array]) -> np.ndarray:
    """Not the header again, nor the rows of a form that hold only a number or a formula's zero."""
    says_something = [
        mask(pc.invert(pc.match_substring_regex(c, r"^[0:.,]*$|^#[A-Z/0]+[!?]$")))
        for c in texts.values()
    ]
    filled = np.sum(says_something, axis=0)
    repeats = np.sum([mask(pc.equal(column, header)) for header, column in texts.items()], axis=0)
    fullest = np.quantile(filled, 0.97) if len(filled) else 0
    return (filled >= min(2, fullest)) & (filled > fullest / 4) & (repeats < 2)


def _some_words(column: pa.Array) -> list[str]:
    values = column[:500].drop_null().unique()[:12].to_pylist()
    return [value for value in values if _compiled(r"\pL{2}").search(value)]


def together(*codes: np.ndarray) -> np.ndarray:
    """A code for each combination of codes, and -1 where any is blank."""
    combined = np.zeros(len(codes[0]), np.int64)
    for each in codes:
        combined = np.unique(combined * (each.max(initial=0) + 2) + each, return_inverse=True)[1]
    return np.where(np.min(codes, axis=0) < 0, -1, combined)


def count_distinct(codes: np.ndarray) -> int:
    return len(np.unique(codes[codes >= 0]))


def follows_from(known: np.ndarray, other: np.ndarray) -> float:
    """The share of rows whose `other` is the commonest for their `known`, leaving out one row of
    each: a value that is seen once shows nothing."""
    both = (known >= 0) & (other >= 0)
    pairs, counts = np.unique(np.stack([known[both], other[both]]), axis=1, return_counts=True)
    commonest = np.zeros(known.max(initial=0) + 1, int)
    np.maximum.at(commonest, pairs[0], counts)
    groups = np.count_nonzero(commonest)
    return float((commonest.sum() - groups) / (both.sum() - groups)) if both.sum() > groups else 0.0
