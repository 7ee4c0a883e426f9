"""Carries corrections over to similar texts.

It is kernel ridge regression on the corrected texts. Each corrected value gets a score from 0 to
about 1 for every other text, and what the scores leave of 1 goes to the text's own reading. So one
correction moves only its close neighbours. Many that give the same component or system show that
the user groups things in another way, so the own reading counts for less against that value, and a
whole family moves. Nothing is random, and the order of the corrections does not matter.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from scipy.linalg import solve

from wearline.transforms.text.orders.reader import NOTHING
from wearline.transforms.text.similarity import Rows, TextSpace

_RIDGE = 0.1
_LEAST_SCORE = 0.35
_LEAST_SCORE_OF_A_GROUP = 0.25
_CORRECTIONS_TO_HALVE_TRUST = 5
_CELLS_AT_ONCE = 4_000_000
_OWN_READING = {"component": None, "component_system": "system"}


@dataclass(frozen=True)
class Lesson:
    field: str
    asset_type: str | None
    """The type that it holds for, or None for all."""
    row: int
    """The corrected text, among the readings."""
    value: str


def follow(readings: pa.Table, lessons: Sequence[Lesson]) -> dict[str, NDArray[np.object_]]:
    """For each field that is taught, the value that each text takes from the lessons, or None.

    `readings` has the columns of `OrderReading`, and `asset_type`.
    """
    space = TextSpace(readings)
    taught: dict[str, dict[str | None, list[Lesson]]] = defaultdict(lambda: defaultdict(list))
    for lesson in sorted(lessons, key=lambda lesson: (lesson.value, lesson.row)):
        taught[lesson.field][lesson.asset_type].append(lesson)
    followed = {}
    for field, by_type in taught.items():
        own = _own_reading(readings, field)
        values = followed[field] = np.full(len(readings), None, object)
        for_all = by_type.pop(None, [])
        is_left = np.ones(len(readings), bool)
        for asset_type, for_type in by_type.items():
            rows = np.flatnonzero(pc.equal(readings["asset_type"], asset_type))
            values[rows] = _predict(space, [*for_all, *for_type], rows, own)
            is_left[rows] = False
        if for_all and is_left.any():
            values[is_left] = _predict(space, for_all, np.flatnonzero(is_left), own)
    return followed


def _own_reading(readings: pa.Table, field: str) -> NDArray[np.object_]:
    column = _OWN_READING.get(field, field)
    if column is None:
        return np.full(len(readings), None, object)
    unsaid = "corrective" if field == "kind" else NOTHING
    return np.asarray(readings[column].fill_null(unsaid).to_numpy(), object)


def _predict(
    space: TextSpace, lessons: list[Lesson], rows: Rows, own: NDArray[np.object_]
) -> NDArray[np.object_]:
    field, known = lessons[0].field, np.array([lesson.row for lesson in lessons])
    # To confirm an item says that texts like it are read well, not that they have the same item.
    confirms = [field not in _OWN_READING and each.value == own[each.row] for each in lessons]
    names, labels = np.unique([lesson.value for lesson in lessons], return_inverse=True)
    targets = np.eye(len(names))[labels] * np.logical_not(confirms)[:, None]
    alike = space.likeness(field, known, known) + _RIDGE * np.eye(len(known))
    weights = solve(alike, targets, assume_a="pos")
    least, trust = _LEAST_SCORE, np.ones(len(names))
    if field in _OWN_READING:
        least = _LEAST_SCORE_OF_A_GROUP
        trust /= 1 + (np.bincount(labels) - 1) / _CORRECTIONS_TO_HALVE_TRUST
    place = {name: at for at, name in enumerate(names)}
    values = []
    for part in np.array_split(rows, 1 + len(rows) * len(known) // _CELLS_AT_ONCE):
        scores = (space.likeness(field, part, known) @ weights).round(9)
        best, each = scores.argmax(axis=1), np.arange(len(part))
        own_place = np.array([place.get(value, -1) for value in own[part]], int)
        own_score = trust[best] * (1 - scores.sum(axis=1))
        own_score += np.where(own_place < 0, 0, scores[each, own_place])
        follows = (scores[each, best] > np.maximum(own_score, least)) & (best != own_place)
        values.append(np.where(follows, names.astype(object)[best], None))
    return np.concatenate(values)
