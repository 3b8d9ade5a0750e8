"""Cubic B-splines on [0, 1], in the coordinates in which a roughness penalty is diagonal.

scikit-fda gives the knots and the Gram and penalty matrices. Evaluating and fitting the splines
through it takes twice as long, so SciPy does that.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import eigh
from skfda.misc.operators import LinearDifferentialOperator
from skfda.misc.regularization import L2Regularization
from skfda.representation.basis import BSplineBasis

_DEGREE = 3
_SMOOTHINGS = 10.0 ** np.arange(-4, 6.1, 0.25)


@dataclass(frozen=True)
class SplineSpace:
    """An orthonormal spline basis that makes the roughness penalty diagonal.

    Its functions are ψ = φV, with ``VᵀΨV = I`` and ``VᵀPV = diag(roughness)``. So the integral of a
    product of two curves is the dot product of their coordinates. Without ``knots``, φ are the
    sampled points themselves, and P is the identity.
    """

    knots: np.ndarray | None
    rotation: np.ndarray  # V
    roughness: np.ndarray

    def evaluate(self, times: np.ndarray) -> np.ndarray:
        """Evaluate the functions ψ at the times, as (times, size)."""
        if self.knots is not None:
            return BSpline(self.knots, self.rotation, _DEGREE)(times)
        return self.rotation[np.rint(times * (len(self.rotation) - 1)).astype(int)]

    def projection(self, curves: np.ndarray, smoothing: str) -> np.ndarray:
        """Return the (samples, size) matrix that takes a curve's samples to its coordinates.

        ``"regression"`` splines are least squares. For a ``"pspline"``, the weight on second
        differences is the one with the least generalised cross-validation error over ``curves``.
        """
        samples = curves.shape[1]
        if self.knots is None:
            return self.rotation / samples
        values = self.evaluate(np.linspace(0, 1, samples))
        differences = np.diff(self.rotation, 2, axis=0)
        bends, directions = eigh(differences.T @ differences, values.T @ values)
        orthonormal, kept = values @ directions, np.ones(len(bends))
        if smoothing == "pspline":
            energy = ((curves @ orthonormal) ** 2).sum(axis=0)
            shrunk = 1 / (1 + _SMOOTHINGS[:, None] * bends.clip(min=0))
            misses = max(np.vdot(curves, curves) - energy.sum(), 0) + (1 - shrunk) ** 2 @ energy
            kept = shrunk[np.argmin(misses / (samples - shrunk.sum(axis=1)) ** 2)]
        return orthonormal * kept @ directions.T


@lru_cache(maxsize=64)
def space(n_basis: int | None, samples: int, roughness: str) -> SplineSpace:
    """Build the spline basis for curves with this many samples.

    At most two functions are used for every three samples, so that each is well determined.
    """
    if n_basis is None:
        return SplineSpace(None, np.sqrt(samples) * np.eye(samples), np.ones(samples))
    size = min(n_basis, max(_DEGREE + 1, 2 * samples // 3))
    basis = BSplineBasis(domain_range=(0, 1), n_basis=size)
    if roughness == "derivative":
        penalty = L2Regularization(LinearDifferentialOperator(2)).penalty_matrix(basis)
    else:
        differences = np.diff(np.eye(size), 2, axis=0)
        penalty = differences.T @ differences
    bends, rotation = eigh(penalty, basis.gram_matrix())
    bends[:2] = 0
    return SplineSpace(np.pad(np.asarray(basis.knots), _DEGREE, mode="edge"), rotation, bends)
