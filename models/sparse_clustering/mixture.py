"""The densities and M-step of the spline mixture, for ``models.common.em``.

The model is ``Yᵢ = Sᵢ(λ₀ + Λα_z + γᵢ) + εᵢ``, with γ ~ N(0, Γ) and ε ~ N(0, σ²I). With γ integrated
out, Yᵢ has covariance ``Σᵢ = σ²I + SᵢΓSᵢᵀ``. By Woodbury's identity, all that is needed of Σᵢ⁻¹
comes from matrices of the size of the basis.
"""

from dataclasses import dataclass

import numpy as np

from models.sparse_clustering.splines import Sums

_LEAST_NOISE = 1e-5  # of the values' variance
_INITIAL_STEPS = 4
_RIDGE = 1e-7


class Marginal:
    """Each subject's distribution with their random spline γ integrated out.

    It follows from ``Γ = LLᵀ`` (``root`` is L) and σ² (``noise``).
    """

    def __init__(self, sums: Sums, root: np.ndarray, noise: float) -> None:
        self.root, self.noise = root, noise
        self._sums, self._seen = sums, sums.grams @ root / noise
        precision = root.T @ self._seen + np.eye(len(root))
        self.covariances = np.linalg.inv(precision)  # of L⁻¹γ, given the data
        gain = self._seen @ self.covariances
        pulled = sums.moments @ root / noise
        self.grams = sums.grams / noise - gain @ self._seen.mT  # SᵀΣ⁻¹S
        self.moments = sums.moments / noise - np.einsum("ipq,iq->ip", gain, pulled)  # SᵀΣ⁻¹y
        explained = np.einsum("ip,ipq,iq->i", pulled, self.covariances, pulled)
        spread = sums.sizes * np.log(2 * np.pi * noise) + np.linalg.slogdet(precision)[1]
        self._deviance = spread + sums.squares / noise - explained

    def log_densities(self, means: np.ndarray) -> np.ndarray:
        """Return the (subjects, clusters) log densities, from (clusters, basis) means."""
        products = (means[:, :, None] * means[:, None]).reshape(len(means), -1)
        squares = self.grams.reshape(len(self.grams), -1) @ products.T
        return self.moments @ means.T - 0.5 * (self._deviance[:, None] + squares)

    def effects(self, means: np.ndarray) -> np.ndarray:
        """Return the expected ``L⁻¹γᵢ`` in each cluster, as (subjects, basis, clusters)."""
        return self.root.T @ (self.moments[:, :, None] - self.grams @ means.T)


@dataclass(frozen=True)
class Parameters:
    """The parameters of a spline mixture: the clusters' shares, their means and the covariance."""

    shares: np.ndarray
    directions: np.ndarray  # (1 + rank, basis): λ₀, then the columns of Λ
    centres: np.ndarray  # (clusters, rank): the α
    marginal: Marginal

    @property
    def means(self) -> np.ndarray:
        return self.directions[0] + self.centres @ self.directions[1:]


class SplineMixture:
    """The components of the spline mixture, as EM needs them.

    Each part of ``maximise`` raises the expected log-likelihood, so the likelihood never falls. The
    means are fitted with γ integrated out, and Γ by a parameter-expanded step (Liu, Rubin & Wu,
    1998). Plain EM would crawl on both. ``initial`` is the covariance that starts begin from.
    """

    def __init__(self, sums: Sums, rank: int, initial: Marginal) -> None:
        self._sums, self._rank, self._initial = sums, rank, initial

    def log_joint(self, parameters: Parameters) -> np.ndarray:
        return np.log(parameters.shares) + parameters.marginal.log_densities(parameters.means)

    def maximise(self, membership: np.ndarray, previous: Parameters | None) -> Parameters:
        if previous is None:
            # Γ must first shed the spread between the clusters, or they would melt into one.
            previous = self._first_guess(membership)
            for _ in range(_INITIAL_STEPS):
                previous = self.maximise(membership, previous)
        shares = np.maximum(membership.mean(axis=0), 1e-12)
        directions, centres = _fit_means(membership, previous)
        means = directions[0] + centres @ directions[1:]
        marginal = self._fit_covariance(membership, means, previous.marginal)
        return Parameters(shares / shares.sum(), directions, centres, marginal)

    def _first_guess(self, membership: np.ndarray) -> Parameters:
        grams, moments = _by_cluster(membership, self._initial)
        typical = self._initial.grams.mean(axis=0) + _RIDGE * np.eye(grams.shape[1])
        overall = np.linalg.solve(typical, self._initial.moments.mean(axis=0))
        shifts = np.linalg.solve(grams + typical, (moments - grams @ overall)[:, :, None])[:, :, 0]
        centres = np.linalg.eigh(shifts @ typical @ shifts.T)[1][:, ::-1][:, : self._rank]
        directions = np.vstack([overall, centres.T @ shifts])
        return Parameters(membership.mean(axis=0), directions, centres, self._initial)

    def _fit_covariance(
        self, membership: np.ndarray, means: np.ndarray, marginal: Marginal
    ) -> Marginal:
        """Update Γ and σ².

        The residuals are regressed on the standardised effects for L, which then absorbs the
        effects' spread.
        """
        sums, (subjects, size) = self._sums, self._sums.moments.shape
        effects = marginal.effects(means)
        weighted = effects * membership[:, None]
        second = marginal.covariances + weighted @ effects.mT
        fitted = sums.grams @ means.T
        cross = ((sums.moments[:, :, None] - fitted) @ weighted.mT).sum(axis=0).ravel()
        normal = sums.grams.reshape(subjects, -1).T @ second.reshape(subjects, -1)
        normal = normal.reshape((size,) * 4).swapaxes(1, 2).reshape(size**2, -1)
        root = _improved(normal, cross, marginal.root.ravel())
        shortfall = (fitted * means.T).sum(axis=1) - 2 * sums.moments @ means.T
        squares = sums.squares.sum() + (membership * shortfall).sum()
        noise = (squares - 2 * cross @ root + root @ normal @ root) / sums.sizes.sum()
        expanded = root.reshape(size, size) @ np.linalg.cholesky(second.mean(axis=0))
        return Marginal(sums, expanded, max(float(noise), _LEAST_NOISE))


def _by_cluster(membership: np.ndarray, marginal: Marginal) -> tuple[np.ndarray, np.ndarray]:
    subjects, size = marginal.moments.shape
    grams = membership.T @ marginal.grams.reshape(subjects, -1)
    return grams.reshape(-1, size, size), membership.T @ marginal.moments


def _fit_means(membership: np.ndarray, previous: Parameters) -> tuple[np.ndarray, np.ndarray]:
    """Update the cluster means by generalised least squares.

    λ₀ and Λ are fitted given the α, and then each α given those.
    """
    grams, moments = _by_cluster(membership, previous.marginal)
    design = np.column_stack([np.ones(len(grams)), previous.centres])
    size = previous.directions.size
    normal = np.einsum("ka,kb,kpq->apbq", design, design, grams).reshape(size, size)
    directions = _improved(normal, (design.T @ moments).ravel(), previous.directions.ravel())
    directions = directions.reshape(previous.directions.shape)
    if len(directions) == 1:
        return directions, previous.centres
    overall, axes = directions[0], directions[1:]
    pulls = (moments - grams @ overall) @ axes.T
    return directions, _improved(axes @ grams @ axes.T, pulls, previous.centres)


def _improved(normal: np.ndarray, target: np.ndarray, current: np.ndarray) -> np.ndarray:
    """Solve normal equations, with a slight pull to ``current``.

    So the solution stays put where the data say nothing.
    """
    ridge = (_RIDGE * normal.max() + 1e-12) * np.eye(normal.shape[-1])
    gradient = target[..., None] - normal @ current[..., None]
    return current + np.linalg.solve(normal + ridge, gradient)[..., 0]
