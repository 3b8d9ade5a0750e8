"""Set up the penalised problem, choosing its penalties by cross-validation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models.common.basis import CurveBasis
from models.common.design import CurveScaling
from models.ordinal.likelihood import class_probabilities
from models.ordinal.scalars import ScalarTerms
from models.ordinal.solver import maximise

PENALTIES = tuple(10.0 ** np.arange(2, -6.1, -0.5))
WEAK_RIDGE = 0.01
ROUGH_TOL = 1e-2

_ATHLETE_SDS = (0.1, 0.3, 1.0, 3.0)
_PATIENCE = 3


def curve_ridge(basis: CurveBasis, n_channels: int, penalty: float) -> np.ndarray:
    """Return the ridge penalty on each basis score of standardised channels.

    A penalty comes with a normal prior of sd 10 logits per sd of a channel. That is too weak to
    matter, except to keep the straight part of β, which has no roughness, finite under separation.
    """
    return np.tile(penalty * basis.roughness + WEAK_RIDGE, n_channels)


@dataclass(frozen=True)
class Problem:
    """A design matrix and its ridge, ready to be solved.

    The curve columns come first, and ``error`` is cross-validated.
    """

    basis: CurveBasis
    scaling: CurveScaling
    design: np.ndarray
    ridge: np.ndarray
    penalty: float
    error: float


def tuned_problem(
    basis: CurveBasis,
    curves: np.ndarray,
    scalars: tuple[ScalarTerms, np.ndarray],
    labels: np.ndarray,
    penalties: Sequence[float],
    folds: np.ndarray | None,
) -> Problem:
    """Build the design and ridge for one basis.

    With ``folds``, it chooses the best of ``penalties``, and then how far athletes are shrunk.
    """
    terms, columns = scalars
    scores, unpenalised = basis.scores(curves), penalties[0] == 0
    scaling = CurveScaling.of(scores, whiten=unpenalised)
    design = scaling.design(scores)
    if columns.size:
        design = np.hstack([design, columns])

    def ridge(penalty: float, athlete_sd: float) -> np.ndarray:
        on_curves = curve_ridge(basis, curves.shape[1], penalty)
        free = np.zeros(scaling.matrix.shape[1])
        return np.concatenate([free if unpenalised else on_curves, terms.ridge(athlete_sd)])

    penalty, athlete_sd, error = penalties[0], _ATHLETE_SDS[-1], np.nan
    if folds is not None:
        best, error = best_ridge(design, labels, folds, [ridge(p, athlete_sd) for p in penalties])
        penalty = penalties[best]
        if len(terms.athletes):
            ridges = [ridge(penalty, sd) for sd in _ATHLETE_SDS]
            best, error = best_ridge(design, labels, folds, ridges)
            athlete_sd = _ATHLETE_SDS[best]
    return Problem(basis, scaling, design, ridge(penalty, athlete_sd), penalty, error)


def best_ridge(
    design: np.ndarray, labels: np.ndarray, folds: np.ndarray, ridges: Sequence[np.ndarray]
) -> tuple[int, float]:
    """Choose a ridge by cross-validation, and return its index and its error.

    The error is the held-out squared error of the expected labels. ``ridges`` run from strong to
    weak. Each fit starts from the one before, and the search ends once the error has been above its
    minimum for a few steps.
    """
    splits = []
    for fold in np.unique(folds):
        held = folds == fold
        values, classes = np.unique(labels[~held], return_inverse=True)
        if len(values) > 1:  # with a single class, every ridge predicts the same
            splits.append((design[~held], classes, values, design[held], labels[held]))
    starts: list[np.ndarray | None] = [None] * len(splits)

    errors: list[float] = []
    for ridge in ridges:
        error = 0.0
        for index, (training, classes, values, held_design, held_labels) in enumerate(splits):
            fit = maximise(training, classes, ridge, starts[index], tol=ROUGH_TOL)
            starts[index] = fit.parameters
            expected = class_probabilities(fit.thresholds, held_design @ fit.coefficients) @ values
            error += float(((expected - held_labels) ** 2).sum())
        errors.append(error)
        if len(errors) - 1 - np.argmin(errors) > _PATIENCE:
            break
    return int(np.argmin(errors)), min(errors)
