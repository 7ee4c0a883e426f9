"""The points of a probability plot for every group at once: the share failed, with no model."""

import numpy as np
import pandas as pd

from wearline.transforms.life.distributions import Lives
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.numerics.arrays import Floats, Ints, Segments

MOST_POINTS = 30
# Turnbull's rule heaps failures into the slivers in which windows happen to overlap. So it starts
# from an even spread over time, stops early, and leaves out this share of each window.
_TURNBULL_ROUNDS, _SLIVER = 8, 0.02
# An entry that differs from a failure's age only by rounding lies after it.
_JUST_AFTER = 1 + 1e-8


@np.errstate(all="ignore")
def median_ranks(table: LifeTable) -> pd.DataFrame:
    """group, hours and observed, at each age at which a failure came or was found.

    The ranks are Johnson's, adjusted for suspensions, and the shares Benard's. With late entry
    they are of parts that reached the earliest entry. A failure within a window is shared among
    the ages in it by Turnbull's rule of self-consistency.
    """
    table = table.for_shape()
    unit = 2 * table.segments.spread(table.segments.max(table.exit_hours))

    def key(hours: Floats, rows: Ints) -> Floats:
        return table.group[rows] + hours / unit[rows]

    def ages_up_to(hours: Floats, rows: Ints) -> Ints:
        return np.searchsorted(ages, key(hours, rows), side="right")

    failed, survived = np.flatnonzero(table.failed), np.flatnonzero(~table.failed)
    failed_hours = table.exit_hours[failed]
    ages, last = np.unique(key(failed_hours, failed), return_inverse=True)
    first_rows = np.empty(ages.size, dtype=np.int64)
    first_rows[last[::-1]] = np.arange(last.size)[::-1]
    group = table.group[failed[first_rows]]
    cells, weight = Segments.of(group, table.groups), table.count[failed]

    def running(at: Ints, amounts: Floats) -> Floats:
        return np.bincount(at, amounts, ages.size + 1).cumsum()[:-1]

    def before(values: Floats) -> Floats:
        """The sum over the group's earlier ages."""
        total = np.cumsum(values) - values
        return total - total[cells.firsts[group]]

    # Searches are slow, and most rows need none: they enter at 0, and fail at an exact age.
    entered, left = table.segments.spread(np.array([cells.firsts, cells.firsts + cells.sizes]))
    late = np.flatnonzero(table.entry_hours > 0)
    entered[late] = ages_up_to(table.entry_hours[late] * _JUST_AFTER, late)
    left[survived] = ages_up_to(table.exit_hours[survived], survived)
    watched = running(np.minimum(entered, left), table.count) - running(left, table.count)
    # Each age stands for the time since the one before, and is in a window that holds most of it.
    widths = np.minimum(np.diff(ages, prepend=0), ages - group)
    first, wide = last.copy(), np.flatnonzero(table.window_hours[failed] > 0)
    rows = failed[wide]
    opened = key(table.exit_hours[rows] - (1 - _SLIVER) * table.window_hours[rows], rows)
    first[wide] = np.minimum(np.searchsorted(ages - widths / 2, opened), last[wide])

    chance = widths.clip(1e-9)
    for _ in range(_TURNBULL_ROUNDS if table.window_hours.any() else 1):
        summed = np.append(0, np.cumsum(chance))
        claim = weight / (summed[last + 1] - summed[first]).clip(1e-12)
        failures = chance * (running(first, claim) - running(last + 1, claim)).clip(0)
        hazard = (failures / (watched - before(failures) + 1)).clip(0, 1 - 1e-9)
        reached = np.exp(before(np.log1p(-hazard)))
        chance = (reached * hazard).clip(1e-9)
    mean_rank = 1 - reached * (1 - hazard)
    lives = table.segments.sum(table.count)[group]
    benard = (mean_rank * (lives + 1) - 0.3) / (lives + 0.4)
    is_late = (table.segments.max(table.entry_hours) > 0)[group]
    points = pd.DataFrame(
        {
            "group": group,
            "hours": failed_hours[first_rows],
            "observed": np.where(is_late | (benard <= 0), mean_rank, benard),
        }
    )
    return points[failures > 0.05 * weight.min(initial=1)]


@np.errstate(all="ignore")
def probability_plots(table: LifeTable, lives: Lives) -> pd.DataFrame:
    """Up to `MOST_POINTS` of each group's `median_ranks`, by group, with the model's `fitted`.

    Both shares are of the parts that reached `from_hours`, the group's earliest entry.
    """
    points = median_ranks(table)
    group = points.group.to_numpy()
    sizes = np.bincount(group, minlength=table.groups)
    place = np.arange(group.size) - (np.cumsum(sizes) - sizes)[group]
    # Denser at the start, which probability paper stretches.
    step = np.floor((MOST_POINTS - 1) * np.sqrt(place / np.maximum(sizes[group] - 1, 1)))
    points = points[(sizes[group] <= MOST_POINTS) | (np.diff(step, prepend=-1) != 0)]
    rows, group = table.for_shape(), points.group.to_numpy()
    earliest = -rows.segments.max(-rows.entry_hours)[group]
    life = lives[group]
    hazard = life.cumulative_hazard(points.hours.to_numpy()) - life.cumulative_hazard(earliest)
    return points.assign(fitted=-np.expm1(-hazard), from_hours=earliest).set_index("group")
