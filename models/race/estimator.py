"""The latent trajectory mixture as an estimator."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.exceptions import ConvergenceWarning

from models.common.em import Run, entropy, posterior
from models.race.components import PacingComponents, Parameters, statuses_seen
from models.race.errors import covariance
from models.race.laps import QUIT, REST, RUN, Laps, polynomial_basis, weighted_mean
from models.race.search import best_runs

_COVARIANCE_PARAMETERS = 5  # φ, ν and the three of D
_CLEAN = 2.0  # the entropy of three runners who could each be in either of two clusters


@dataclass(frozen=True)
class Candidate:
    """The best fit with ``k`` clusters. ``nec`` is None if it is no better than one cluster."""

    k: int
    log_likelihood: float
    parameters: int
    bic: float
    entropy: float
    nec: float | None


class PacingMixture(BaseEstimator):
    """Clusters of runners, each with polynomials for speed and the odds of resting and quitting.

    In cluster u, speed on step l is N(xₗᵀβᵤ, σ²), the logits of a rest and of a quit against
    running are xₗᵀγᵤ, and the logit of the cluster against the first is zᵀδᵤ. ``correlated`` adds
    each runner's own level and fade, serial correlation, and a term for a rest on the step before.

    ``n_clusters`` is a number, or several from which BIC chooses. If not ``correlated``, NEC
    chooses among those up to BIC's choice.

    After ``fit``, slowest cluster first: ``n_clusters_``, ``candidates_``, ``membership_``
    (runners, clusters), ``labels_``, ``basis_`` (steps, terms), ``beta_`` (clusters, terms),
    ``gamma_`` (clusters, 2, terms) for rest and quit, ``delta_`` (clusters − 1, 1 + covariates),
    their errors ``beta_se_``, ``gamma_se_`` and ``delta_se_``, and ``sigma_``. The γ of a status
    that never occurs is NaN.
    """

    def __init__(
        self,
        n_clusters: int | Sequence[int] = (1, 2, 3, 4, 5),
        *,
        correlated: bool = True,
        degree: int = 3,
        n_starts: int = 20,
        random_state: int = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.correlated = correlated
        self.degree = degree
        self.n_starts = n_starts
        self.random_state = random_state

    def fit(self, laps: Laps, report: Callable[[int], None] | None = None) -> Self:
        """``report`` is called with each number of clusters before it is fitted."""
        wanted = self._checked(laps)
        self.basis_ = polynomial_basis(laps.course, self.degree)
        self._outcomes = statuses_seen(laps)
        self._centre = laps.covariates.mean(axis=0)
        self._scale = np.where(np.ptp(laps.covariates, axis=0), laps.covariates.std(axis=0), 1)
        standard = self._standardised(laps)
        components = self._components(laps)
        search = best_runs(components, standard, self.basis_, self.n_starts, self.random_state)
        runs = {}
        for k in range(1, wanted[-1] + 1):
            if report:
                report(k)
            runs[k] = next(search)
        self.candidates_ = [self._candidate(runs[k], runs[1]) for k in wanted]
        self.n_clusters_ = min(self.candidates_, key=lambda candidate: candidate.bic).k
        if not self.correlated:
            supported = (fit for fit in self.candidates_ if fit.k <= self.n_clusters_)
            self.n_clusters_ = min(supported, key=_by_nec).k
        run = runs[self.n_clusters_]
        self.converged_ = run.converged
        if not run.converged:
            warnings.warn("EM stopped before it converged", ConvergenceWarning, stacklevel=2)
        self._parameters, self.membership_ = _slow_to_fast(run, laps)
        self.labels_ = self.membership_.argmax(axis=1)
        self._publish(covariance(components, self._parameters, self.membership_))
        return self

    def predict_proba(self, laps: Laps) -> np.ndarray:
        """(runners, clusters), for runners on the same course. Their race may be unfinished."""
        return posterior(self._components(laps).log_joint(self._parameters))[0]

    def score_samples(self, laps: Laps) -> np.ndarray:
        """Each runner's log-likelihood, leaving out any status that the fit never saw."""
        return posterior(self._components(laps).log_joint(self._parameters))[1]

    def residuals(self, laps: Laps) -> np.ndarray:
        """(runners, steps) one-step residuals of running speed, in the likeliest cluster."""
        fitted = self._parameters
        beta = fitted.beta[self.predict_proba(laps).argmax(axis=1)]
        return self._components(laps).speeds.one_step_residuals(
            beta, fitted.persistence, fitted.noise, fitted.spread
        )

    def _checked(self, laps: Laps) -> list[int]:
        wanted = sorted(set(np.atleast_1d(self.n_clusters).tolist()))
        if not wanted or wanted[0] < 1 or wanted[-1] > len(laps):
            raise ValueError("n_clusters must lie between 1 and the number of runners")
        if not 1 <= self.degree < np.isfinite(laps.running_speed).any(axis=0).sum():
            raise ValueError("degree must be at least 1, and less than the number of steps run")
        if self.n_starts < 1 or not np.isfinite(laps.covariates).all():
            raise ValueError("n_starts must be positive, and the covariates finite")
        return wanted

    def _standardised(self, laps: Laps) -> Laps:
        return replace(laps, covariates=(laps.covariates - self._centre) / self._scale)

    def _components(self, laps: Laps) -> PacingComponents:
        standard = self._standardised(laps)
        return PacingComponents(standard, self.basis_, self._outcomes, self.correlated)

    def _candidate(self, run: Run[Parameters], single: Run[Parameters]) -> Candidate:
        fitted, (runners, k) = run.parameters, run.membership.shape
        size = fitted.beta.size + fitted.gamma.size + fitted.delta.size + 1
        size += _COVARIANCE_PARAMETERS * self.correlated
        bic = float(-2 * run.log_likelihood + size * np.log(runners))
        doubt, gain = entropy(run.membership), run.log_likelihood - single.log_likelihood
        nec = 1.0 if k == 1 else doubt / gain if gain > 0 else None
        return Candidate(k, run.log_likelihood, size, bic, doubt, nec)

    def _publish(self, spread: np.ndarray) -> None:
        fitted = self._parameters
        errors = np.sqrt(np.diag(spread))
        first_delta = fitted.beta.size + fitted.gamma.size
        self.sigma_ = float(np.sqrt(fitted.variance))
        self.beta_, self.beta_se_ = (
            fitted.beta,
            errors[: fitted.beta.size].reshape(fitted.beta.shape),
        )

        shape = len(fitted.beta), len((REST, QUIT)), fitted.gamma.shape[2]
        self.gamma_, self.gamma_se_ = np.full(shape, np.nan), np.full(shape, np.nan)
        present = [status - REST for status in self._outcomes if status != RUN]
        self.gamma_[:, present] = fitted.gamma
        self.gamma_se_[:, present] = errors[fitted.beta.size : first_delta].reshape(
            fitted.gamma.shape
        )

        # From standardised covariates back to their own units.
        back = np.diag(np.r_[1, 1 / self._scale])
        back[0, 1:] = -self._centre / self._scale
        self.delta_ = fitted.delta[0] @ back.T
        whole = np.kron(np.eye(len(self.delta_)), back)
        variances = np.diag(whole @ spread[first_delta:, first_delta:] @ whole.T)
        self.delta_se_ = np.sqrt(variances).reshape(self.delta_.shape)

        self.persistence_, self.noise_share_ = fitted.persistence, fitted.noise
        self.runner_covariance_ = fitted.spread * fitted.variance


def _by_nec(candidate: Candidate) -> tuple[float, float]:
    """Where several numbers separate the runners all but perfectly, BIC breaks the tie."""
    if candidate.nec is None:
        return np.inf, candidate.bic
    return 0 if candidate.k > 1 and candidate.entropy < _CLEAN else candidate.nec, candidate.bic


def _slow_to_fast(run: Run[Parameters], laps: Laps) -> tuple[Parameters, np.ndarray]:
    """Relabelled by the mean, over a cluster's members, of their mean running speed."""
    own = weighted_mean(laps.running_speed, axis=1)
    order = np.argsort(np.nan_to_num(weighted_mean(own[:, None], run.membership)))
    fitted = run.parameters
    logits = np.pad(fitted.delta, ((0, 0), (1, 0), (0, 0)))[:, order]
    delta = logits[:, 1:] - logits[:, :1]
    ordered = replace(fitted, beta=fitted.beta[order], gamma=fitted.gamma[order], delta=delta)
    return ordered, run.membership[:, order]


def autocorrelations(residuals: np.ndarray, fewest: int = 5) -> np.ndarray:
    """Each runner's lag-1 autocorrelation over their running steps; NaN with too few of them."""
    packed = np.take_along_axis(residuals, np.isnan(residuals).argsort(axis=1, kind="stable"), 1)
    centred = np.nan_to_num(packed - weighted_mean(packed, axis=1)[:, None])
    squares = (centred**2).sum(axis=1)
    enough = (np.isfinite(packed).sum(axis=1) >= fewest) & (squares > 1e-12)
    return np.asarray(
        (centred[:, 1:] * centred[:, :-1]).sum(axis=1) / np.where(enough, squares, np.nan)
    )
