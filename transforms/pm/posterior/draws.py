"""Equally likely lives for each component, spread evenly over what is uncertain about it."""

from dataclasses import fields

import numpy as np
import pandas as pd

from wearline.transforms.life.distributions import Lives
from wearline.transforms.numerics.arrays import Floats, Ints, columns_of

DRAWS = 75
FIELDS = tuple(field.name for field in fields(Lives))
_STRIDE = 5
COSTED = slice(_STRIDE // 2, None, _STRIDE)
"""The draws that a mean is taken over. They are evenly spread too. A chance counts all."""


def _lattice(step: int, start: int) -> Floats:
    block, place = np.divmod(np.arange(DRAWS), _STRIDE)
    ranks = (step * block + 3 * (place - _STRIDE // 2) + start) % (DRAWS // _STRIDE)
    return np.asarray((_STRIDE * ranks + place + 0.5) / DRAWS)


# Quantiles of the shape, of the scale at that shape, and of one thing more. None follows another.
SHAPE_SHARES = (np.arange(DRAWS) + 0.5) / DRAWS
SCALE_SHARES, OTHER_SHARES = _lattice(4, 9), _lattice(7, 3)


def shapes_of(lives: Lives) -> Floats:
    """The Weibull shape. A lognormal's failure rate rises much as that of the shape 1 / sigma."""
    return np.where(lives.log_sigma > 0, 1 / lives.log_sigma, lives.shape)


def as_rows(draws: Lives) -> Floats:
    """Each component's draws in one row, field after field."""
    return np.hstack(list(columns_of(draws).values()))


def as_column(draws: Lives) -> pd.Series:
    """Each row's draws as one cell, so that they follow their row through a table."""
    return pd.Series(list(as_rows(draws)), dtype=object)


def from_column(cells: pd.Series) -> Lives:
    stacked = np.array(cells.to_list(), dtype=float).reshape(len(cells), len(FIELDS), DRAWS)
    return Lives(*stacked.swapaxes(0, 1))


def resampled(row: Ints, lives: Lives) -> tuple[Ints, Lives]:
    """From any number of draws for each row: the rows, and `DRAWS` for each in order of shape."""
    order = np.lexsort((shapes_of(lives), row))
    rows, first, count = np.unique(row[order], return_index=True, return_counts=True)
    picked = order[first[:, None] + (SHAPE_SHARES * count[:, None]).astype(np.int64)]
    return rows, Lives(**{name: values[picked] for name, values in columns_of(lives).items()})


def with_rows(draws: Lives, rows: Ints, others: Lives) -> Lives:
    """The draws, with `others` in these rows."""
    columns = {name: values.copy() for name, values in columns_of(draws).items()}
    for name, values in columns_of(others).items():
        columns[name][rows] = values
    return Lives(**columns)
