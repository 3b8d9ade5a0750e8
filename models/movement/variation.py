"""The split of curves into an offset, between-subject and within-subject variation."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class Variation:
    """Curves split into their overall mean, subjects' differences from it, and the rest.

    ``curves = offset + between[subjects] + within``. ``effects`` are the classes' part.
    """

    offset: np.ndarray
    between: np.ndarray  # (subjects, columns)
    within: np.ndarray  # (rows, columns)
    effects: np.ndarray  # (classes, columns)

    @property
    def baselines(self) -> np.ndarray:
        return self.offset + self.between


def split_variation(curves: np.ndarray, classes: np.ndarray, subjects: np.ndarray) -> Variation:
    """Split (rows, columns) curves into between-subject and within-subject variation.

    Classes and subjects are numbered from 0. In a balanced study a subject's baseline is their mean
    curve, as in the paper. Otherwise that mean leans toward the classes that they did most, so
    baselines and class effects are fitted together by least squares.
    """
    members = np.eye(classes.max() + 1)[classes]
    means, shares = group_means(curves, subjects), group_means(members, subjects)
    contrasts = members - shares[subjects]
    inverse = np.linalg.pinv(contrasts.T @ contrasts, rtol=1e-10, hermitian=True)
    effects = inverse @ contrasts.T @ curves
    baselines = means - shares @ effects
    offset = baselines.mean(axis=0)
    return Variation(offset, baselines - offset, curves - baselines[subjects], effects)


def group_means(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Return the mean row of each group, numbered from 0. A number that is not used gets zeros."""
    shares = 1 / np.bincount(groups)[groups]
    return sparse.csr_array((shares, (groups, np.arange(len(groups))))) @ values


def class_counts(classes: np.ndarray, subjects: np.ndarray) -> np.ndarray:
    """Count each subject's curves of each class, as (subjects, classes)."""
    counts = np.zeros((subjects.max() + 1, classes.max() + 1), dtype=int)
    np.add.at(counts, (subjects, classes), 1)
    return counts
