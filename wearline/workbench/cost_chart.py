"""Places a cost curve in a picture. It is drawn on the server, so that it can follow a slider."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

_LEAST_TOP = 1.25  # leaves room above the line of no PM
_MOST_TICKS = 6


@dataclass(frozen=True)
class ChartPoint:
    """`share` is of what no PM would cost."""

    hours: float
    share: float
    name: str = ""


@dataclass(frozen=True)
class CostChart:
    curve: Sequence[ChartPoint]
    marks: Sequence[ChartPoint]
    width: int = 720
    height: int = 280

    @property
    def hour_ticks(self) -> list[float]:
        return _ticks(max(point.hours for point in (*self.curve, *self.marks)))

    @property
    def share_ticks(self) -> list[float]:
        """The curve has no top at short intervals, so it may leave the picture there."""
        lowest = min(point.share for point in self.curve)
        return _ticks(max(_LEAST_TOP, 1.5 * lowest, *(1.1 * mark.share for mark in self.marks)))

    def x(self, hours: float) -> float:
        return round(self.width * hours / self.hour_ticks[-1], 1)

    def y(self, share: float) -> float:
        return round(self.height * (1 - share / self.share_ticks[-1]), 1)


def _ticks(highest: float) -> list[float]:
    """Round numbers from 0 to `highest` or just past it."""
    unit = 10 ** math.floor(math.log10(highest / _MOST_TICKS))
    step = next(m * unit for m in (1, 2, 2.5, 5, 10) if m * unit * _MOST_TICKS >= highest)
    return [step * number for number in range(math.ceil(highest / step - 1e-9) + 1)]
