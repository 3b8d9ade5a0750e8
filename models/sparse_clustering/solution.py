"""One fitted mixture in the units of the data, identified as James and Sugar identify it."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from models.common.em import posterior
from models.common.fdata import Curves
from models.common.inputs import check_level
from models.common.sparse_curves import SparseCurves, as_positions
from models.sparse_clustering.mixture import Marginal
from models.sparse_clustering.search import Candidate
from models.sparse_clustering.splines import NaturalSplines, Sums

_BISECTIONS = 40


class Solution:
    """A fitted mixture with one number of clusters, which run from the lowest curve to the highest.

    Attributes
    ----------
    k, rank, n_parameters, log_likelihood, bic, converged
        ``rank`` is the dimension of the space that holds the cluster means.
    path
        The log-likelihood after each iteration.
    shares, sigma
        The clusters' prior probabilities, and the standard deviation of the noise.
    membership, labels
        (subjects, k) probabilities, and each subject's likeliest cluster, counted from 0.
    centres, coordinates
        The α, (k, rank), and each subject's estimate in the same space, (subjects, rank). There
        ``Σα = 0`` and ``ΛᵀSᵀΣ⁻¹SΛ = I`` on a fine grid, and the first axis parts the centres most.
    """

    def __init__(
        self, fit: Candidate, basis: NaturalSplines, sums: Sums, level: float, unit: float
    ) -> None:
        run, parameters = fit.run, fit.run.parameters
        self._basis, self._level, self._unit = basis, level, unit
        self._root, self._noise = parameters.marginal.root, parameters.marginal.noise
        # The mean over the points observed: a cluster's curve can be wild where it has none.
        constant = np.linalg.lstsq(basis(basis.grid), np.ones(len(basis.grid)))[0]
        seen = sums.grams.sum(axis=0) @ constant
        order = np.argsort(parameters.means @ seen)
        self._means, self.shares = parameters.means[order], parameters.shares[order]
        self.membership = run.membership[:, order]
        self.labels = self.membership.argmax(axis=1)
        self.k, self.rank, self.n_parameters = len(order), fit.rank, fit.n_parameters
        rescaling = float(sums.sizes.sum() * np.log(unit))
        self.path = np.array(run.path) - rescaling
        self.log_likelihood, self.bic = float(self.path[-1]), fit.bic + 2 * rescaling
        self.converged, self.sigma = run.converged, float(unit * np.sqrt(self._noise))
        self._identify()
        self.coordinates = self._project(parameters.marginal)

    def mean_curves(self, positions: ArrayLike) -> np.ndarray:
        """Evaluate each cluster's mean curve, as (k, positions)."""
        return self._level + self._unit * self._means @ self._basis(as_positions(positions)).T

    def membership_of(
        self, X: Curves, y: ArrayLike | None, subjects: ArrayLike | None
    ) -> np.ndarray:
        """Return the (subjects, k) probabilities of any subjects, as ``predict_proba`` does."""
        curves = SparseCurves(X, y, subjects)
        return self._posterior(self._marginal(curves))[0][curves.result_rows]

    def log_likelihoods(self, curves: SparseCurves) -> np.ndarray:
        """Return each subject's log-likelihood, in the units of the data."""
        return self._posterior(self._marginal(curves))[1] - curves.sizes * np.log(self._unit)

    def curve_of(
        self, X: Curves, y: ArrayLike | None, positions: ArrayLike, level: float = 0.9
    ) -> np.ndarray:
        """Predict one subject's curve from their points, with its limits, as (3, positions).

        The limits are quantiles of the mixture over clusters, with the parameters taken as known.
        """
        check_level(level)
        marginal = self._marginal(SparseCurves.single(X, y))
        rows, weights = self._basis(as_positions(positions)), self._posterior(marginal)[0][0]
        curves = rows @ (self._means.T + self._root @ marginal.effects(self._means)[0])
        loadings = rows @ self._root
        sd = np.sqrt((loadings @ marginal.covariances[0] * loadings).sum(axis=1)) + 1e-12
        wanted = np.array([[1 - level], [1 + level]]) / 2
        low, high = curves.min(axis=1) - 9 * sd, curves.max(axis=1) + 9 * sd
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            under = ndtr((middle[..., None] - curves) / sd[:, None]) @ weights < wanted
            low, high = np.where(under, middle, low), np.where(under, high, middle)
        return self._level + self._unit * np.vstack([curves @ weights, low])

    def _marginal(self, curves: SparseCurves) -> Marginal:
        sums = Sums(curves, self._basis, self._level, self._unit)
        return Marginal(sums, self._root, self._noise)

    def _posterior(self, marginal: Marginal) -> tuple[np.ndarray, np.ndarray]:
        return posterior(np.log(self.shares) + marginal.log_densities(self._means))

    def _identify(self) -> None:
        grid = self._basis.grid
        metric = self._marginal(SparseCurves.single(grid, np.zeros(len(grid)))).grams[0]
        values, vectors = np.linalg.eigh(metric)
        half = vectors * np.sqrt(np.maximum(values, 1e-12))
        self._overall = self._means.mean(axis=0)
        left, lengths, right = np.linalg.svd((self._means - self._overall) @ half)
        signs = np.where(left[-1, : self.rank] < left[0, : self.rank], -1, 1)
        self.centres = left[:, : self.rank] * lengths[: self.rank] * signs
        self._axes = np.linalg.solve(half.T, right[: self.rank].T) * signs

    def _project(self, marginal: Marginal) -> np.ndarray:
        """Estimate each subject's coordinates in the space of the cluster centres.

        They are ``(ΛᵀSᵀΣ⁻¹SΛ)⁻¹ΛᵀSᵀΣ⁻¹(y - Sλ₀)``. Too few points give the shortest solution.
        """
        pulls = (marginal.moments - marginal.grams @ self._overall) @ self._axes
        if not self.rank:
            return pulls
        precisions = self._axes.T @ marginal.grams @ self._axes
        return (np.linalg.pinv(precisions, rtol=1e-6, hermitian=True) @ pulls[:, :, None])[:, :, 0]
