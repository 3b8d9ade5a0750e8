"""The functional ordinal model as a scikit-learn estimator."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from models.common.basis import curve_basis
from models.common.estimators import DenseCurveClassifier
from models.common.fdata import Curves
from models.common.inputs import (
    as_groups,
    as_ordered_labels,
    check_choices,
    check_level,
    check_penalty,
)
from models.common.validation import assign_folds, decide
from models.ordinal.covariance import Uncertainty
from models.ordinal.likelihood import class_probabilities
from models.ordinal.scalars import ScalarTerms
from models.ordinal.solver import maximise
from models.ordinal.tuning import PENALTIES, tuned_problem

_SCALAR_REQUEST = {"covariates": None, "athletes": None}


class SeparationWarning(ConvergenceWarning):
    """A warning that the curves split some classes perfectly, so the likelihood has no maximum."""


@dataclass(kw_only=True, eq=False, repr=False)
class FunctionalOrdinalRegression(DenseCurveClassifier):
    """Predict an ordered class, such as a power zone, from one or more curves.

    The model is a cumulative logit, with a coefficient function for each channel j::

        logit P(y <= c | x) = α_c - Σ_j ∫ β_j(t) x_j(t) dt

    Curves and coefficients are expanded in one basis, and the likelihood is maximised by Newton's
    method. The integral runs over the domain of an ``FDataGrid``, or from 0 to 1 for an array.

    Parameters
    ----------
    n_basis : int or sequence of int, default=20
        The number of basis functions. Among several, ``fit`` chooses by cross-validation.
    basis : {"bspline", "fourier"}, default="bspline"
        Cubic B-splines with even knots, or a Fourier series.
    penalty : float or "cv", default=0.0
        The weight on the roughness ``∫β″²`` of each standardised channel's coefficient: 0 for the
        paper's model, or ``"cv"`` to choose it by cross-validation within ``fit``.
    prediction : {"mode", "mean"}, default="mode"
        Whether ``predict`` gives the likeliest class, or the class nearest the expected label,
        which has the lower squared error.
    cv : int, default=5
        The number of folds, each of whole groups, in that cross-validation.
    store_covariance : bool, default=False
        Whether to estimate the uncertainty, which the band and interval methods need.
    tol : float, default=1e-6
        Newton's method stops when a step would gain less than this in log-likelihood.
    max_iter : int, default=100
        The most Newton steps to take.
    random_state : int or None, default=0
        Seeds the folds.

    Attributes
    ----------
    classes_ : ndarray of shape (classes,)
        The labels seen, sorted.
    thresholds_ : ndarray of shape (classes - 1,)
        The α between each class and the next.
    n_basis_, penalty_ : int, float
        The settings used.
    covariate_effects_ : ndarray of shape (covariates,)
        The change in the linear predictor for one unit of each covariate.
    athlete_effects_ : dict
        Each athlete's intercept.
    log_likelihood_ : float
        The log-likelihood, without the penalty.
    n_iter_ : int
        The Newton steps taken.
    converged_, separated_ : bool
        Whether a maximum was reached, and whether there is none. Under separation the model still
        predicts, but the size of β means nothing.
    n_features_in_ : int
        The number of values in a row of ``X``: channels times grid points.

    References
    ----------
    Jacques, J. and Samardžić, S. (2022). Analyzing cycling sensors data through ordinal logistic
    regression with functional covariates. Journal of the Royal Statistical Society C, 71(4),
    969–986.

    Examples
    --------
    The zone rises with the mean of the curve's second half, and β says so.

    >>> import numpy as np
    >>> from skfda import FDataGrid
    >>> rng = np.random.default_rng(0)
    >>> values = rng.normal(size=(400, 31))
    >>> zones = np.digitize(8 * values[:, 15:].mean(axis=1) + rng.logistic(size=400), [-1, 1])
    >>> curves = FDataGrid(values, grid_points=np.arange(0, 61, 2))
    >>> model = FunctionalOrdinalRegression(n_basis=6).fit(curves, zones)
    >>> model.predict_proba(curves[:5]).shape
    (5, 3)
    >>> early, late = model.coefficient_functions([10, 50])[0]
    >>> bool(abs(early) < 0.1 < late)
    True
    """

    n_basis: int | Sequence[int] = 20
    basis: Literal["bspline", "fourier"] = "bspline"
    penalty: float | Literal["cv"] = 0.0
    prediction: Literal["mode", "mean"] = "mode"
    cv: int = 5
    store_covariance: bool = False
    tol: float = 1e-6
    max_iter: int = 100
    random_state: int | None = 0

    __metadata_request__fit = {"groups": True}  # noqa: RUF012
    __metadata_request__predict = __metadata_request__predict_proba = _SCALAR_REQUEST
    __metadata_request__score = _SCALAR_REQUEST

    def fit(
        self,
        X: Curves,
        y: ArrayLike,
        groups: ArrayLike | None = None,
        *,
        covariates: ArrayLike | None = None,
        athletes: ArrayLike | None = None,
        group_order: ArrayLike | None = None,
    ) -> Self:
        """Fit the model to labelled curves.

        Parameters
        ----------
        X : FDataGrid, or array of shape (rows, channels, samples) or (rows, samples)
            The curves, with nothing missing. An array is sampled evenly from 0 to 1.
        y : array of shape (rows,)
            Numbers, whose order is the order of the classes.
        groups : array of shape (rows,), optional
            Each row's ride. Rows of one group stay together in folds and in the uncertainty, and
            bands and intervals allow for an offset that drifts from group to group.
        covariates : array of shape (rows, covariates), optional
            Scalar predictors, with NaN for unknown. The predicting methods take them too.
        athletes : array of shape (rows,), optional
            Gives each athlete an intercept and a shift in each β, shrunk toward the squad's by an
            amount that is cross-validated. The predicting methods take them too.
        group_order : array of shape (rows,), optional
            A date or number that puts the groups in order of time. Else their labels are sorted.
        """
        check_penalty(self.penalty)
        check_choices(self, prediction=("mode", "mean"))
        if self.cv < 2:
            raise ValueError(f"cv must be at least 2, not {self.cv}")
        curves, sizes = self._learn_sampling(X), np.atleast_1d(self.n_basis).tolist()
        places = None if groups is None else _in_time_order(groups, group_order, len(curves))
        labels, groups = as_ordered_labels(y, len(curves)), as_groups(groups, len(curves))
        tuned = self.penalty == "cv" or len(sizes) > 1 or athletes is not None
        if groups.max() == 0 and (tuned or self.store_covariance):
            raise ValueError("cross-validation and the covariance need at least two groups")
        self.classes_, classes = np.unique(labels, return_inverse=True)
        self._terms = terms = ScalarTerms(curves, covariates, athletes)

        scalars = terms, terms.columns(curves, covariates, athletes)
        penalties = PENALTIES if self.penalty == "cv" else [self.penalty]
        folds = assign_folds(groups, self.cv, self.random_state) if tuned else None
        bases = (curve_basis(self.basis, size, curves.shape[2]) for size in sizes)
        problem = min(
            (tuned_problem(basis, curves, scalars, labels, penalties, folds) for basis in bases),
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
            self._uncertainty = Uncertainty(fit, problem.design, classes, places, problem.ridge)
        self._warn()
        return self

    def linear_predictor(
        self, X: Curves, *, covariates: ArrayLike | None = None, athletes: ArrayLike | None = None
    ) -> np.ndarray:
        """Return ``Σ_j ∫ β_j x_j`` plus any scalar terms. A higher value means a higher class."""
        check_is_fitted(self)
        curves = self._sampling.curves(X)
        scores = self._basis.scores(curves)
        scalars = self._terms.columns(curves, covariates, athletes)
        return scores.reshape(len(scores), -1) @ self._weights + scalars @ self._scalar_weights

    def predict_proba(self, X: Curves, **scalars: ArrayLike | None) -> np.ndarray:
        """Return each class's probability, as (rows, classes) in the order of ``classes_``."""
        predictor = self.linear_predictor(X, **scalars)
        return class_probabilities(self.thresholds_, predictor)

    def predict(self, X: Curves, **scalars: ArrayLike | None) -> np.ndarray:
        """Return a class for each curve. ``covariates`` and ``athletes`` are as in ``fit``."""
        return decide(self.predict_proba(X, **scalars), self.classes_, self.prediction)

    def coefficient_functions(self, times: ArrayLike, *, athlete: object = None) -> np.ndarray:
        """Evaluate β at times in the domain, per unit of each channel: shape (channels, times).

        In a squad model, β and its limits are the squad's, or else one ``athlete``'s.
        """
        return self._forms(times, athlete) @ self._coefficients

    def coefficient_bands(
        self, times: ArrayLike, level: float = 0.95, *, athlete: object = None
    ) -> np.ndarray:
        """Return pointwise limits for β, as (2, channels, times).

        They are NaN if the fit did not converge.
        """
        return self._limits(self._forms(times, athlete), level)

    def total_effects(self, *, athlete: object = None) -> np.ndarray:
        """Return each channel's total effect, ``∫β_j``.

        That is the change in the predictor when the channel is one unit higher throughout.
        """
        return self._forms(None, athlete)[:, 0] @ self._coefficients

    def total_effect_intervals(self, level: float = 0.95, *, athlete: object = None) -> np.ndarray:
        """Return limits for ``total_effects``, as (2, channels).

        They are NaN if the fit did not converge.
        """
        return self._limits(self._forms(None, athlete)[:, 0], level)

    def _model_curves(self, times: np.ndarray) -> np.ndarray:
        return self.coefficient_functions(times)[None]

    def _fitted_curves(self, X: Curves, times: np.ndarray) -> np.ndarray:
        values = self._basis.evaluate(self._sampling.fractions(times))
        return self._basis.scores(self._sampling.curves(X)) @ values.T

    def _forms(self, times: ArrayLike | None, athlete: object) -> np.ndarray:
        """Express β at the times, or its integral, as (channels, times, coefficients) weights."""
        check_is_fitted(self)
        values, length = self._basis.integrals[None], 1.0
        if times is not None:
            values = self._basis.evaluate(self._sampling.fractions(times))
            length = self._sampling.length
        shape = self._sampling.n_channels, self._basis.size, self._to_scores.shape[1]
        shifts = self._terms.shifts(athlete)[:, None].repeat(len(values), axis=1)
        return np.concatenate([values @ self._to_scores.reshape(shape), shifts], axis=2) / length

    def _limits(self, forms: np.ndarray, level: float) -> np.ndarray:
        if not self.store_covariance:
            raise ValueError("bands and intervals need store_covariance=True")
        check_level(level)
        estimates = forms @ self._coefficients
        if self._uncertainty is None:
            return np.full((2, *estimates.shape), np.nan)
        margins = self._uncertainty.margins(forms, level)
        return np.array([estimates - margins, estimates + margins])

    def _warn(self) -> None:
        if self.separated_:
            message = "The classes are separated, so the likelihood has no maximum; use a penalty."
            warnings.warn(message, SeparationWarning, stacklevel=3)
        elif not self.converged_:
            message = f"Newton's method did not converge in {self.n_iter_} steps."
            warnings.warn(message, ConvergenceWarning, stacklevel=3)


def _in_time_order(groups: ArrayLike, order: ArrayLike | None, n_rows: int) -> np.ndarray:
    """Number the groups from 0 by the earliest ``order`` of their rows, and then by label."""
    numbers = as_groups(groups, n_rows)
    if order is None:
        return numbers
    earliest = np.full(numbers.max() + 1, n_rows)
    np.minimum.at(earliest, numbers, as_groups(order, n_rows, "group_order"))
    return np.argsort(np.argsort(earliest, kind="stable"))[numbers]
