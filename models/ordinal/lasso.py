"""The cumulative logit with a LASSO penalty, for more columns than rows."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.special import logit
from sklearn.linear_model import lasso_path

from models.ordinal import likelihood
from models.ordinal.solver import positive_solver

_MOST_STEPS = 40
_NEW_COLUMNS = 40
_GAIN_PER_ROW = 1e-6


def ordinal_lasso_path(
    design: np.ndarray, classes: np.ndarray, penalties: Sequence[float]
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Fit the LASSO cumulative logit for each penalty λ, from strong to weak.

    It yields the (thresholds, coefficients) that maximise ``ℓ / n - λ Σ|b|``. Proximal Newton: each
    step solves a LASSO on the quadratic approximation, over the columns that are in use and those
    that most want to be.
    """
    counts = np.bincount(classes)
    cuts = len(counts) - 1
    thresholds = logit(np.cumsum(counts[:-1]) / len(classes))
    coefficients = np.zeros(design.shape[1])

    def objective(
        thresholds: np.ndarray, used: np.ndarray, values: np.ndarray, weight: float
    ) -> float:
        fit = likelihood.log_likelihoods(thresholds, used @ values, classes).sum()
        return float(fit - weight * np.abs(values).sum())

    for weight in len(classes) * np.asarray(penalties):
        for _ in range(_MOST_STEPS):
            rows = likelihood.row_derivatives(thresholds, design @ coefficients, classes)
            gradient = likelihood.score(rows, design, classes, cuts + 1)
            violation = np.where(coefficients == 0, np.abs(gradient[cuts:]) - weight, 0)
            entering = np.argsort(-violation)[: min(_NEW_COLUMNS, int((violation > 0).sum()))]
            working = np.union1d(np.flatnonzero(coefficients), entering)
            if not working.size:
                break
            used, values = design[:, working], coefficients[working]
            curvature = likelihood.information(rows, used, classes, cuts + 1)
            steps = _step(curvature, gradient[:cuts], gradient[cuts + working], values, weight)

            before, gain = objective(thresholds, used, values, weight), 0.0
            for size in 0.5 ** np.arange(20):
                trial = thresholds + size * steps[0], values + size * steps[1]
                gain = objective(trial[0], used, trial[1], weight) - before
                if gain > 0:
                    thresholds, coefficients[working] = trial
                    break
            if gain < _GAIN_PER_ROW * len(classes):
                break
        yield thresholds, coefficients.copy()


def _step(
    curvature: np.ndarray,
    threshold_score: np.ndarray,
    score: np.ndarray,
    values: np.ndarray,
    weight: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Return one proximal Newton step for the thresholds and the coefficients.

    The unpenalised thresholds are eliminated, which leaves an ordinary LASSO.
    """
    cuts = len(threshold_score)
    cross = curvature[:cuts, cuts:]
    follow = positive_solver(curvature[:cuts, :cuts])(np.column_stack([threshold_score, cross]))
    reduced = curvature[cuts:, cuts:] - cross.T @ follow[:, 1:]
    reduced += np.eye(len(values)) * (1e-8 * reduced.diagonal().max() + 1e-12)
    root = cholesky(reduced)
    target = root @ values + solve_triangular(root, score - cross.T @ follow[:, 0], trans="T")
    path = lasso_path(  # if this stops short, the next step carries on
        root, target, alphas=[weight / len(values)], coef_init=values.copy(), max_iter=200, tol=1e-7
    )
    change = path[1][:, 0] - values
    return follow[:, 0] - follow[:, 1:] @ change, change
