"""James and Sugar's model as a scikit-learn estimator."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from models.common.estimators import GROUP_REQUEST, SparseCurveEstimator
from models.common.fdata import Curves
from models.common.inputs import with_aliases
from models.common.sparse_curves import SparseCurves, per_point
from models.sparse_clustering.search import Candidate, Search
from models.sparse_clustering.solution import Solution
from models.sparse_clustering.splines import NaturalSplines, Sums


@dataclass(eq=False, repr=False)
class SparseCurveClustering(SparseCurveEstimator):
    """Cluster subjects by the shape of their curves, from a few points of each.

    Subject i's values are the mean curve of their cluster z, a random spline of their own, and
    noise::

        Yᵢ = Sᵢ(λ₀ + Λα_z + γᵢ) + εᵢ,  γ ~ N(0, Γ),  ε ~ N(0, σ²I)

    Sᵢ holds natural cubic splines at the subject's points, however few and wherever they lie. The
    mixture is fitted by expectation-maximisation (EM).

    Parameters
    ----------
    n_clusters : int or sequence of int, default=(1, 2, 3, 4, 5)
        A number, or several to choose among by BIC. One that leaves a cluster empty is passed over.
    n_basis : int or sequence of int, default=(3, 4, 5, 6)
        The number of splines. Among several, AIC chooses for the one-cluster model.
    rank : int or None, default=None
        The dimension of the cluster means, held to ``min(n_basis, k - 1)``. None chooses by BIC.
    n_init : int, default=10
        The random starts for each number of clusters.
    max_iter : int, default=500
        The most EM iterations for a start.
    tol : float, default=1e-3
        EM stops when an iteration gains less than this in log-likelihood.
    random_state : int or None, default=0
        Seeds the starts.

    Attributes
    ----------
    solutions_ : dict of Solution
        The fit with each number of clusters.
    best_ : Solution
        The one chosen.
    n_clusters_, n_basis_ : int
        The settings used.
    subjects_, labels_ : ndarray of shape (subjects,)
        The subjects, sorted, and their likeliest clusters, from 0 for the lowest mean curve.

    References
    ----------
    James, G. M. and Sugar, C. A. (2003). Clustering for sparsely sampled functional data. Journal
    of the American Statistical Association, 98, 397–408.

    Examples
    --------
    Twenty subjects have five points each, and every second one rises more steeply.

    >>> import numpy as np
    >>> from skfda.representation import FDataIrregular
    >>> rng = np.random.default_rng(0)
    >>> x = rng.uniform(size=100)
    >>> y = np.tile([2, 12], 10).repeat(5) * x + rng.normal(0, 0.3, 100)
    >>> curves = FDataIrregular(start_indices=np.arange(0, 100, 5), points=x, values=y)
    >>> model = SparseCurveClustering([1, 2], n_basis=3).fit(curves)
    >>> model.predict(curves[:6])
    array([0, 1, 0, 1, 0, 1])
    >>> len(model.model_fdata())  # the clusters' mean curves
    2
    """

    n_clusters: int | Sequence[int] = (1, 2, 3, 4, 5)
    _: KW_ONLY
    n_basis: int | Sequence[int] = (3, 4, 5, 6)
    rank: int | None = None
    n_init: int = 10
    max_iter: int = 500
    tol: float = 1e-3
    random_state: int | None = 0

    __metadata_request__predict_proba = GROUP_REQUEST

    @with_aliases(subjects="groups")
    def fit(
        self,
        X: Curves,
        y: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        *,
        progress: Callable[[int], None] | None = None,
    ) -> Self:
        """Fit a mixture with each number of clusters, and choose among them.

        Parameters
        ----------
        X : FDataIrregular, or array of shape (rows,) or (rows, 1)
            A curve for each subject, or the position of each observation.
        y : array of shape (rows,), optional
            The observed values, if ``X`` is an array. Otherwise it is ignored.
        groups : array of shape (rows,), optional
            Each row's subject; also called ``subjects``. Curves are by default numbered from 0.
        progress : callable, optional
            Called now and then with the number of clusters being fitted.
        """
        curves = SparseCurves(X, y, groups)
        counts, sizes = self._checked(curves)
        level, unit = float(curves.y.mean()), float(curves.y.std())

        def prepared(size: int) -> tuple[NaturalSplines, Sums, Search]:
            basis = NaturalSplines(curves.x, size)
            sums = Sums(curves, basis, level, unit)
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
                warm_starts = [*tried[-1:], next(fit for fit in fewer if fit.rank <= rank)]
                starts = self.n_init // 3 if tried else self.n_init
                tried.append(search.fit(k, rank, starts, warm_starts, rng))
            fits[k], fewer = min(tried, key=lambda fit: fit.bic), tried
        self.solutions_ = {k: Solution(fits[k], basis, sums, level, unit) for k in counts}
        self.best_ = min(self.solutions_.values(), key=lambda s: (len(set(s.labels)) < s.k, s.bic))
        self.n_clusters_, self.n_basis_ = self.best_.k, basis.size
        self.subjects_, self.labels_, self._domain = curves.labels, self.best_.labels, curves.domain
        if not self.best_.converged:
            message = f"EM had not converged after {len(self.best_.path)} iterations."
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        return self

    @with_aliases(subjects="groups")
    def predict_proba(
        self, X: Curves, y: ArrayLike | None = None, groups: ArrayLike | None = None
    ) -> np.ndarray:
        """Return each subject's probability of each cluster, as (subjects, clusters).

        The rows follow the curves of an ``FDataIrregular``, or else the sorted ``groups``. Arrays
        without ``groups`` are one subject's.
        """
        check_is_fitted(self)
        return self.best_.membership_of(X, y, groups)

    @with_aliases(subjects="groups")
    def predict(
        self, X: Curves, y: ArrayLike | None = None, groups: ArrayLike | None = None
    ) -> np.ndarray:
        """Return each subject's likeliest cluster, in the order of ``predict_proba``."""
        return self.predict_proba(X, y, groups).argmax(axis=1)

    @with_aliases(subjects="groups")
    def score(
        self,
        X: Curves,
        y: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        *,
        sample_weight: ArrayLike | None = None,
    ) -> float:
        """Return the mean log-likelihood of a subject's observations. Higher is better.

        ``sample_weight`` has an entry for each row of ``X``, and a subject gets the mean of theirs.
        """
        check_is_fitted(self)
        curves, weights = SparseCurves(X, y, groups), None
        if sample_weight is not None:
            each = per_point(sample_weight, curves.rows, "sample_weight")
            weights = curves.sums(each.astype(float)) / curves.sizes
        return float(np.average(self.best_.log_likelihoods(curves), weights=weights))

    def _model_curves(self, points: np.ndarray) -> np.ndarray:
        return self.best_.mean_curves(points)

    def _fitted_curve(self, x: np.ndarray, y: np.ndarray, points: np.ndarray) -> np.ndarray:
        return self.best_.curve_of(x, y, points)[0]

    def _ranks(self, k: int, size: int) -> Sequence[int]:
        most = min(k - 1, size)
        return range(most, 0, -1) if self.rank is None else [min(self.rank, most)]

    def _checked(self, curves: SparseCurves) -> tuple[list[int], list[int]]:
        """Check the settings, and return the numbers of clusters and the usable sizes of basis."""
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
