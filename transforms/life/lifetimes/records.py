"""Histories from plain lists of failure and PM times, for use outside a project."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from wearline.schemas.errors import UsageError
from wearline.transforms.life.lifetimes.history import History


@dataclass(frozen=True)
class AssetRecord:
    """One component of one asset. Times are its operating hours since observation began."""

    observed_hours: float
    failure_hours: Sequence[float] = ()
    pm_hours: Sequence[float] = ()
    new: bool = True
    """It was new at hour 0. Otherwise its age is unknown until it is renewed."""


def history_of(records: Sequence[AssetRecord], minimal: bool) -> History:
    """One group's history. Failures at the same hour are one failure."""
    rows = [
        (0, unit, *row) for unit, each in enumerate(records) for row in _stretches(each, minimal)
    ]
    if not rows:
        raise UsageError("Give at least one AssetRecord.")
    columns: dict[str, Any] = {
        field.name: np.array(column)
        for field, column in zip(fields(History), zip(*rows, strict=True), strict=False)
    }
    return History(**columns, groups=1)


def _stretches(record: AssetRecord, minimal: bool) -> Iterator[tuple[float | bool, ...]]:
    """The columns of `History` from `from_hours` on."""
    end = float(record.observed_hours)
    failures, pms = set(map(float, record.failure_hours)), set(map(float, record.pm_hours))
    if not all(0 <= hours <= end < np.inf for hours in (*failures, *pms, end)):
        raise UsageError("Each failure and PM must lie between 0 and the asset's `observed_hours`.")
    stops = [(hours, hours in failures, hours in pms) for hours in sorted(failures | pms)]
    start = origin = last_pm = 0.0
    origin_known = known_if_perfect = bool(record.new)
    for hours, failed, serviced in (*stops, (end, False, False)):
        ages = (last_pm - origin, start - last_pm)
        yield (start, hours, *ages, failed, serviced, known_if_perfect, origin_known, 0.0)
        start = hours
        if failed and not minimal:
            origin = last_pm = hours
            origin_known = known_if_perfect = True
        if serviced:
            last_pm, known_if_perfect = hours, True
