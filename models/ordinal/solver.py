"""Newton's method with step halving for the cumulative logit, with or without a penalty."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack
from scipy.special import logit

from models.ordinal import likelihood

_SMALLEST_STEP = 2.0**-30
_RUNAWAY_STEP = 0.1
_NEARLY_THERE = 0.01
_ROWS_PER_COLUMN = 10  # with fewer, the information matrix is cheap and may be ill-conditioned


@dataclass(frozen=True)
class Optimum:
    """The result of maximising the likelihood.

    ``separated`` means that the likelihood has no maximum, and rises as coefficients grow.
    """

    thresholds: np.ndarray
    coefficients: np.ndarray
    log_likelihood: float
    iterations: int
    converged: bool
    separated: bool

    @property
    def parameters(self) -> np.ndarray:
        return np.concatenate([self.thresholds, self.coefficients])


def maximise(
    design: np.ndarray,
    classes: np.ndarray,
    ridge: np.ndarray | None = None,
    start: np.ndarray | None = None,
    tol: float = 1e-6,
    max_iter: int = 100,
) -> Optimum:
    """Fit the cumulative logit by maximising ``ℓ(α, b) - ½ Σ ridge_k b_k²``, which is concave.

    ``design`` is (rows, coefficients), and ``classes`` holds each of 0 to C - 1 at least once.
    It stops when a Newton step promises to gain less than ``tol``.
    """
    counts = np.bincount(classes)
    cuts, n_columns = len(counts) - 1, design.shape[1]
    penalty = np.concatenate([np.zeros(cuts), np.zeros(n_columns) if ridge is None else ridge])
    if start is None:
        shares = np.cumsum(counts[:-1]) / len(classes)
        start = np.concatenate([logit(shares), np.zeros(n_columns)])

    def objective(parameters: np.ndarray, predictor: np.ndarray) -> float:
        terms = likelihood.log_likelihoods(parameters[:cuts], predictor, classes)
        return float(terms.sum() - penalty @ parameters**2 / 2)

    parameters, predictor = start, design @ start[cuts:]
    value = objective(parameters, predictor)
    converged = separated = False
    iterations, solve = 0, None
    rough = design.astype(np.float32) if len(design) > _ROWS_PER_COLUMN * n_columns else design
    while iterations < max_iter and not converged:
        iterations += 1
        rows = likelihood.row_derivatives(parameters[:cuts], predictor, classes)
        gradient = likelihood.score(rows, design, classes, cuts + 1) - penalty * parameters
        # Most of the work is the information matrix. The last one often shows that nothing is left
        # to gain, and far from the maximum single precision steers as well as double.
        step = None if solve is None else solve(gradient)
        if step is None or gradient @ step / 2 >= tol:
            precise = step is not None and gradient @ step / 2 < _NEARLY_THERE
            columns = design if precise else rough
            curvature = likelihood.information(rows, columns, classes, cuts + 1)
            solve = positive_solver(curvature + np.diag(penalty))
            step = solve(gradient)
        predictor_step = design @ step[cuts:]
        converged = bool(gradient @ step / 2 < tol)
        # At a maximum the steps vanish with the gains. Under separation they stay large.
        runaway = np.abs(predictor_step).max(initial=0) > _RUNAWAY_STEP
        separated = converged and runaway and not penalty[cuts:].all()

        size = 1.0
        while size >= _SMALLEST_STEP:
            trial = parameters + size * step, predictor + size * predictor_step
            trial_value = objective(*trial)
            if trial_value >= value:
                (parameters, predictor), value = trial, trial_value
                break
            size = 0.0 if converged else size / 2
        else:
            break

    return Optimum(
        thresholds=parameters[:cuts],
        coefficients=parameters[cuts:],
        log_likelihood=float(value + penalty @ parameters**2 / 2),
        iterations=iterations,
        converged=converged and not separated,
        separated=bool(separated),
    )


def positive_solver(matrix: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """Return a function that solves linear systems with a positive semi-definite matrix.

    Where the matrix is singular, it gives the solution of least norm.
    """
    factor, failed = lapack.dpotrf(matrix, lower=True, clean=False)
    if failed:
        return np.linalg.pinv(matrix, rcond=1e-13, hermitian=True).dot
    return lambda right: lapack.dpotrs(factor, right, lower=True)[0]
