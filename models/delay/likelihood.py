"""The delay models' likelihood, with the levels and the coefficients integrated out."""

import numpy as np

from models.common.sparse_curves import SparseCurves
from models.delay.forms import COEFFICIENT_VARIANCE, CurveShape
from models.delay.levels import athlete_weights, pooling_weights
from models.delay.state import State


def columns(
    form: CurveShape, curves: SparseCurves, delays: np.ndarray, d: np.ndarray
) -> np.ndarray:
    """Build the design with the ratings beside it, ``V = [X y]``.

    It is (rows, coefficients + 1, points), from (rows, points or 1) delays.
    """
    stacked = np.empty((len(delays), len(form.coefficients) + 1, len(curves.x)))
    stacked[:, 0], stacked[:, -1] = 1, curves.y
    for place, term in enumerate(form.terms(curves.x - delays, d[:, None]), 1):
        stacked[:, place] = term
    return stacked


class Regression:
    """The linear regression of the ratings, given each chain's delays, exponent, σ and τ.

    ``log_evidence`` has the coefficients integrated out, and omits terms in σ and τ alone.
    """

    def __init__(
        self, form: CurveShape, curves: SparseCurves, stacked: np.ndarray, state: State
    ) -> None:
        sums, spreads = curves.sums(stacked), (curves.sizes, state.sigma, state.own_sd)
        between = (sums * pooling_weights(*spreads)[:, None]) @ sums.mT
        if form.athletes:
            weights, pooled = athlete_weights(form.athletes, *spreads, state.shared_sd)
            totals = form.athletes.sums(sums * weights[:, None])
            between += (totals * pooled[:, None]) @ totals.mT
        self._stacked = stacked
        self._moments = (stacked @ stacked.mT - between) / (state.sigma**2)[:, None, None]
        self.log_evidence = _log_evidence(self._moments.transpose(1, 2, 0).copy())

    def adopt(self, other: "Regression", chains: np.ndarray) -> None:
        self._stacked[chains] = other._stacked[chains]
        self._moments[chains] = other._moments[chains]
        self.log_evidence[chains] = other.log_evidence[chains]

    def draw(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Draw the coefficients from their normal conditional, and return the residuals too.

        The coefficients have a row for each chain.
        """
        size = self._moments.shape[1] - 1
        precision = self._moments[:, :size, :size] + np.eye(size) / COEFFICIENT_VARIANCE
        noise = np.linalg.cholesky(precision) @ rng.standard_normal((len(precision), size, 1))
        coefficients = np.linalg.solve(precision, self._moments[:, :size, size:] + noise)
        residuals = self._stacked[:, size] - (coefficients.mT @ self._stacked[:, :size])[:, 0]
        return coefficients[:, :, 0], residuals


class EvidenceTable:
    """A table of ``Regression.log_evidence`` at many common delays and exponents.

    It serves for any σ and τ. Subjects with as many ratings share a ``w``, so their sums are added
    up beforehand. It takes the subjects' levels as independent, which is near enough for a
    proposal.
    """

    def __init__(
        self, form: CurveShape, curves: SparseCurves, c: np.ndarray, d: np.ndarray
    ) -> None:
        self._sizes = np.unique(curves.sizes)
        blocks = []
        for rows in np.array_split(np.arange(len(c)), 1 + len(c) * len(curves.x) // 50_000):
            stacked = columns(form, curves, c[rows, None], d[rows])
            sums = curves.sums(stacked)
            alike = (sums[:, :, curves.sizes == size] for size in self._sizes)
            blocks.append(np.stack([stacked @ stacked.mT, *(-part @ part.mT for part in alike)]))
        self._table = np.concatenate(blocks, axis=1).transpose(2, 3, 0, 1).copy()

    def __call__(self, sigma: np.ndarray, tau: np.ndarray) -> np.ndarray:
        """Return the log evidence for each chain's σ and τ, as (chains, nodes)."""
        weights = np.column_stack([np.ones(len(sigma)), pooling_weights(self._sizes, sigma, tau)])
        return _log_evidence(weights / (sigma**2)[:, None] @ self._table)


def _log_evidence(moments: np.ndarray) -> np.ndarray:
    """Integrate the coefficients out of the likelihood.

    They are eliminated one at a time from ``VᵀΣ⁻¹V``, which is on the first two axes.
    """
    determinant = 1.0
    for place in range(len(moments) - 1):
        pivot = np.maximum(moments[place, place], 0) + 1 / COEFFICIENT_VARIANCE
        determinant = determinant * pivot
        for row in range(place + 1, len(moments)):
            moments[row, row:] -= moments[place, row] / pivot * moments[place, row:]
    return -0.5 * (np.log(determinant) + moments[-1, -1])
