"""The delay models as a scikit-learn estimator."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from models.common.mcmc.diagnostics import bulk, summarise
from models.common.sparse_curves import SparseCurves, own_stream, place_of
from models.delay.forms import FORMS, Form
from models.delay.levels import Athletes
from models.delay.posterior import Posterior, Trajectories
from models.delay.priors import PRIORS, Prior
from models.delay.sampler import Sampler

_WARM_UP = (20, 20, 40, 40, 80)
_SWEEPS_PER_REPORT = 50
_STRAYING_RHAT = 1.1
_KEPT_DRAWS = 2000
_KEPT_VALUES = 5_000_000  # draws × ratings, which bounds the memory of the leave-one-out


class DelayModel(RegressorMixin, BaseEstimator):
    """``y_ij = a + rise(max(x_ij - c_i, 0)) + u_i + ε_ij``, with u ~ N(0, τ²) and ε ~ N(0, σ²).

    ``X`` holds workloads as fractions of the maximum, which the priors assume, and ``y`` ratings.

    Parameters
    ----------
    model
        ``"MQD"`` has the rise ``b₁z + b₂z²`` and ``"MPD"`` has ``b₂zᵈ``, with one delay c. In
        ``"MQDV"`` and ``"MPDV"``, ``c_i ~ N(c, ν²)``, truncated to the range of ``X``.
    prior
        ``"weak"`` has half-normal priors on τ and ν. ``"paper"`` has the paper's inverse gamma,
        which pulls τ toward 0.1, so that the delays take up how high each subject rates.
    chains, draws, max_draws
        Each chain makes ``draws`` after warm-up, and runs on as far as ``max_draws`` if it must.
    min_ess, max_rhat
        What every parameter and every subject's delay has to reach.
    random_state
        Seeds the sampler.

    Attributes
    ----------
    summary_, draws_
        By name (a, b1, b2, c, d, sigma, tau, nu): each parameter's ``mean``, ``sd``, ``ess``,
        ``tail_ess`` and ``rhat``, and its (chains, draws). The last three are standard deviations.
        If subjects share athletes, omega is the part of tau by which one athlete's tests differ.
    subjects_, delays_
        The subjects, sorted, and the posterior mean of each one's delay.
    least_ess_, greatest_rhat_, converged_
        The worst over parameters and delays, and whether that was good enough.
    rmse_, loo_
        The error of the fitted ratings; and of each rating left out, by PSIS-LOO, as ``elpd``,
        ``rmse``, ``unreliable`` (ratings with Pareto k over 0.7) and ``difference(other)``.
    """

    def __init__(
        self,
        model: str = "MQDV",
        *,
        prior: str = "weak",
        chains: int = 12,
        draws: int = 600,
        max_draws: int = 4000,
        min_ess: float = 400,
        max_rhat: float = 1.01,
        random_state: int | None = 0,
    ) -> None:
        self.model = model
        self.prior = prior
        self.chains = chains
        self.draws = draws
        self.max_draws = max_draws
        self.min_ess = min_ess
        self.max_rhat = max_rhat
        self.random_state = random_state

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        subjects: ArrayLike,
        *,
        athletes: ArrayLike | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> Self:
        """Fit the model. Subjects of one athlete share a level, and differ a little around it.

        ``subjects`` and ``athletes`` have a label for each rating. ``progress`` is called now and
        then with the draws that each chain has made.
        """
        curves = SparseCurves(X, y, subjects)
        self._check(curves)
        self._form = form = self._form_for(curves, athletes)
        rng = np.random.default_rng(self.random_state)
        delays = self._sample(Sampler(form, curves, self.chains, rng), progress or (lambda _: None))
        self.subjects_ = curves.labels
        own = delays.mean(axis=(0, 1), dtype=float) if form.varying else self.summary_["c"].mean
        self.delays_ = np.full(len(curves), own)

        total = self.draws_["c"].size
        kept = min(total, int(np.clip(_KEPT_VALUES // len(curves.x), 400, _KEPT_DRAWS)))
        places = np.linspace(0, total - 1, kept).astype(int)
        thinned = {name: draws.ravel()[places] for name, draws in self.draws_.items()}
        self._posterior, self.rmse_, self.loo_ = Posterior.completed(
            form, curves, thinned, delays.reshape(total, -1)[places], rng
        )
        if not self.converged_:
            message = (
                f"The chains of {self.model} did not settle: R-hat is {self.greatest_rhat_:.3f} "
                f"and the least ESS {self.least_ess_:.0f}."
            )
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        return self

    def predict(self, X: ArrayLike, *, subject: object = None) -> np.ndarray:
        """The posterior mean rating at each workload."""
        return self.trajectories(subject).ratings(X).mean(axis=0)

    def trajectories(self, subject: object = None) -> Trajectories:
        """Draws of a subject's curve, or of a typical one's: the median delay, and u = 0.

        They have ``delays``, ``ratings(workloads)`` and ``workloads(rating)``.
        """
        check_is_fitted(self)
        if subject is None:
            return self._posterior.typical()
        return self._posterior.subject(place_of(subject, self.subjects_))

    def new_trajectories(
        self, X: ArrayLike = (), y: ArrayLike = (), *, athlete: object = None, name: str = ""
    ) -> Trajectories:
        """The same for a subject who was not in the fit, given any ratings that they have.

        An ``athlete`` of the fit brings their level. The draws are independent of any other new
        subject's, unless the two have the same ratings and the same ``name``.
        """
        check_is_fitted(self)
        workloads = ratings = np.empty(0)
        if np.size(X) or np.size(y):
            test = SparseCurves(X, y, None)
            workloads, ratings = test.x, test.y
        rng = own_stream(self.random_state, workloads, ratings, name)
        return self._posterior.newcomer(workloads, ratings, athlete, rng)

    def _form_for(self, curves: SparseCurves, athletes: ArrayLike | None) -> Form:
        form = replace(FORMS[self.model], prior=Prior.named(self.prior, curves))
        if athletes is None:
            return form
        if np.shape(athletes) != curves.x.shape:
            raise ValueError("athletes needs one entry for every observation")
        labels = np.asarray(athletes)[curves.order]
        whose = Athletes(labels[curves.sizes.cumsum() - 1])
        if (whose.labels[whose.owners][curves.owners] != labels).any():
            raise ValueError("all of a subject's ratings must be of one athlete")
        return replace(form, athletes=whose) if 1 < len(whose.labels) < len(curves) else form

    def _sample(self, sampler: Sampler, progress: Callable[[int], None]) -> np.ndarray:
        """Gives the delays' draws. If the chains start far apart, they warm up once more."""
        parts: list[tuple[np.ndarray, np.ndarray]] = []
        wanted, made, may_restart = self.draws, 0, self.max_draws > self.draws
        for sweeps in _WARM_UP:
            progress(0)
            sampler.adapt(sweeps)
        while True:
            while made < wanted:
                parts.append(sampler.run(min(_SWEEPS_PER_REPORT, wanted - made)))
                made += parts[-1][0].shape[1]
                progress(made)
            parameters, delays = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
            self._diagnose(parameters, delays)
            if self.converged_ or made >= self.max_draws:
                return delays
            if may_restart and self.greatest_rhat_ > _STRAYING_RHAT:
                sampler.adapt(sum(_WARM_UP))
                parts, made = [], 0
            else:
                parts, wanted = [(parameters, delays)], min(made * 7 // 4, self.max_draws)
            may_restart = False

    def _diagnose(self, parameters: np.ndarray, delays: np.ndarray) -> None:
        form = self._form
        self.draws_ = dict(zip(form.parameters, np.moveaxis(parameters, 2, 0), strict=True))
        self.summary_ = {name: summarise(draws) for name, draws in self.draws_.items()}
        checks = [(min(one.ess, one.tail_ess), one.rhat) for one in self.summary_.values()]
        if form.varying:
            checks += map(bulk, np.moveaxis(delays, 2, 0))
        self.least_ess_ = min(ess for ess, _ in checks)
        self.greatest_rhat_ = max(rhat for _, rhat in checks)
        self.converged_ = self.least_ess_ >= self.min_ess and self.greatest_rhat_ <= self.max_rhat

    def _check(self, curves: SparseCurves) -> None:
        if self.model not in FORMS:
            raise ValueError(f"model must be one of {', '.join(FORMS)}, not {self.model!r}")
        if self.prior not in PRIORS:
            raise ValueError(f"prior must be one of {', '.join(PRIORS)}, not {self.prior!r}")
        if self.chains < 2 or not 20 <= self.draws <= self.max_draws:
            raise ValueError("it takes 2 chains or more, and from 20 draws up to max_draws")
        if len(np.unique(curves.x)) < 3:
            raise ValueError("X must hold at least three different workloads")
        if np.abs(curves.x).max() > 2:
            raise ValueError("X must hold fractions of the maximum workload, not watts or percent")
        if FORMS[self.model].varying and len(curves) < 2:
            raise ValueError(f"{self.model} needs at least two subjects")
