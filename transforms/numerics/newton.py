"""Many searches for a maximum in a few dimensions at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wearline.transforms.numerics.arrays import Flags, Floats, Ints

Surface = Callable[[Floats, Ints], tuple[Floats, Floats, Floats]]
"""Takes points and the numbers of their searches; gives values, gradients and Hessians."""

_MOST_STEPS = 60
# Newton's last step is still taken, so the error left is about the square of this.
_TOLERANCE = 1e-5
_LONGEST_STEP = 2.0
_FLATTEST = 1e-12


@dataclass(frozen=True)
class Summit:
    """A row for each search."""

    point: Floats
    value: Floats
    information: Floats
    """Minus the Hessian."""
    found: Flags
    """The search settled, at a point from which the surface falls in every direction."""

    @property
    def covariance_root(self) -> Floats:
        """A matrix that, times its transpose, is the inverse of the information."""
        root = np.full(self.information.shape, np.nan)
        bends, axes = np.linalg.eigh(self.information[self.found])
        root[self.found] = (axes / np.sqrt(bends)[:, None]) @ axes.transpose(0, 2, 1)
        return root

    @property
    def errors(self) -> Floats:
        """The standard error of each coordinate; NaN where no maximum was found."""
        return np.sqrt((self.covariance_root**2).sum(axis=2))


def maximise(surface: Surface, start: Floats) -> Summit:
    """Newton's method, turned uphill where the surface bends up, and halved where it overshoots.

    The surface gives NaN outside its domain. Each search stops on its own.
    """
    point, searches = start.copy(), np.arange(len(start))
    value, gradient, hessian = surface(point, searches)
    found, stride = np.zeros(len(start), dtype=bool), np.ones(len(start))
    searches = searches[_usable(value, hessian)]
    for _ in range(_MOST_STEPS):
        bends, axes = np.linalg.eigh(-hessian[searches])
        along = np.einsum("gij,gi->gj", axes, gradient[searches]) / np.abs(bends).clip(_FLATTEST)
        step = np.einsum("gij,gj->gi", axes, along)
        length = (np.abs(step) / np.maximum(np.abs(point[searches]), 1)).max(axis=1)
        settled = length < _TOLERANCE
        point[searches[settled]] += step[settled]
        found[searches[settled]] = bends[settled, 0] > _FLATTEST
        step *= (stride[searches] * np.minimum(1, _LONGEST_STEP / length))[:, None]
        searches, step = searches[~settled], step[~settled]
        if not searches.size:
            break
        trial = surface(point[searches] + step, searches)
        rounding = 1e-12 * np.abs(value[searches])
        better = _usable(trial[0], trial[2]) & (trial[0] >= value[searches] - rounding)
        moved = searches[better]
        point[moved] += step[better]
        for kept, new in zip((value, gradient, hessian), trial, strict=True):
            kept[moved] = new[better]
        stride[searches] = np.where(
            better, np.minimum(2 * stride[searches], 1), stride[searches] / 4
        )
    return Summit(point, value, -hessian, found)


def _usable(value: Floats, hessian: Floats) -> Flags:
    return np.isfinite(value) & np.isfinite(hessian).all(axis=(1, 2))
