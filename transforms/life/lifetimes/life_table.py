"""The life table: lifetimes of many groups, as columns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from wearline.schemas.errors import UsageError
from wearline.transforms.numerics.arrays import Flags, Floats, Ints, Segments, take, take_groups


@dataclass(frozen=True)
class LifeTable:
    """Rows are sorted by `group`, a code from 0 to `groups` - 1. Build one with `life_table`."""

    group: Ints
    entry_hours: Floats
    exit_hours: Floats
    failed: Flags
    count: Floats
    age_known: Flags
    window_hours: Floats
    """A failure came up to this long before `exit_hours`, when it was found. 0 if it is exact."""
    groups: int

    @cached_property
    def segments(self) -> Segments:
        return Segments.of(self.group, self.groups)

    @cached_property
    def failures(self) -> Floats:
        return self.segments.sum(self.count * self.failed)

    @cached_property
    def exposure_hours(self) -> Floats:
        return self.segments.sum(self.count * (self.exit_hours - self.entry_hours))

    @cached_property
    def longest_hours(self) -> Floats:
        return self.segments.max(self.exit_hours * (self.count > 0))

    @cached_property
    def has_windows(self) -> Flags:
        """Groups in which the time of some failure is not exact."""
        return self.segments.sum(self.window_hours * self.count) > 0

    @cached_property
    def shows_shape(self) -> Flags:
        """Rows that say something of the shape: a known age, and some running.

        A zero-length row is left out, not nudged: a failure at a made-up tiny age would
        dominate the likelihood.
        """
        return self.age_known & (self.exit_hours > self.entry_hours) & (self.count > 0)

    def for_shape(self) -> "LifeTable":
        return self if self.shows_shape.all() else take(self, self.shows_shape)

    def only(self, wanted: Flags) -> "LifeTable":
        """The rows of the wanted groups, which are numbered afresh."""
        return take_groups(self, self.segments, wanted)

    def one(self, group: int) -> "LifeTable":
        first, last = np.searchsorted(self.group, [group, group + 1])
        return take(self, slice(first, last), group=np.zeros(last - first, np.int64), groups=1)


def life_table(
    hours: ArrayLike,
    failed: ArrayLike | None = None,
    *,
    hours_upper: ArrayLike | None = None,
    entry_hours: ArrayLike | None = None,
    count: ArrayLike | None = None,
    age_known: ArrayLike | None = None,
    group: ArrayLike | None = None,
    groups: int | None = None,
) -> LifeTable:
    """Check lifetimes and sort them by group. `group` holds codes from 0; all failed by default.

    With `hours_upper`, a failure came between `hours` and that; NaN means at `hours`, and
    infinity that it has not come yet.
    """
    lower = _amounts("hours", hours, 0.0, None)
    size = lower.size
    fails = _flags("failed", failed, size)
    upper = _upper_ages(hours_upper, lower)
    fails &= upper < np.inf
    exits = np.where(fails, upper, lower)
    codes = _amounts("group", group, 0.0, size).astype(np.int64)
    table = LifeTable(
        group=codes,
        entry_hours=_amounts("entry_hours", entry_hours, 0.0, size),
        exit_hours=exits,
        failed=fails,
        count=_amounts("count", count, 1.0, size),
        age_known=_flags("age_known", age_known, size),
        window_hours=exits - lower,
        groups=int(codes.max(initial=0)) + 1 if groups is None else groups,
    )
    _require(table.entry_hours <= lower, "entry_hours", "must not be above `hours`")
    _require(codes < table.groups, "group", "must be below the number of groups")
    if np.all(codes[1:] >= codes[:-1]):
        return table
    return take(table, np.argsort(codes, kind="stable"))


def _amounts(name: str, values: ArrayLike | None, default: float, size: int | None) -> Floats:
    if values is None:
        return np.full(size or 0, default)
    numbers = _numbers(name, values, size)
    _require((numbers >= 0) & (numbers < np.inf), name, "must be a finite number, 0 or more")
    return numbers


def _numbers(name: str, values: ArrayLike, size: int | None) -> Floats:
    try:
        numbers = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise UsageError(f"`{name}` must hold numbers only.") from None
    if numbers.ndim != 1 or size not in (None, numbers.size):
        raise UsageError(f"`{name}` must be a list with one value for each lifetime.")
    return numbers


def _upper_ages(values: ArrayLike | None, lower: Floats) -> Floats:
    if values is None:
        return lower
    upper = _numbers("hours_upper", values, lower.size)
    _require(~(upper < lower), "hours_upper", "must not be below `hours`")
    return np.fmax(upper, lower)


def _flags(name: str, values: ArrayLike | None, size: int) -> Flags:
    numbers = _amounts(name, values, 1.0, size)
    _require((numbers == 0) | (numbers == 1), name, "must be true or false (1 or 0)")
    return numbers == 1


def _require(holds: Flags, name: str, rule: str) -> None:
    if not holds.all():
        raise UsageError(f"`{name}` {rule}; the value at index {np.argmin(holds)} breaks this.")
