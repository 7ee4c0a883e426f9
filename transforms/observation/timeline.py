"""The times of a fleet's events, as the inferences about its logs read them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearline.transforms.numerics.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Timeline:
    """Instants sorted by owner and then by time. An owner is an asset, a type or a part."""

    owner: Ints
    at_us: Ints

    @classmethod
    def of(cls, owner: Ints, at_us: Ints) -> "Timeline":
        """Sorted, with each instant of an owner once."""
        order = sorted_by(owner, at_us)
        owner, at_us = owner[order], at_us[order]
        is_new = (np.diff(owner, prepend=-1) != 0) | (np.diff(at_us, prepend=0) != 0)
        return cls(owner[is_new], at_us[is_new])

    @cached_property
    def follows(self) -> Flags:
        """The row before has the same owner."""
        return np.diff(self.owner, prepend=-1) == 0

    @cached_property
    def gaps(self) -> tuple[Ints, Floats]:
        """The owner and length of each wait from one instant to the next."""
        lengths = np.diff(self.at_us, prepend=0)[self.follows]
        return self.owner[self.follows], lengths.astype(float)

    def ends(self, owners: int) -> tuple[Floats, Floats]:
        """Each owner's first and last instant; NaN if it has none."""
        first, last = np.full((2, owners), np.nan)
        opens = ~self.follows
        closes = np.roll(opens, -1)
        first[self.owner[opens]], last[self.owner[closes]] = self.at_us[opens], self.at_us[closes]
        return first, last


def sorted_by(owner: Ints, values: Ints | Floats) -> Ints:
    """The order of the rows by owner, and then by value."""
    order = np.argsort(values)
    # NumPy sorts 16-bit numbers by radix, which is several times quicker.
    narrow = owner.astype(np.uint16) if owner.max(initial=0) < 2**16 else owner
    return order[np.argsort(narrow[order], kind="stable")]


def greatest_by(owner: Ints, values: Floats, size: int) -> Floats:
    """NaN for an owner with no value."""
    greatest = np.full(size, np.nan)
    np.fmax.at(greatest, owner, values)
    return greatest


def quantile_by(owner: Ints, values: Floats, size: int, share: float) -> Floats:
    """The value that `share` of each owner's values lie below; NaN for an owner with none."""
    counts = np.bincount(owner, minlength=size)
    ordered = np.append(values[sorted_by(owner, values)], np.nan)
    place = np.cumsum(counts) - counts + (share * counts).astype(np.int64)
    return np.where(counts > 0, ordered[place], np.nan)
