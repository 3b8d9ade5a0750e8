"""The functional ordinal model as a scikit-learn estimator."""

import warnings
from numbers import Real
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from models.basis import curve_basis
from models.design import channel_scales, whitening
from models.ordinal.covariance import grouped_covariance
from models.ordinal.inputs import as_curves, as_groups, as_labels
from models.ordinal.likelihood import class_probabilities
from models.ordinal.solver import maximise
from models.ordinal.tuning import best_ridge
from models.validation import assign_folds, nearest

_PENALTIES = 10.0 ** np.arange(2, -6.1, -0.5)
# A normal prior of sd 10 logits per sd of a channel: too weak to matter, except that it keeps the
# straight part of β, which has no roughness, finite when classes separate.
_WEAK_RIDGE = 0.01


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
        How many functions, and whether cubic ``"bspline"`` or ``"fourier"``.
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
        Seeds the folds of ``penalty="cv"``.

    Attributes
    ----------
    classes_, thresholds_
        The labels seen, and the α between each and the next.
    log_likelihood_, penalty_, n_iter_
        The log-likelihood without the penalty, the penalty used, and the Newton steps taken.
    converged_, separated_
        Whether a maximum was reached, and whether there is none. Under separation the model still
        predicts, but the size of β means nothing.
    """

    def __init__(
        self,
        *,
        n_basis: int = 20,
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

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Fit the model. Rows that share a group stay together in folds and in the uncertainty."""
        self._check_settings()
        curves = as_curves(X)
        labels, groups = as_labels(y, len(curves)), as_groups(groups, len(curves))
        if groups.max() == 0 and (self.penalty == "cv" or self.store_covariance):
            raise ValueError("cross-validation and the covariance need at least two groups")
        self.classes_, classes = np.unique(labels, return_inverse=True)
        self._curve_shape = curves.shape[1:]
        self._basis = curve_basis(self.basis, self.n_basis, curves.shape[2])

        scores = self._basis.scores(curves)
        scales = np.repeat(channel_scales(scores), self._basis.size)
        columns = scores.reshape(len(scores), -1)
        centre = columns.mean(axis=0)
        design = (columns - centre) * scales
        if self.penalty == 0:
            rotation = whitening(design.T @ design / len(design))
            design, to_columns = design @ rotation, scales[:, None] * rotation
            self.penalty_, ridge = 0.0, None
        else:
            to_columns = np.diag(scales)
            self.penalty_, ridge = self._choose_ridge(design, labels, groups)

        fit = maximise(design, classes, ridge, tol=self.tol, max_iter=self.max_iter)
        self._weights = to_columns @ fit.coefficients
        self.thresholds_ = fit.thresholds + centre @ self._weights
        self.log_likelihood_, self.n_iter_ = fit.log_likelihood, fit.iterations
        self.converged_, self.separated_ = fit.converged, fit.separated
        self._covariance, self._n_groups = None, int(groups.max()) + 1
        if self.store_covariance and fit.converged:
            cuts = len(fit.thresholds)
            covariance = grouped_covariance(fit, design, classes, groups, ridge)[cuts:, cuts:]
            self._covariance = to_columns @ covariance @ to_columns.T
        self._warn()
        return self

    def linear_predictor(self, X: ArrayLike) -> np.ndarray:
        """``Σ_j ∫ β_j x_j`` for each row. The higher it is, the higher the class."""
        check_is_fitted(self)
        scores = self._basis.scores(as_curves(X, self._curve_shape))
        return scores.reshape(len(scores), -1) @ self._weights

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        """Shape (rows, classes), in the order of ``classes_``."""
        predictor = self.linear_predictor(X)
        return class_probabilities(self.thresholds_, predictor)

    def predict(self, X: ArrayLike) -> np.ndarray:
        probabilities = self.predict_proba(X)
        if self.prediction == "mean":
            return nearest(probabilities @ self.classes_, self.classes_)
        return self.classes_[probabilities.argmax(axis=1)]

    def coefficient_functions(self, times: ArrayLike) -> np.ndarray:
        """β at times between 0 and 1, per unit of each channel: shape (channels, times)."""
        return self._linear_forms(self._evaluate(times))

    def coefficient_bands(self, times: ArrayLike, level: float = 0.95) -> np.ndarray:
        """Pointwise limits for β: shape (2, channels, times). NaN if the fit did not converge."""
        return self._limits(self._evaluate(times), level)

    def total_effects(self) -> np.ndarray:
        """``∫β_j``: the change in the predictor when a channel is one unit higher throughout."""
        check_is_fitted(self)
        return self._linear_forms(self._basis.integrals[None])[:, 0]

    def total_effect_intervals(self, level: float = 0.95) -> np.ndarray:
        """Limits for ``total_effects``: shape (2, channels). NaN if the fit did not converge."""
        check_is_fitted(self)
        return self._limits(self._basis.integrals[None], level)[:, :, 0]

    def _evaluate(self, times: ArrayLike) -> np.ndarray:
        check_is_fitted(self)
        times = np.atleast_1d(np.asarray(times, dtype=float))
        if not ((times >= 0) & (times <= 1)).all():
            raise ValueError("times must lie between 0 and 1")
        return self._basis.evaluate(times)

    def _linear_forms(self, forms: np.ndarray) -> np.ndarray:
        return self._weights.reshape(-1, self._basis.size) @ forms.T

    def _limits(self, forms: np.ndarray, level: float) -> np.ndarray:
        if not self.store_covariance:
            raise ValueError("bands and intervals need store_covariance=True")
        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, not {level}")
        estimates = self._linear_forms(forms)
        if self._covariance is None:
            return np.full((2, *estimates.shape), np.nan)
        blocks = self._covariance.reshape((len(estimates), self._basis.size) * 2)
        variances = np.einsum("tk,jkjl,tl->jt", forms, blocks, forms).clip(min=0)
        margins = stdtrit(self._n_groups - 1, (1 + level) / 2) * np.sqrt(variances)
        return np.array([estimates - margins, estimates + margins])

    def _choose_ridge(
        self, design: np.ndarray, labels: np.ndarray, groups: np.ndarray
    ) -> tuple[float, np.ndarray]:
        roughness = np.tile(self._basis.roughness, self._curve_shape[0])
        penalties = _PENALTIES if self.penalty == "cv" else np.array([self.penalty])
        ridges = [penalty * roughness + _WEAK_RIDGE for penalty in penalties]
        best = 0
        if len(ridges) > 1:
            best = best_ridge(
                design, labels, assign_folds(groups, self.cv, self.random_state), ridges
            )
        return float(penalties[best]), ridges[best]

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
