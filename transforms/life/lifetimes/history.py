"""What each component of each asset went through, before ages are put on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.numerics.arrays import Flags, Floats, Ints, Segments, take_groups


@dataclass(frozen=True)
class History:
    """One row a stretch of running, sorted by group, unit and time.

    A unit is one component of one asset. Its origin is its last renewing failure, or else its
    entry into service. A PM takes the share f off the age gained since the PM before it, so a
    stretch enters at age `since_pm_hours` + (1 - f) x `before_pm_hours`.
    """

    group: Ints
    unit: Ints
    from_hours: Floats
    """The asset's operating hours since observation began."""
    to_hours: Floats
    before_pm_hours: Floats
    """From the origin to the last PM; 0 if there has been none since."""
    since_pm_hours: Floats
    """From that PM, or else the origin, to the start of the stretch."""
    failed: Flags
    serviced: Flags
    """The stretch ended at a PM, which may have come with a failure."""
    known_if_perfect: Flags
    """The age is known if f is 1."""
    known_if_imperfect: Flags
    failure_window_hours: Floats
    """The failure came up to this long before `to_hours`, when it was found."""
    groups: int

    @cached_property
    def segments(self) -> Segments:
        return Segments.of(self.group, self.groups)

    @cached_property
    def unit_starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.unit, prepend=-1))

    @cached_property
    def units(self) -> Segments:
        return Segments(np.diff(self.unit_starts, append=self.unit.size))

    @cached_property
    def units_by_group(self) -> Segments:
        return Segments.of(self.group[self.unit_starts], self.groups)

    def only(self, wanted: Flags) -> "History":
        """The rows of the wanted groups, which are numbered afresh."""
        return take_groups(self, self.segments, wanted)

    def aged(self, improvement_factor: Floats) -> LifeTable:
        """The life table, row for row, at one improvement factor a group."""
        length = self.to_hours - self.from_hours
        # A suspension with no running is no lifetime.
        count = (self.failed | (length > 0)).astype(np.float64)
        window = self.failure_window_hours
        if (window != 0).any():
            window = np.minimum(window.clip(0), length) * self.failed
        entry = self.segments.spread(1.0 - improvement_factor)
        entry *= self.before_pm_hours
        entry += self.since_pm_hours
        perfect = self.segments.spread(improvement_factor == 1)
        known = perfect & self.known_if_perfect | ~perfect & self.known_if_imperfect
        return LifeTable(
            self.group, entry, entry + length, self.failed, count, known, window, self.groups
        )
