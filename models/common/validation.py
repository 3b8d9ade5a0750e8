"""Folds that keep groups whole, and scores for ordered classes."""

from dataclasses import dataclass

import numpy as np


def assign_folds(groups: np.ndarray, n_folds: int, seed: int | None) -> np.ndarray:
    """Assign each row to a fold, numbered from 0, keeping groups whole.

    With too few groups, each is a fold of its own. Groups are dealt in random order, each to the
    fold that has the fewest rows so far.
    """
    _, group, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    fold_of_group = np.empty(len(sizes), dtype=int)
    filled = [0] * min(n_folds, len(sizes))
    for index in np.random.default_rng(seed).permutation(len(sizes)):
        fold_of_group[index] = fold = filled.index(min(filled))
        filled[fold] += int(sizes[index])
    return fold_of_group[group]


def rmse(true: np.ndarray, predicted: np.ndarray) -> float:
    return float(np.sqrt(np.mean((np.asarray(true, dtype=float) - predicted) ** 2)))


def nearest(values: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Return the entry of the sorted ``labels`` that is closest to each value."""
    return labels[np.searchsorted((labels[1:] + labels[:-1]) / 2, values)]


def decide(probabilities: np.ndarray, labels: np.ndarray, rule: str) -> np.ndarray:
    """Choose a label for each row of class probabilities.

    The rule ``"mode"`` takes the likeliest, and ``"mean"`` the one nearest to the expected label.
    """
    if rule == "mean":
        return nearest(probabilities @ labels, labels)
    return labels[probabilities.argmax(axis=1)]


@dataclass(frozen=True)
class Scores:
    """How well ordered classes were predicted: the RMSE, and the shares right and within one."""

    rmse: float
    accuracy: float
    within_one: float

    @classmethod
    def of(cls, true: np.ndarray, predicted: np.ndarray) -> "Scores":
        miss = np.abs(true - predicted)
        return cls(rmse(true, predicted), float(np.mean(miss == 0)), float(np.mean(miss <= 1)))


def naive_scores(true: np.ndarray, folds: np.ndarray) -> Scores:
    """Score a baseline that always guesses the same class.

    Each score is for the constant guess that does best by it in the training folds.
    """
    labels = np.arange(true.min(), true.max() + 1)
    miss = np.abs(true[:, None] - labels)
    means = []
    for loss in (miss**2, miss > 0, miss > 1):
        total = sum(
            loss[folds == fold, loss[folds != fold].sum(axis=0).argmin()].sum()
            for fold in np.unique(folds)
        )
        means.append(float(total / len(true)))
    return Scores(means[0] ** 0.5, 1 - means[1], 1 - means[2])


def naive_guesses(true: np.ndarray, folds: np.ndarray) -> np.ndarray:
    """Predict each row by the mean of the other folds."""
    return ((true.sum() - np.bincount(folds, true)) / (len(true) - np.bincount(folds)))[folds]


def confusion_matrix(true: np.ndarray, predicted: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Count predictions, with a row for each true label and a column for each predicted one."""
    cells = np.searchsorted(labels, true) * len(labels) + np.searchsorted(labels, predicted)
    return np.bincount(cells, minlength=len(labels) ** 2).reshape(len(labels), -1)
