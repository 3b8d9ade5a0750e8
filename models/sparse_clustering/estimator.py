"""James and Sugar's model as a scikit-learn estimator."""

import warnings
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from models.common.sparse_curves import SparseCurves
from models.sparse_clustering.search import Candidate, Search
from models.sparse_clustering.solution import Solution
from models.sparse_clustering.splines import NaturalSplines, Sums


class SparseCurveClustering(BaseEstimator):
    """``Yᵢ = Sᵢ(λ₀ + Λα_z + γᵢ) + εᵢ``: a cluster's mean curve, a random spline, and noise.

    ``X`` and ``y`` hold every subject's points, however few and wherever they lie.

    Parameters
    ----------
    n_clusters
        A number, or several to choose among by BIC. One that leaves a cluster empty is passed over.
    n_basis
        How many natural cubic splines. Among several, AIC chooses for the one-cluster model.
    rank
        The dimension of the cluster means, held to ``min(n_basis, k - 1)``. None chooses by BIC.
    n_init, max_iter, tol
        Random starts for each fit; and EM stops when a step gains under ``tol`` in log-likelihood.
    random_state
        Seeds the starts.

    Attributes
    ----------
    solutions_, best_
        A ``Solution`` for each number of clusters, and the one chosen.
    n_clusters_, n_basis_
        The settings used.
    subjects_, labels_
        The subjects, sorted, and their likeliest clusters, from 0 for the lowest mean curve.
    """

    def __init__(
        self,
        n_clusters: int | Sequence[int] = (1, 2, 3, 4, 5),
        *,
        n_basis: int | Sequence[int] = (3, 4, 5, 6),
        rank: int | None = None,
        n_init: int = 10,
        max_iter: int = 500,
        tol: float = 1e-3,
        random_state: int | None = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.n_basis = n_basis
        self.rank = rank
        self.n_init = n_init
        self.max_iter = max_iter
        self.tol = tol
        self.random_state = random_state

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        subjects: ArrayLike,
        *,
        progress: Callable[[int], None] | None = None,
    ) -> Self:
        """``progress`` is called now and then with the number of clusters being fitted."""
        curves = SparseCurves(X, y, subjects)
        counts, sizes = self._checked(curves)
        level, unit = float(curves.y.mean()), float(curves.y.std())

        def prepared(size: int) -> tuple[NaturalSplines, Sums, Search]:
            basis = NaturalSplines(curves.x, size)
            sums = Sums.of(curves, basis, level, unit)
            return basis, sums, Search(sums, self.max_iter, self.tol)

        basis, sums, search = min(map(prepared, sizes), key=lambda option: option[2].single.aic)
        rng, fits = np.random.default_rng(self.random_state), {1: search.single}
        # Each number starts from the one before, and gets one fit whatever else is asked for.
        fewer = [search.single]
        for k in range(2, counts[-1] + 1):
            tried: list[Candidate] = []
            for rank in self._ranks(k, basis.size):
                if progress:
                    progress(k)
                hints = [*tried[-1:], next(fit for fit in fewer if fit.rank <= rank)]
                starts = self.n_init // 3 if tried else self.n_init
                tried.append(search.fit(k, rank, starts, hints, rng))
            fits[k], fewer = min(tried, key=lambda fit: fit.bic), tried
        self.solutions_ = {k: Solution(fits[k], basis, sums, level, unit) for k in counts}
        self.best_ = min(self.solutions_.values(), key=lambda s: (len(set(s.labels)) < s.k, s.bic))
        self.n_clusters_, self.n_basis_ = self.best_.k, basis.size
        self.subjects_, self.labels_ = curves.labels, self.best_.labels
        if not self.best_.converged:
            message = f"EM had not converged after {len(self.best_.path)} iterations."
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        return self

    def predict_proba(
        self, X: ArrayLike, y: ArrayLike, subjects: ArrayLike | None = None
    ) -> np.ndarray:
        """Shape (subjects, clusters), with the subjects sorted. Without any, it is one subject."""
        check_is_fitted(self)
        return self.best_.membership_of(X, y, subjects)

    def predict(self, X: ArrayLike, y: ArrayLike, subjects: ArrayLike | None = None) -> np.ndarray:
        return self.predict_proba(X, y, subjects).argmax(axis=1)

    def _ranks(self, k: int, size: int) -> Sequence[int]:
        most = min(k - 1, size)
        return range(most, 0, -1) if self.rank is None else [min(self.rank, most)]

    def _checked(self, curves: SparseCurves) -> tuple[list[int], list[int]]:
        """The numbers of clusters, and the sizes of basis that the data can bear."""
        counts, sizes = (np.unique(setting).tolist() for setting in (self.n_clusters, self.n_basis))
        if not counts or not all(isinstance(k, int) and 1 <= k <= len(curves) for k in counts):
            raise ValueError(f"n_clusters must be from 1 to the {len(curves)} subjects")
        if not sizes or not all(isinstance(size, int) and size >= 2 for size in sizes):
            raise ValueError("n_basis must be a whole number from 2 up")
        if self.n_init < 1 or (self.rank is not None and self.rank < 1):
            raise ValueError("n_init and rank must be at least 1")
        distinct = len(np.unique(curves.x))
        if sizes[0] > distinct:
            raise ValueError(f"{sizes[0]} splines need as many different X, not {distinct}")
        if not np.ptp(curves.y):
            raise ValueError("y must vary")
        return counts, [size for size in sizes if size <= distinct]
