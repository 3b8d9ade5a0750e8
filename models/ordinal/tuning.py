"""Choose the strength of a penalty by cross-validation."""

from collections.abc import Sequence

import numpy as np

from models.ordinal.likelihood import class_probabilities
from models.ordinal.solver import maximise

_ROUGH_TOL = 1e-2
_PATIENCE = 3


def best_ridge(
    design: np.ndarray, labels: np.ndarray, folds: np.ndarray, ridges: Sequence[np.ndarray]
) -> int:
    """The index of the ridge whose expected labels have the least held-out squared error.

    ``ridges`` run from strong to weak. Each fit starts from the one before, and the search ends
    once the error has been above its minimum for a few steps.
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
            fit = maximise(training, classes, ridge, starts[index], tol=_ROUGH_TOL)
            starts[index] = fit.parameters
            expected = class_probabilities(fit.thresholds, held_design @ fit.coefficients) @ values
            error += float(((expected - held_labels) ** 2).sum())
        errors.append(error)
        if len(errors) - 1 - np.argmin(errors) > _PATIENCE:
            break
    return int(np.argmin(errors))
