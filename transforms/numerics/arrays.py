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
        self._filled = np.flatnonzero(sizes)
        self._starts = (np.cumsum(sizes) - sizes)[self._filled]

    @classmethod
    def of(cls, sorted_group: Ints, groups: int) -> "Segments":
        return cls(np.diff(np.searchsorted(sorted_group, np.arange(groups + 1))))

    def sum(self, values: NDArray[Any]) -> Floats:
        return self._reduce(np.add, values, 0.0)

    def max(self, values: Floats) -> Floats:
        return self._reduce(np.maximum, values, np.nan)

    def spread(self, per_group: NDArray[Any]) -> NDArray[Any]:
        """Give each row its group's value."""
        return np.repeat(per_group, self.sizes)

    def _reduce(self, operation: np.ufunc, values: NDArray[Any], empty: float) -> Floats:
        reduced = operation.reduceat(values, self._starts, dtype=np.float64)
        if reduced.size == self.sizes.size:
            return reduced
        result = np.full(self.sizes.size, empty)
        result[self._filled] = reduced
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
    columns = {name: values[rows] for name, values in columns_of(record).items()}
    return replace(record, **(columns | changes))  # type: ignore[type-var]


def batches(sizes: Ints, rows_each: int) -> list[tuple[slice, slice]]:
    """Split groups into batches of about `rows_each` rows: (groups, rows) for each."""
    edges = np.concatenate([[0], np.cumsum(sizes)])
    firsts = np.flatnonzero(np.diff(edges[:-1] // rows_each, prepend=-1))
    lasts = np.append(firsts[1:], sizes.size)
    return [
        (slice(first, last), slice(edges[first], edges[last]))
        for first, last in zip(firsts, lasts, strict=False)
    ]
