"""The functional ordinal model as a scikit-learn estimator."""

import warnings
from collections.abc import Sequence
from numbers import Real
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from models.common.basis import curve_basis
from models.common.validation import assign_folds, decide
from models.ordinal.covariance import Uncertainty
from models.ordinal.inputs import as_curves, as_groups, as_labels, as_places
from models.ordinal.likelihood import class_probabilities
from models.ordinal.scalars import ScalarTerms
from models.ordinal.solver import maximise
from models.ordinal.tuning import PENALTIES, pose


class SeparationWarning(ConvergenceWarning):
    """The curves split some classes perfectly, so the likelihood has no maximum."""


class FunctionalOrdinalRegression(ClassifierMixin, BaseEstimator):
    """``logit P(y <= c | x) = α_c - Σ_j ∫ β_j(t) x_j(t) dt``, for t from 0 to 1.

    Curves and coefficients are expanded in one basis, and the likelihood is maximised by Newton's
    method. ``X`` is (rows, channels, samples), or (rows, samples) for one channel, sampled evenly
    and with nothing missing. ``y`` holds numbers, whose order is the order of the classes.

    Parameters
    ----------
    n_basis, basis
        How many functions, and whether cubic ``"bspline"`` or ``"fourier"``. Given several
        numbers, ``fit`` chooses one by cross-validation.
    penalty
        The weight on the roughness ``∫β″²`` of each standardised channel's coefficient: 0 for the
        paper's model, or ``"cv"`` to choose it by ``cv``-fold cross-validation within ``fit``.
    prediction
        ``"mode"`` for the likeliest class; ``"mean"`` for the class nearest the expected label,
        which has the lower squared error.
    store_covariance
        Whether to estimate the uncertainty, which the band and interval methods need.
    tol, max_iter
        Newton's method stops when a step would gain less than ``tol`` in log-likelihood.
    random_state
        Seeds the folds of that cross-validation.

    Attributes
    ----------
    classes_, thresholds_
        The labels seen, and the α between each and the next.
    log_likelihood_, n_iter_
        The log-likelihood without the penalty, and the Newton steps taken.
    n_basis_, penalty_
        The settings used.
    covariate_effects_, athlete_effects_
        The change in the predictor for one unit of each covariate, and each athlete's intercept.
    converged_, separated_
        Whether a maximum was reached, and whether there is none. Under separation the model still
        predicts, but the size of β means nothing.
    """

    def __init__(
        self,
        *,
        n_basis: int | Sequence[int] = 20,
        basis: Literal["bspline", "fourier"] = "bspline",
        penalty: float | Literal["cv"] = 0.0,
        prediction: Literal["mode", "mean"] = "mode",
        cv: int = 5,
        store_covariance: bool = False,
        tol: float = 1e-6,
        max_iter: int = 100,
        random_state: int | None = 0,
    ) -> None:
        self.n_basis = n_basis
        self.basis = basis
        self.penalty = penalty
        self.prediction = prediction
        self.cv = cv
        self.store_covariance = store_covariance
        self.tol = tol
        self.max_iter = max_iter
        self.random_state = random_state

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        groups: ArrayLike | None = None,
        *,
        covariates: ArrayLike | None = None,
        athletes: ArrayLike | None = None,
        group_order: ArrayLike | None = None,
    ) -> Self:
        """Fit the model. Rows that share a group stay together in folds and in the uncertainty.

        Bands and intervals allow for an offset that drifts from group to group. Groups follow one
        another as their labels sort, or by ``group_order``, a date or a number for each row.

        ``covariates`` are (rows, covariates) scalars, with NaN for unknown. ``athletes`` gives each
        athlete an intercept and a shift in each β, shrunk toward the squad's by an amount that is
        cross-validated. The predicting methods take the same two arguments.
        """
        self._check_settings()
        curves, sizes = as_curves(X), np.atleast_1d(self.n_basis).tolist()
        places = None if groups is None else as_places(groups, group_order, len(curves))
        labels, groups = as_labels(y, len(curves)), as_groups(groups, len(curves))
        tuned = self.penalty == "cv" or len(sizes) > 1 or athletes is not None
        if groups.max() == 0 and (tuned or self.store_covariance):
            raise ValueError("cross-validation and the covariance need at least two groups")
        self.classes_, classes = np.unique(labels, return_inverse=True)
        self._curve_shape = curves.shape[1:]
        self._terms = terms = ScalarTerms(curves, covariates, athletes)

        scalars = terms, terms.columns(curves, covariates, athletes)
        penalties = PENALTIES if self.penalty == "cv" else [self.penalty]
        folds = assign_folds(groups, self.cv, self.random_state) if tuned else None
        bases = (curve_basis(self.basis, size, curves.shape[2]) for size in sizes)
        problem = min(
            (pose(basis, curves, scalars, labels, penalties, folds) for basis in bases),
            key=lambda candidate: candidate.error,
        )
        fit = maximise(problem.design, classes, problem.ridge, tol=self.tol, max_iter=self.max_iter)

        self._basis, self._to_scores = problem.basis, problem.scaling.matrix
        self._coefficients = fit.coefficients
        on_curves, self._scalar_weights = np.split(fit.coefficients, [self._to_scores.shape[1]])
        self._weights = self._to_scores @ on_curves
        self.n_basis_, self.penalty_ = problem.basis.size, float(problem.penalty)
        self.thresholds_ = fit.thresholds + problem.scaling.centre @ self._weights
        self.covariate_effects_, self.athlete_effects_ = terms.effects(self._scalar_weights)
        self.log_likelihood_, self.n_iter_ = fit.log_likelihood, fit.iterations
        self.converged_, self.separated_ = fit.converged, fit.separated
        self._uncertainty = None
        if self.store_covariance and fit.converged:
            self._uncertainty = Uncertainty.of(fit, problem.design, classes, places, problem.ridge)
        self._warn()
        return self

    def linear_predictor(
        self,
        X: ArrayLike,
        *,
        covariates: ArrayLike | None = None,
        athletes: ArrayLike | None = None,
    ) -> np.ndarray:
        """``Σ_j ∫ β_j x_j`` and any scalar terms. The higher it is, the higher the class."""
        check_is_fitted(self)
        curves = as_curves(X, self._curve_shape)
        scores = self._basis.scores(curves)
        scalars = self._terms.columns(curves, covariates, athletes)
        return scores.reshape(len(scores), -1) @ self._weights + scalars @ self._scalar_weights

    def predict_proba(self, X: ArrayLike, **scalars: ArrayLike | None) -> np.ndarray:
        """Shape (rows, classes), in the order of ``classes_``."""
        predictor = self.linear_predictor(X, **scalars)
        return class_probabilities(self.thresholds_, predictor)

    def predict(self, X: ArrayLike, **scalars: ArrayLike | None) -> np.ndarray:
        return decide(self.predict_proba(X, **scalars), self.classes_, self.prediction)

    def coefficient_functions(self, times: ArrayLike, *, athlete: object = None) -> np.ndarray:
        """β at times between 0 and 1, per unit of each channel: shape (channels, times).

        In a squad model, this and the next three give the squad's, or else one ``athlete``'s.
        """
        return self._forms(times, athlete) @ self._coefficients

    def coefficient_bands(
        self, times: ArrayLike, level: float = 0.95, *, athlete: object = None
    ) -> np.ndarray:
        """Pointwise limits for β: shape (2, channels, times). NaN if the fit did not converge."""
        return self._limits(self._forms(times, athlete), level)

    def total_effects(self, *, athlete: object = None) -> np.ndarray:
        """``∫β_j``: the change in the predictor when a channel is one unit higher throughout."""
        return self._forms(None, athlete)[:, 0] @ self._coefficients

    def total_effect_intervals(self, level: float = 0.95, *, athlete: object = None) -> np.ndarray:
        """Limits for ``total_effects``: shape (2, channels). NaN if the fit did not converge."""
        return self._limits(self._forms(None, athlete)[:, 0], level)

    def _forms(self, times: ArrayLike | None, athlete: object) -> np.ndarray:
        """(channels, times, coefficients): β at the times, or its integral, as linear forms."""
        check_is_fitted(self)
        values = self._basis.integrals[None]
        if times is not None:
            times = np.atleast_1d(np.asarray(times, dtype=float))
            if not ((times >= 0) & (times <= 1)).all():
                raise ValueError("times must lie between 0 and 1")
            values = self._basis.evaluate(times)
        shape = self._curve_shape[0], self._basis.size, self._to_scores.shape[1]
        shifts = self._terms.shifts(athlete)[:, None].repeat(len(values), axis=1)
        return np.concatenate([values @ self._to_scores.reshape(shape), shifts], axis=2)

    def _limits(self, forms: np.ndarray, level: float) -> np.ndarray:
        if not self.store_covariance:
            raise ValueError("bands and intervals need store_covariance=True")
        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, not {level}")
        estimates = forms @ self._coefficients
        if self._uncertainty is None:
            return np.full((2, *estimates.shape), np.nan)
        margins = self._uncertainty.margins(forms, level)
        return np.array([estimates - margins, estimates + margins])

    def _check_settings(self) -> None:
        if self.penalty != "cv" and not (
            isinstance(self.penalty, Real) and 0 <= self.penalty < np.inf
        ):
            raise ValueError(f'penalty must be "cv" or a number from 0 up, not {self.penalty!r}')
        if self.prediction not in ("mode", "mean"):
            raise ValueError(f'prediction must be "mode" or "mean", not {self.prediction!r}')
        if self.cv < 2:
            raise ValueError(f"cv must be at least 2, not {self.cv}")

    def _warn(self) -> None:
        if self.separated_:
            message = "The classes are separated, so the likelihood has no maximum; use a penalty."
            warnings.warn(message, SeparationWarning, stacklevel=3)
        elif not self.converged_:
            message = f"Newton's method did not converge in {self.n_iter_} steps."
            warnings.warn(message, ConvergenceWarning, stacklevel=3)
