"""Do early failures follow only breakdown repairs, or planned changes too?

A poor spare fails early however it came to be fitted. A hurried repair does so only after a
breakdown.
"""

from dataclasses import dataclass

import numpy as np

from wearline.transforms.life.distributions import Lives
from wearline.transforms.life.lifetimes.history import History
from wearline.transforms.life.lifetimes.life_table import LifeTable
from wearline.transforms.life.other_lives import is_early_failure
from wearline.transforms.numerics.arrays import Floats


@dataclass(frozen=True)
class EarlyOrigins:
    """One value a group; 0 where its life has no early failures."""

    lives_after_repair: Floats
    early_after_repair: Floats
    lives_after_pm: Floats
    early_after_pm: Floats


def early_origins(history: History, table: LifeTable, lives: Lives) -> EarlyOrigins:
    mixed = lives.early_share > 0
    counts = np.zeros((4, table.groups))
    if mixed.any():
        history, table = history.only(mixed), table.only(mixed)
        early = is_early_failure(table, lives[mixed])
        follows = (np.diff(history.unit, prepend=-1) == 0) & table.shows_shape
        repair = follows & np.roll(history.failed, 1)
        planned = follows & np.roll(history.serviced, 1) & ~repair
        kinds = repair, repair & early, planned, planned & early
        counts[:, mixed] = [table.segments.sum(rows) for rows in kinds]
    return EarlyOrigins(*counts)
