"""Refit a classifier to resampled subjects."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import orthogonal_procrustes

from models.movement.training import DecisionRule, Training
from models.movement.variation import group_means


def bootstrap_weights(
    training: Training,
    solve: Callable[[np.ndarray, np.ndarray], DecisionRule],
    original: DecisionRule,
    n_resamples: int,
    seed: int,
) -> np.ndarray:
    """Refit to resampled subjects, and return the weights as (resamples, scores, columns).

    Discriminants are defined only up to their signs and, when they are about as strong, a rotation.
    So each refit is turned and scaled to put the class means nearest to where the original has
    them. A resample that lacks a class gets one more subject, who has it.
    """
    if n_resamples < 2:
        raise ValueError(f"n_resamples must be at least 2, not {n_resamples}")
    rng, subjects = np.random.default_rng(seed), training.subjects
    means = group_means(training.design, training.classes)
    means -= means.mean(axis=0)
    target, n_subjects = means @ original.weights, subjects.max() + 1
    drawn = []
    for _ in range(n_resamples):
        times = np.bincount(rng.integers(n_subjects, size=n_subjects), minlength=n_subjects)
        rows = np.repeat(np.arange(len(subjects)), times[subjects])
        for lacking in np.setdiff1d(training.classes, training.classes[rows]):
            holder = rng.choice(subjects[training.classes == lacking])
            rows = np.concatenate([rows, np.flatnonzero(subjects == holder)])
        weights = solve(training.design[rows], training.classes[rows]).weights
        found = means @ weights
        turn, agreement = orthogonal_procrustes(found, target)
        drawn.append((weights @ turn).T * agreement / max(np.vdot(found, found), 1e-100))
    return np.array(drawn)
