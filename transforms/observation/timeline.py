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
        counts = np.bincount(owner)
        at_us = _sorted_within(owner, at_us, counts)
        owner = np.repeat(np.arange(len(counts)), counts)
        is_new = np.ones(len(owner), bool)
        is_new[1:] = (owner[1:] != owner[:-1]) | (at_us[1:] != at_us[:-1])
        return cls(owner, at_us) if is_new.all() else cls(owner[is_new], at_us[is_new])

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


def _sorted_within(owner: Ints, values: np.ndarray, counts: Ints) -> np.ndarray:
    """`values[order_by(owner, values)]`. Many short sorts are quicker than one long order."""
    # NumPy sorts 16-bit numbers by radix, which is several times quicker.
    narrow = owner.astype(np.uint16) if owner.max(initial=0) < 2**16 else owner
    grouped, ends = values[np.argsort(narrow, kind="stable")], np.cumsum(counts)
    several = counts > 1
    for end, count in zip(ends[several].tolist(), counts[several].tolist(), strict=True):
        grouped[end - count : end].sort()
    return grouped


def greatest_by(owner: Ints, values: Floats, size: int) -> Floats:
    """NaN for an owner with no value."""
    greatest = np.full(size, np.nan)
    np.fmax.at(greatest, owner, values)
    return greatest


def quantile_by(owner: Ints, values: Floats, size: int, share: float) -> Floats:
    """The value that `share` of each owner's values lie below; NaN for an owner with none."""
    counts = np.bincount(owner, minlength=size)
    ordered = np.append(_sorted_within(owner, values, counts), np.nan)
    place = np.cumsum(counts) - counts + (share * counts).astype(np.int64)
    return np.where(counts > 0, ordered[place], np.nan)
