"""Fitting from several starts, for each number of clusters and each rank of their means."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from models.common.em import Run, best_of, iterate
from models.sparse_clustering.mixture import Marginal, Parameters, SplineMixture
from models.sparse_clustering.splines import Sums

_LLOYD_STEPS = 5


@dataclass(frozen=True)
class Candidate:
    """One fitted mixture of the standardised values, with its information criteria."""

    run: Run[Parameters]

    @property
    def rank(self) -> int:
        return self.run.parameters.centres.shape[1]

    @property
    def n_parameters(self) -> int:
        """The number of free parameters.

        They are λ₀; Λ and the α, less their constraints; the shares; Γ; and σ².
        """
        clusters, size = self.run.parameters.means.shape
        means = size + self.rank * (size + clusters - 1 - self.rank)
        return means + clusters - 1 + size * (size + 1) // 2 + 1

    @property
    def aic(self) -> float:
        return -2 * self.run.log_likelihood + 2 * self.n_parameters

    @property
    def bic(self) -> float:
        penalty = self.n_parameters * float(np.log(len(self.run.membership)))
        return -2 * self.run.log_likelihood + penalty


class Search:
    """Fits mixtures in one basis from several starts. ``single`` is the fit with one cluster."""

    def __init__(self, sums: Sums, max_iter: int, tol: float) -> None:
        self._sums, self._max_iter, self._tol = sums, max_iter, tol
        subjects, size = sums.moments.shape
        mixture = SplineMixture(sums, 0, Marginal(sums, 0.3 * np.eye(size), 0.1))
        self.single = Candidate(iterate(mixture, np.ones((subjects, 1)), max_iter, tol))
        pooled = self.single.run.parameters.marginal
        # Γ is widened a little, since EM cannot bring back a direction that it has lost.
        spread = pooled.root @ pooled.root.T + 0.01 * pooled.noise * np.eye(size)
        self._initial = Marginal(sums, np.linalg.cholesky(spread), pooled.noise)

    def fit(
        self,
        clusters: int,
        rank: int,
        n_init: int,
        warm_starts: list[Candidate],
        rng: np.random.Generator,
    ) -> Candidate:
        """Return the best fit with this many clusters and this rank.

        ``warm_starts`` are fits to start from as well, with as many clusters or with one fewer.
        """
        starts = [*self._partitions(clusters, n_init, rng)]
        for warm_start in warm_starts:
            same = warm_start.run.membership.shape[1] == clusters
            starts += [warm_start.run.membership] if same else _splits(warm_start.run)
        mixture, most = SplineMixture(self._sums, rank, self._initial), self._max_iter
        return Candidate(best_of(mixture, starts, min(10, most), most, self._tol, finalists=2))

    def _partitions(
        self, clusters: int, count: int, rng: np.random.Generator
    ) -> Iterator[np.ndarray]:
        """Yield starting partitions, by k-means on the effects of the one-cluster fit.

        The effects are weighed in turn by size and all alike.
        """
        parameters = self.single.run.parameters
        alike = parameters.marginal.effects(parameters.means)[:, :, 0]
        for start in range(count):
            points = alike if start % 2 else alike @ parameters.marginal.root.T
            yield _k_means(points, clusters, rng)


def _k_means(points: np.ndarray, clusters: int, rng: np.random.Generator) -> np.ndarray:
    def distances(centres: np.ndarray) -> np.ndarray:
        return ((points[:, None] - centres) ** 2).sum(axis=2)

    centres = points[rng.integers(len(points), size=1)]
    while len(centres) < clusters:
        weights = distances(centres).min(axis=1) + 1e-300
        centres = np.vstack([centres, points[rng.choice(len(points), p=weights / weights.sum())]])
    for _ in range(_LLOYD_STEPS):
        membership = np.eye(clusters)[distances(centres).argmin(axis=1)]
        centres = membership.T @ points / np.maximum(membership.sum(axis=0), 1)[:, None]
    return membership


def _splits(run: Run[Parameters]) -> Iterator[np.ndarray]:
    """Yield starts with one more cluster, by cutting each cluster in two in turn.

    The cut is across the direction in which its members differ most.
    """
    marginal = run.parameters.marginal
    effects = marginal.root @ marginal.effects(run.parameters.means)
    for cluster, weights in enumerate(run.membership.T):
        own = effects[:, :, cluster]
        leaving = weights * (own @ np.linalg.eigh((own.T * weights) @ own)[1][:, -1] > 0)
        membership = np.column_stack([run.membership, leaving])
        membership[:, cluster] -= leaving
        yield membership
