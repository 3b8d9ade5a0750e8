"""The spline basis, and each subject's points reduced to sums in it."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from models.common.sparse_curves import SparseCurves

_FINE_POINTS = 100


class NaturalSplines:
    """Natural cubic splines with knots at quantiles, orthonormal in the mean over a fine grid."""

    def __init__(self, positions: np.ndarray, size: int) -> None:
        self.size = size
        self._knots = np.quantile(np.unique(positions), np.linspace(0, 1, size))
        self.grid = np.linspace(self._knots[0], self._knots[-1], _FINE_POINTS)
        cardinal = CubicSpline(self._knots, np.eye(size), bc_type="natural")
        values = cardinal(np.concatenate([self.grid, self._knots]))  # knots may share a grid cell
        whitening = np.linalg.inv(np.linalg.cholesky(values.T @ values / len(values))).T
        self._spline = CubicSpline(self._knots, whitening, bc_type="natural")

    def __call__(self, positions: np.ndarray) -> np.ndarray:
        """Shape (positions, size). Beyond the knots the functions are straight."""
        inside = positions.clip(self._knots[0], self._knots[-1])
        return self._spline(inside) + self._spline(inside, 1) * (positions - inside)[:, None]


@dataclass(frozen=True)
class Sums:
    """For each subject: ``SᵀS``, ``Sᵀy``, ``yᵀy`` and the number of points."""

    grams: np.ndarray
    moments: np.ndarray
    squares: np.ndarray
    sizes: np.ndarray

    @classmethod
    def of(cls, curves: SparseCurves, basis: NaturalSplines, level: float, unit: float) -> "Sums":
        """With the values standardised by ``level`` and ``unit``."""
        rows, values = basis(curves.x), (curves.y - level) / unit
        return cls(
            curves.sums(rows[:, :, None] * rows[:, None], axis=0),
            curves.sums(rows * values[:, None], axis=0),
            curves.sums(values**2),
            curves.sizes,
        )
