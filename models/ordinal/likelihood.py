"""The cumulative logit likelihood and its first two derivatives.

With ``g`` the logistic function, ``logit P(y <= c) = α_c - η``. A row of class ``c`` has the upper
bound ``u = α_c - η``, the lower bound ``l = α_{c-1} - η`` and the probability

    g(u) - g(l) = g(u) g(-l) (1 - exp(l - u)).

The right-hand form loses no precision in the tails, and its last factor depends only on the gap
between two thresholds. Parameters are ordered as (thresholds, coefficients).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit


@dataclass(frozen=True)
class RowDerivatives:
    """The derivatives of each row's log-likelihood with respect to its two bounds.

    Below, ``r = 1 / (exp(u - l) - 1)`` and ``h = g (1 - g)``.
    """

    upper_score: np.ndarray  # dℓ/du = g(-u) + r
    lower_score: np.ndarray  # dℓ/dl = -g(l) - r
    upper_weight: np.ndarray  # h(u)
    lower_weight: np.ndarray  # h(l)
    gap_weight: np.ndarray  # r (1 + r)

    def select(self, rows: slice | np.ndarray) -> "RowDerivatives":
        return RowDerivatives(*(values[rows] for values in vars(self).values()))


def class_probabilities(thresholds: np.ndarray, predictor: np.ndarray) -> np.ndarray:
    """Return each class's probability, as (rows, classes)."""
    bounds = _with_ends(thresholds)
    centred = bounds - predictor[:, None]
    return expit(centred[:, 1:]) * expit(-centred[:, :-1]) * -np.expm1(-np.diff(bounds))


def log_likelihoods(
    thresholds: np.ndarray, predictor: np.ndarray, classes: np.ndarray
) -> np.ndarray:
    """Return each row's log-likelihood, or minus infinity if the thresholds cross.

    ``classes`` are numbered from 0.
    """
    bounds = _with_ends(thresholds)
    gaps = np.diff(bounds)
    if not (gaps > 0).all():
        return np.full(len(classes), -np.inf)
    upper, lower = bounds[classes + 1] - predictor, bounds[classes] - predictor
    return np.log(-np.expm1(-gaps))[classes] - _softplus(-upper) - _softplus(lower)


def row_derivatives(
    thresholds: np.ndarray, predictor: np.ndarray, classes: np.ndarray
) -> RowDerivatives:
    above, below, ratio = _tails(thresholds, predictor, classes)
    return RowDerivatives(
        above + ratio, -below - ratio, above * (1 - above), below * (1 - below), ratio * (1 + ratio)
    )


def bound_scores(
    thresholds: np.ndarray, predictor: np.ndarray, classes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return only the first derivatives, ``dℓ/du`` and ``dℓ/dl``.

    A leading axis may hold several sets of parameters.
    """
    above, below, ratio = _tails(thresholds, predictor, classes)
    return above + ratio, -below - ratio


def score(
    rows: RowDerivatives, design: np.ndarray, classes: np.ndarray, n_classes: int
) -> np.ndarray:
    """Return the gradient of the log-likelihood."""
    by_threshold = (
        np.bincount(classes, rows.upper_score, n_classes)[:-1]
        + np.bincount(classes, rows.lower_score, n_classes)[1:]
    )
    return np.concatenate([by_threshold, -(rows.upper_score + rows.lower_score) @ design])


def information(
    rows: RowDerivatives, design: np.ndarray, classes: np.ndarray, n_classes: int
) -> np.ndarray:
    """Return the information matrix, which is minus the Hessian of the log-likelihood.

    The products take the precision of ``design``.
    """
    cuts, every_row = n_classes - 1, np.arange(len(classes))
    by_bound = np.zeros((n_classes + 1, len(classes)), dtype=design.dtype)
    by_bound[classes + 1, every_row] = rows.upper_weight
    by_bound[classes, every_row] = rows.lower_weight
    by_threshold = by_bound[1:-1]
    gap = np.bincount(classes, rows.gap_weight, n_classes)
    weighted = design * np.sqrt(rows.upper_weight + rows.lower_weight).astype(design.dtype)[:, None]

    matrix = np.empty((cuts + design.shape[1],) * 2)
    matrix[:cuts, :cuts] = (
        np.diag(by_threshold.sum(axis=1) + gap[:-1] + gap[1:])
        - np.diag(gap[1:-1], 1)
        - np.diag(gap[1:-1], -1)
    )
    matrix[:cuts, cuts:] = -by_threshold @ design
    matrix[cuts:, :cuts] = matrix[:cuts, cuts:].T
    matrix[cuts:, cuts:] = weighted.T @ weighted
    return matrix


def _tails(
    thresholds: np.ndarray, predictor: np.ndarray, classes: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the terms ``g(-u)``, ``g(l)`` and ``r`` of which the derivatives are made."""
    bounds = _with_ends(thresholds)
    gaps = np.diff(bounds)
    ratio = (np.exp(-gaps) / -np.expm1(-gaps)).take(classes, axis=-1)
    with np.errstate(over="ignore"):  # NumPy's exp is several times faster than SciPy's expit
        above = 1 / (1 + np.exp(bounds[..., 1:].take(classes, axis=-1) - predictor))
        below = 1 / (1 + np.exp(predictor - bounds.take(classes, axis=-1)))
    return above, below, ratio


def _with_ends(thresholds: np.ndarray) -> np.ndarray:
    end = np.full((*thresholds.shape[:-1], 1), np.inf)
    return np.concatenate([-end, thresholds, end], axis=-1)


def _softplus(values: np.ndarray) -> np.ndarray:
    return np.maximum(values, 0) + np.log1p(np.exp(-np.abs(values)))
