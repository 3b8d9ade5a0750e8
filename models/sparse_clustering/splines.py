"""The spline basis, and each subject's points reduced to sums in it.

scikit-fda has no natural splines, so SciPy's are used.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from models.common.design import extended_linearly
from models.common.sparse_curves import SparseCurves

_FINE_POINTS = 100


class NaturalSplines:
    """Natural cubic splines with knots at quantiles, orthonormal in the mean over a fine grid."""

    def __init__(self, positions: np.ndarray, size: int) -> None:
        self.size = size
        knots = np.quantile(np.unique(positions), np.linspace(0, 1, size))
        self.grid = np.linspace(knots[0], knots[-1], _FINE_POINTS)
        cardinal = CubicSpline(knots, np.eye(size), bc_type="natural")
        values = cardinal(np.concatenate([self.grid, knots]))  # knots may share a grid cell
        whitening = np.linalg.inv(np.linalg.cholesky(values.T @ values / len(values))).T
        self._spline = CubicSpline(knots, whitening, bc_type="natural")

    def __call__(self, positions: np.ndarray) -> np.ndarray:
        """Evaluate the splines, as (positions, size). Beyond the knots they are straight."""
        return extended_linearly(self._spline, positions)


class Sums:
    """Each subject's sufficient statistics, with the values standardised by ``level`` and ``unit``.

    They are ``SᵀS``, ``Sᵀy``, ``yᵀy`` and the number of points.
    """

    def __init__(
        self, curves: SparseCurves, basis: NaturalSplines, level: float, unit: float
    ) -> None:
        rows, values = basis(curves.x), (curves.y - level) / unit
        self.grams = curves.sums(rows[:, :, None] * rows[:, None], axis=0)
        self.moments = curves.sums(rows * values[:, None], axis=0)
        self.squares, self.sizes = curves.sums(values**2), curves.sizes
