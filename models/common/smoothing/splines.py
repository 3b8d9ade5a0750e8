"""Penalised cubic B-splines, in banded form so that the work grows only with the length.

scikit-fda's ``BasisSmoother`` builds dense matrices, and is hundreds of times slower even for ten
minutes of a ride.
"""

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.linalg import cho_solve_banded, cholesky_banded

_KNOT_SPACING = 4
_DEGREE = 3
_LOG_STEP = 0.02


class SplineSmoother:
    """A penalised spline smoother, which minimises ``Σ (y - f)² + λ ∫f″²`` where y is observed.

    The integral is taken from second differences of the coefficients (Eilers and Marx's P-splines).
    """

    def __init__(self, values: np.ndarray, observed: np.ndarray) -> None:
        # Nothing anchors a spline beyond the observed span, so it is fitted within that only.
        first, last = np.flatnonzero(observed)[[0, -1]]
        self._span, self._length = slice(first, last + 1), len(values)
        values, observed = values[self._span], observed[self._span]

        intervals = -(-(len(values) - 1) // _KNOT_SPACING)
        knots = _KNOT_SPACING * np.arange(-_DEGREE, intervals + _DEGREE + 1.0)
        self._basis = BSpline.design_matrix(np.arange(len(values)), knots, _DEGREE)
        seen = self._basis[observed]
        size = seen.shape[1]
        differences = sparse.diags([1.0, -2.0, 1.0], [0, 1, 2], shape=(size - 2, size))
        self._level = values[observed].mean()
        self._moments = seen.T @ (values[observed] - self._level)
        self._gram = _upper_bands(seen.T @ seen)
        self._roughness = _upper_bands(differences.T @ differences) / _KNOT_SPACING**3
        # Keeps the matrix positive definite across a gap of hours in a channel.
        self._roughness[-1] += 1e-15

    def fit(self, penalty: float) -> tuple[np.ndarray, float]:
        """Return the fitted values, and the trace of the hat matrix.

        The trace is ``K - d log det(BᵀB + λP) / d log λ``, so banded factors give it without the
        inverse.
        """
        coefficients = cho_solve_banded((self._factor(penalty), False), self._moments)
        above, below = (
            2 * np.log(self._factor(penalty * np.exp(step))[-1]).sum()
            for step in (_LOG_STEP, -_LOG_STEP)
        )
        fitted = np.full(self._length, np.nan)
        fitted[self._span] = self._basis @ coefficients + self._level
        return fitted, float(len(coefficients) - (above - below) / (2 * _LOG_STEP))

    def _factor(self, penalty: float) -> np.ndarray:
        return cholesky_banded(self._gram + penalty * self._roughness, check_finite=False)


def _upper_bands(matrix: sparse.sparray) -> np.ndarray:
    return np.array([np.pad(matrix.diagonal(k), (k, 0)) for k in range(_DEGREE, -1, -1)])
