"""Fit every training fold of a cross-validation at once, starting from the fit to all rows.

A fold's information matrix is the whole one less that of its held-out rows. Factored once, it
serves every step, and the steps of all folds are taken together as matrix products. Each fold
ends at the unique maximum of its own likelihood, so where it began leaves no trace.
"""

import numpy as np
from scipy.linalg import lapack

from models.ordinal import likelihood
from models.ordinal.solver import Optimum, maximise

_TOL = 1e-4
_MOST_STEPS = 8


def fit_folds(
    design: np.ndarray,
    classes: np.ndarray,
    held_out: list[slice],
    ridges: np.ndarray,
    whole: Optimum,
) -> np.ndarray:
    """Fit each training fold, and return the parameters as (folds, thresholds + coefficients).

    Rows are sorted by fold, and ``held_out`` has each fold's slice of them.
    ``ridges`` is (folds, coefficients). A fold is NaN if it lacks a class or has no maximum: then
    the start, which has seen the held-out rows, would show in the result.
    """
    cuts = len(whole.thresholds)
    training = np.ones((len(held_out), len(classes)))
    for fold, rows in enumerate(held_out):
        training[fold, rows] = 0
    members = np.eye(cuts + 1)[classes]
    has_every_class = (training @ members).all(axis=1)
    penalties = np.pad(ridges, ((0, 0), (cuts, 0)))

    at_start = likelihood.row_derivatives(whole.thresholds, design @ whole.coefficients, classes)
    parts = [
        likelihood.information(at_start.select(rows), design[rows], classes[rows], cuts + 1)
        for rows in held_out
    ]
    total = sum(parts)
    factors = {}
    for fold in np.flatnonzero(has_every_class).tolist():
        factor, failed = lapack.dpotrf(total - parts[fold] + np.diag(penalties[fold]), clean=False)
        if not failed:
            factors[fold] = factor

    parameters = np.tile(whole.parameters, (len(held_out), 1))
    moving, settled = list(factors), set()
    for step in range(_MOST_STEPS):
        if not moving:
            break
        current = parameters[moving]
        upper, lower = (at_start.upper_score, at_start.lower_score)
        if step:
            predictor = current[:, cuts:] @ design.T
            upper, lower = likelihood.bound_scores(current[:, :cuts], predictor, classes)
        upper, lower = upper * training[moving], lower * training[moving]
        by_threshold = upper @ members[:, :-1] + lower @ members[:, 1:]
        scores = np.hstack([by_threshold, -(upper + lower) @ design])
        gradients = scores - penalties[moving] * current
        for fold, gradient in zip(moving.copy(), gradients, strict=True):
            change = lapack.dpotrs(factors[fold], gradient)[0]
            parameters[fold] += change
            if not (np.diff(parameters[fold, :cuts]) > 0).all():
                moving.remove(fold)
            elif gradient @ change / 2 < _TOL:
                moving.remove(fold)
                settled.add(fold)

    for fold in set(range(len(held_out))) - settled:  # far from the start: take full Newton steps
        parameters[fold] = np.nan
        if has_every_class[fold]:
            kept = training[fold] > 0
            fit = maximise(design[kept], classes[kept], ridges[fold], whole.parameters)
            if fit.converged:
                parameters[fold] = fit.parameters
    return parameters
