"""The latent trajectory mixture as an estimator."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from models.common.em import Run, entropy, posterior
from models.common.fdata import Curves, to_fdata
from models.common.inputs import with_aliases
from models.race.components import PacingComponents, Parameters, statuses_seen
from models.race.errors import covariance
from models.race.inputs import as_laps
from models.race.laps import QUIT, REST, RUN, Laps, polynomial_basis, weighted_mean
from models.race.search import best_runs
from models.race.speed import OWN_TERMS, own_effects, with_own_effects

if TYPE_CHECKING:
    from skfda import FDataGrid

_COVARIANCE_PARAMETERS = 5  # φ, ν and the three of D
_LOW_ENTROPY = 2.0  # the entropy of three runners who could each be in either of two clusters


@dataclass(frozen=True)
class Candidate:
    """The best fit with ``k`` clusters. ``nec`` is None if it is no better than one cluster."""

    k: int
    log_likelihood: float
    parameters: int
    bic: float
    entropy: float
    nec: float | None


@dataclass(eq=False, repr=False)
class PacingMixture(BaseEstimator):
    """Cluster runners by how they pace a race: their speed, their rests and whether they quit.

    On each step l of the race, a runner in cluster u runs, rests or quits, with::

        speed ~ N(xₗᵀβᵤ, σ²)
        log P(rest) / P(run) = xₗᵀγᵤ₁,  log P(quit) / P(run) = xₗᵀγᵤ₂
        log P(cluster u) / P(first cluster) = zᵀδᵤ

    Here x holds orthogonal polynomials in the step, and z a constant and the runner's covariates.
    The mixture is fitted by expectation-maximisation (EM). Clusters run from slowest to fastest.

    Parameters
    ----------
    n_clusters : int or sequence of int, default=(1, 2, 3, 4, 5)
        A number, or several to choose among by BIC. If not ``correlated``, the normalised entropy
        criterion (NEC) chooses among those up to BIC's choice.
    correlated : bool, default=True
        Whether to add each runner's own level and fade, serial correlation, and a term for a rest
        on the step before. False gives the paper's model.
    degree : int, default=3
        The degree of the polynomials.
    n_init : int or None, default=None
        The starts for each number of clusters. None leaves it to ``n_starts``.
    n_starts : int, default=20
        Another name for ``n_init``.
    max_iter : int, default=1000
        The most EM iterations in each pass that refines the best start.
    random_state : int or None, default=0
        Seeds the starts.

    Attributes
    ----------
    n_clusters_ : int
        The number of clusters chosen.
    candidates_ : list of Candidate
        The ``log_likelihood``, ``bic``, ``entropy`` and ``nec`` with each number ``k`` of clusters.
    membership_ : ndarray of shape (runners, clusters)
        Each runner's probability of each cluster.
    labels_ : ndarray of shape (runners,)
        Each runner's likeliest cluster.
    basis_ : ndarray of shape (steps, terms)
        The polynomials x.
    beta_, beta_se_ : ndarray of shape (clusters, terms)
        β in km/h, and its standard errors.
    gamma_, gamma_se_ : ndarray of shape (clusters, 2, terms)
        γ for a rest and for a quit, and its standard errors; NaN for a status that never occurs.
        If ``correlated`` and anyone rests, a last term is for a rest on the step before.
    delta_, delta_se_ : ndarray of shape (clusters - 1, 1 + covariates)
        δ, and its standard errors.
    sigma_, persistence_, noise_share_ : float
        σ; the correlation of form from one step to the next; and the share of σ² that is noise.
    runner_covariance_ : ndarray of shape (2, 2)
        The covariance of the runners' own level and fade.
    converged_ : bool
        Whether EM converged for the chosen number of clusters.

    References
    ----------
    Bartolucci, F. and Murphy, T. B. (2015). A finite mixture latent trajectory model for modeling
    ultrarunners' behavior in a 24-hour race. doi:10.1515/jqas-2014-0060.

    Examples
    --------
    Over 20 km, ten runners fade from 12 km/h and ten hold it.

    >>> import numpy as np
    >>> from skfda import FDataGrid
    >>> km = np.arange(1, 21)
    >>> speed = 12 - np.repeat([0.2, 0], 10)[:, None] * km
    >>> speed += np.random.default_rng(0).normal(0, 0.3, speed.shape)
    >>> model = PacingMixture([1, 2, 3], correlated=False, n_init=3).fit(FDataGrid(speed, km))
    >>> model.n_clusters_, model.labels_[[0, -1]]
    (2, array([0, 1]))
    >>> model.model_fdata()(20).ravel().round()  # each cluster's speed on the last km
    array([ 8., 12.])
    """

    n_clusters: int | Sequence[int] = (1, 2, 3, 4, 5)
    _: KW_ONLY
    correlated: bool = True
    degree: int = 3
    n_init: int | None = None
    n_starts: int = 20
    max_iter: int = 1000
    random_state: int | None = 0

    @with_aliases(laps="X", report="progress")
    def fit(
        self, X: Curves, y: object = None, *, progress: Callable[[int], None] | None = None
    ) -> Self:
        """Fit a mixture with each number of clusters, and choose among them.

        Parameters
        ----------
        X : Laps or FDataGrid
            The field; also called ``laps``. An ``FDataGrid`` is a race over a fixed distance: its
            grid has the km at which each step ends, and its values the km/h over that step, with
            NaN once a runner has quit. A time limit or covariates need ``Laps``.
        y : object, optional
            Ignored, unless it is callable: then it stands for ``progress``.
        progress : callable, optional
            Called with each number of clusters before it is fitted; also called ``report``.
        """
        laps, progress = as_laps(X), y if callable(y) else progress
        n_init = self.n_starts if self.n_init is None else self.n_init
        wanted, self._course = self._checked(laps, n_init), laps.course
        self.basis_ = polynomial_basis(laps.course, self.degree)
        self._outcomes = statuses_seen(laps)
        self._centre = laps.covariates.mean(axis=0)
        self._scale = np.where(np.ptp(laps.covariates, axis=0), laps.covariates.std(axis=0), 1)
        components = self._components(laps)
        search = best_runs(components, n_init, self.max_iter, self.random_state)
        runs = {}
        for k in range(1, wanted[-1] + 1):
            if progress:
                progress(k)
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
        self._set_coefficients(covariance(components, self._parameters, self.membership_))
        return self

    @with_aliases(laps="X")
    def predict_proba(self, X: Curves) -> np.ndarray:
        """Return each runner's probability of each cluster, as (runners, clusters).

        The runners are on the course of the fit. As ``Laps``, their race may be unfinished.
        """
        return posterior(self._components(self._laps(X)).log_joint(self._parameters))[0]

    def predict(self, X: Curves) -> np.ndarray:
        """Return each runner's likeliest cluster."""
        return self.predict_proba(X).argmax(axis=1)

    @with_aliases(laps="X")
    def score_samples(self, X: Curves) -> np.ndarray:
        """Return each runner's log-likelihood, leaving out any status that the fit never saw."""
        return posterior(self._components(self._laps(X)).log_joint(self._parameters))[1]

    def score(self, X: Curves, y: object = None, sample_weight: np.ndarray | None = None) -> float:
        """Return the mean log-likelihood of a runner. Higher is better, and ``y`` is ignored."""
        return float(np.average(self.score_samples(X), weights=sample_weight))

    @with_aliases(laps="X")
    def residuals(self, X: Curves) -> np.ndarray:
        """Return the (runners, steps) one-step residuals of speed, in the likeliest cluster."""
        speeds, fitted = self._components(self._laps(X)).speeds, self._parameters
        beta = fitted.beta[self.predict(X)]
        return speeds.one_step_residuals(beta, fitted.persistence, fitted.noise, fitted.spread)

    def model_fdata(self) -> "FDataGrid":
        """Return each cluster's mean running speed, by the mark at which each step ends."""
        check_is_fitted(self)
        return self._speed_curves(self.beta_)

    def fitted_fdata(self, X: Curves) -> "FDataGrid":
        """Return each runner's expected running speed, with their own level and fade."""
        membership, fitted = self.predict_proba(X), self._parameters
        sums = self._components(self._laps(X)).sums(fitted.persistence, fitted.noise)
        own = own_effects(sums, with_own_effects(sums, fitted.spread)[1], fitted.beta)
        coefficients = membership @ fitted.beta
        coefficients[:, :OWN_TERMS] += (own * membership.T).sum(axis=1).T
        return self._speed_curves(coefficients)

    def _speed_curves(self, coefficients: np.ndarray) -> "FDataGrid":
        marks = self._course.marks
        return to_fdata(coefficients @ self.basis_.T, marks, (marks[0], marks[-1]))

    def _laps(self, X: Curves) -> Laps:
        check_is_fitted(self)
        laps = as_laps(X, self._course)
        fitted = len(self.basis_), len(self._centre)
        if (given := (laps.shape[1], laps.covariates.shape[1])) != fitted:
            raise ValueError(f"X has (steps, covariates) {given}, but the fit had {fitted}")
        return laps

    def _checked(self, laps: Laps, n_init: int) -> list[int]:
        wanted = sorted(set(np.atleast_1d(self.n_clusters).tolist()))
        if not wanted or wanted[0] < 1 or wanted[-1] > len(laps):
            raise ValueError("n_clusters must lie between 1 and the number of runners")
        if not 1 <= self.degree < np.isfinite(laps.running_speed).any(axis=0).sum():
            raise ValueError("degree must be at least 1, and less than the number of steps run")
        if n_init < 1 or not np.isfinite(laps.covariates).all():
            raise ValueError("n_init or n_starts must be positive, and the covariates finite")
        return wanted

    def _components(self, laps: Laps) -> PacingComponents:
        standard = replace(laps, covariates=(laps.covariates - self._centre) / self._scale)
        return PacingComponents(standard, self.basis_, self._outcomes, self.correlated)

    def _candidate(self, run: Run[Parameters], single: Run[Parameters]) -> Candidate:
        fitted, (runners, k) = run.parameters, run.membership.shape
        size = fitted.beta.size + fitted.gamma.size + fitted.delta.size + 1
        size += _COVARIANCE_PARAMETERS * self.correlated
        bic = float(-2 * run.log_likelihood + size * np.log(runners))
        overlap, gain = entropy(run.membership), run.log_likelihood - single.log_likelihood
        nec = 1.0 if k == 1 else overlap / gain if gain > 0 else None
        return Candidate(k, run.log_likelihood, size, bic, overlap, nec)

    def _set_coefficients(self, spread: np.ndarray) -> None:
        fitted = self._parameters
        first_delta = fitted.beta.size + fitted.gamma.size
        on_beta, on_gamma, _ = np.split(np.sqrt(np.diag(spread)), [fitted.beta.size, first_delta])
        self.sigma_ = float(np.sqrt(fitted.variance))
        self.beta_ = fitted.beta
        self.beta_se_ = on_beta.reshape(fitted.beta.shape)

        shape = len(fitted.beta), len((REST, QUIT)), fitted.gamma.shape[2]
        self.gamma_, self.gamma_se_ = np.full(shape, np.nan), np.full(shape, np.nan)
        present = [status - REST for status in self._outcomes if status != RUN]
        self.gamma_[:, present] = fitted.gamma
        self.gamma_se_[:, present] = on_gamma.reshape(fitted.gamma.shape)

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
    """Return the key that sorts candidates by their normalised entropy criterion.

    Where several numbers separate the runners all but perfectly, BIC breaks the tie.
    """
    if candidate.nec is None:
        return np.inf, candidate.bic
    return (
        0 if candidate.k > 1 and candidate.entropy < _LOW_ENTROPY else candidate.nec,
        candidate.bic,
    )


def _slow_to_fast(run: Run[Parameters], laps: Laps) -> tuple[Parameters, np.ndarray]:
    """Renumber the clusters from slowest to fastest, by the mean of their members' mean speeds."""
    own = weighted_mean(laps.running_speed, axis=1)
    order = np.argsort(np.nan_to_num(weighted_mean(own[:, None], run.membership)))
    fitted = run.parameters
    logits = np.pad(fitted.delta, ((0, 0), (1, 0), (0, 0)))[:, order]
    delta = logits[:, 1:] - logits[:, :1]
    ordered = replace(fitted, beta=fitted.beta[order], gamma=fitted.gamma[order], delta=delta)
    return ordered, run.membership[:, order]


def autocorrelations(residuals: np.ndarray, fewest: int = 5) -> np.ndarray:
    """Return each runner's lag-1 autocorrelation over their running steps.

    It is NaN with too few of them.
    """
    packed = np.take_along_axis(residuals, np.isnan(residuals).argsort(axis=1, kind="stable"), 1)
    centred = np.nan_to_num(packed - weighted_mean(packed, axis=1)[:, None])
    squares = (centred**2).sum(axis=1)
    enough = (np.isfinite(packed).sum(axis=1) >= fewest) & (squares > 1e-12)
    return (centred[:, 1:] * centred[:, :-1]).sum(axis=1) / np.where(enough, squares, np.nan)
