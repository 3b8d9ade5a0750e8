"""The clusters' densities and their M-step: speed, status and membership."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize

from models.race.laps import REST, RUN, Laps
from models.race.logit import Logit
from models.race.speed import OWN_TERMS, Speeds, Sums, updated_covariance, with_own_effects

_NO_PRIOR = 1e-7  # moves a log-likelihood by under 0.1 even where a logit separates
_WEAK_PRIOR = 1 / 10**2
_STEPS_AT_A_START = 4


@dataclass(frozen=True)
class Parameters:
    """The parameters of a pacing mixture.

    β is (clusters, terms), γ (clusters, outcomes − 1, terms), and δ (1, clusters − 1, covariates +
    1). ``variance``, ``persistence``, ``noise`` and ``spread`` are σ², φ, ν and D of ``speed.py``.
    """

    beta: np.ndarray
    gamma: np.ndarray
    delta: np.ndarray
    variance: float
    persistence: float
    noise: float
    spread: np.ndarray


class PacingComponents:
    """The densities and the M-step of a pacing mixture, for one field of runners.

    ``outcomes`` are the statuses that get a probability, running first. When ``correlated``, the
    logits have a last term for a rest on the step before.
    """

    def __init__(
        self, laps: Laps, basis: np.ndarray, outcomes: list[int], correlated: bool
    ) -> None:
        self.laps, self.basis, self.correlated = laps, basis, correlated
        self.speeds = Speeds(laps, basis)
        self.sums = lru_cache(maxsize=4)(self.speeds.sums)
        self.serial = (0.5, 0.5) if correlated else (0.0, 1.0)
        """The φ and ν with which a start begins."""
        self._latest: tuple[Parameters, Sums, np.ndarray] | None = None

        events = np.stack([laps.status == outcome for outcome in outcomes], axis=1)
        design = basis
        if correlated and REST in outcomes:
            rested = np.pad(laps.status[:, :-1] == REST, ((0, 0), (1, 0)))[:, None]
            events = np.concatenate([events & ~rested, events & rested], axis=2)
            design = np.column_stack([np.tile(basis, (2, 1)), np.repeat([0, 1], len(basis))])
        self.events = events.astype(float)
        ridge = _WEAK_PRIOR if correlated else _NO_PRIOR
        self.status = Logit(design, ridge)

        # Runners with the same covariates share a row of the membership logit.
        constant = np.column_stack([np.ones(len(laps)), laps.covariates])
        profiles, self.profile = np.unique(constant, axis=0, return_inverse=True)
        self.prior = Logit(profiles, ridge if laps.covariates.size else _NO_PRIOR)

    def log_joint(self, parameters: Parameters) -> np.ndarray:
        sums = self.marginal(parameters)[0]
        scale = sums.log_determinant + sums.counts * np.log(2 * np.pi * parameters.variance)
        speed = sums.residual_squares(parameters.beta).T / parameters.variance + scale
        logs = self.status.log_probabilities(parameters.gamma)
        status = logs.reshape(len(logs), -1) @ self.events.reshape(len(self.events), -1).T
        prior = self.prior.log_probabilities(parameters.delta)[0].take(self.profile, axis=1)
        return np.asarray(prior + status - speed / 2).T

    def maximise(self, membership: np.ndarray, previous: Parameters | None) -> Parameters:
        counts = np.tensordot(membership.T, self.events, 1)
        members = np.array([[np.bincount(self.profile, weights) for weights in membership.T]])
        steps = 1 if previous else _STEPS_AT_A_START
        if previous is None:
            spread = np.eye(OWN_TERMS) * 0.01 * self.correlated
            logits = self.status.start(counts), self.prior.start(members)
            previous = Parameters(np.zeros(0), *logits, 1.0, *self.serial, spread)
        for _ in range(steps if self.correlated else 1):
            previous = self._with_better_speed(membership, previous)
        gamma = self.status.improve(previous.gamma, counts, steps)
        if self.prior.design.shape[1] == 1:
            delta = self.prior.start(members * 1e6)  # the shares themselves are the maximum
        else:
            delta = self.prior.improve(previous.delta, members, steps)
        return replace(previous, gamma=gamma, delta=delta)

    def marginal(self, parameters: Parameters) -> tuple[Sums, np.ndarray]:
        """Return the sums under the whole covariance, and the uncertainty of own effects."""
        sums = self.sums(parameters.persistence, parameters.noise)
        if not self.correlated:
            return sums, parameters.spread
        if self._latest is None or self._latest[0].spread is not parameters.spread:
            self._latest = parameters, *with_own_effects(sums, parameters.spread)
        return self._latest[1:]

    def with_best_covariance(self, membership: np.ndarray, previous: Parameters) -> Parameters:
        """Maximise over φ, ν and D in full, which is too slow for every iteration."""

        def unpacked(point: np.ndarray) -> tuple[float, float, np.ndarray]:
            root = np.array([[point[2], 0], [point[3], point[4]]])
            return float(point[0]), float(point[1]), root @ root.T

        def fitted(point: np.ndarray) -> tuple[Sums, np.ndarray, float]:
            persistence, noise, spread = unpacked(point)
            sums = with_own_effects(self.sums(persistence, noise), spread)[0]
            return sums, *sums.fit(membership)

        def deviance(point: np.ndarray) -> float:
            sums, _, variance = fitted(point)
            return float(np.log(variance) + sums.log_determinant.sum() / sums.counts.sum())

        root = np.linalg.cholesky(previous.spread + 1e-4 * np.eye(OWN_TERMS))
        start = [previous.persistence, previous.noise, *root[np.tril_indices(OWN_TERMS)]]
        bounds = [(0.01, 0.99), (0.001, 0.999), *[(-100, 100)] * 3]
        options = {"ftol": 1e-7, "maxiter": 40, "eps": 1e-6}
        best = minimize(deviance, start, method="L-BFGS-B", bounds=bounds, options=options).x
        _, beta, variance = fitted(best)
        return Parameters(beta, previous.gamma, previous.delta, variance, *unpacked(best))

    def _with_better_speed(self, membership: np.ndarray, previous: Parameters) -> Parameters:
        sums, uncertainty = self.marginal(previous)
        beta, variance = sums.fit(membership)
        spread = previous.spread
        if self.correlated:
            serial = self.sums(previous.persistence, previous.noise)
            spread = updated_covariance(serial, uncertainty, beta, variance, membership)
        return replace(previous, beta=beta, variance=variance, spread=spread)


def statuses_seen(laps: Laps) -> list[int]:
    """List the statuses that occur in the race, running first.

    A status that never occurs gets no logit, and so costs no parameters.
    """
    return [RUN, *(int(status) for status in np.unique(laps.status) if status > RUN)]
