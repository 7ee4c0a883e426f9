"""Array types, and sums over runs of rows that belong to one group."""

from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]

Columns = TypeVar("Columns")


class Segments:
    """Consecutive runs of rows, one a group. A run may be empty.

    A group's sum depends on its own rows only, so results do not change with the batch.
    """

    def __init__(self, sizes: Ints) -> None:
        self.sizes = sizes
        self.firsts = sizes.cumsum() - sizes
        self._filled = sizes.nonzero()[0]
        self._starts = self.firsts[self._filled]

    @classmethod
    def of(cls, sorted_group: Ints, groups: int) -> "Segments":
        return cls(np.diff(np.searchsorted(sorted_group, np.arange(groups + 1))))

    def pick(self, groups: Ints | Flags) -> tuple["Segments", Ints]:
        """The runs of some groups, and the numbers of their rows."""
        picked = Segments(self.sizes[groups])
        rows = picked.spread(self.firsts[groups] - picked.firsts)
        return picked, rows + np.arange(rows.size)

    def sum(self, values: NDArray[Any]) -> Floats:
        """Along the last axis."""
        return self._reduce(np.add, values, 0.0)

    def max(self, values: Floats) -> Floats:
        return self._reduce(np.maximum, values, np.nan)

    def spread(self, per_group: NDArray[Any]) -> NDArray[Any]:
        """Give each row its group's value."""
        return per_group.repeat(self.sizes, axis=-1)

    def _reduce(self, operation: np.ufunc, values: NDArray[Any], empty: float) -> Floats:
        reduced = operation.reduceat(values, self._starts, axis=-1, dtype=np.float64)
        if self._starts.size == self.sizes.size:
            return reduced
        result = np.full((*values.shape[:-1], self.sizes.size), empty)
        result[..., self._filled] = reduced
        return result


def finite(values: Floats) -> Floats:
    """Turn infinities into NaN, which stands for "unknown" throughout."""
    return np.where(np.isfinite(values), values, np.nan)


def columns_of(record: Any) -> dict[str, NDArray[Any]]:
    """The array fields of a dataclass, by name."""
    values = {field.name: getattr(record, field.name) for field in fields(record)}
    return {name: value for name, value in values.items() if isinstance(value, np.ndarray)}


def take(record: Columns, rows: Any, **changes: Any) -> Columns:
    """The same dataclass of columns, cut down to some rows."""
    rows = as_index(rows)
    kept = {
        name: values[rows] for name, values in columns_of(record).items() if name not in changes
    }
    return replace(record, **kept, **changes)  # type: ignore[type-var]


def take_groups(record: Columns, segments: Segments, wanted: Flags) -> Columns:
    """`take` for whole groups, of a record that has `group` and `groups`."""
    if wanted.all():
        return record
    picked, rows = segments.pick(wanted)
    groups = picked.sizes.size
    return take(record, rows, group=picked.spread(np.arange(groups)), groups=groups)


def as_index(rows: Any) -> Any:
    """Flags as row numbers, which pick from each of several columns four times as fast."""
    is_flags = isinstance(rows, np.ndarray) and rows.dtype == bool and rows.ndim == 1
    return rows.nonzero()[0] if is_flags else rows


def order_by(*keys: Ints) -> Ints:
    """The order of rows by some keys, of which all but the last are codes from 0 to 2^31.

    A code is packed with the place that its row has so far, as NumPy sorts plain numbers fastest.
    """
    order, places = np.argsort(keys[-1]), np.arange(keys[-1].size)
    for codes in keys[-2::-1]:
        packed = codes[order].astype(np.int64, copy=False) << 32 | places
        packed.sort()
        order = order[packed & 0xFFFFFFFF]
    return order


def slices(size: int, rows_each: int) -> list[slice]:
    """Runs of rows, to be worked through in turn so that their arrays stay in the cache."""
    return [slice(first, first + rows_each) for first in range(0, size, rows_each)]


def batches(sizes: Ints, rows_each: int) -> list[tuple[slice, slice]]:
    """Split groups into batches of about `rows_each` rows: (groups, rows) for each."""
    edges = np.concatenate([[0], np.cumsum(sizes)])
    firsts = np.flatnonzero(np.diff(edges[:-1] // rows_each, prepend=-1))
    lasts = np.append(firsts[1:], sizes.size)
    return [
        (slice(first, last), slice(edges[first], edges[last]))
        for first, last in zip(firsts, lasts, strict=False)
    ]
