"""Test whether clusters have gaps between them, or are slices of one spectrum.

A mixture cuts a skewed or uneven cloud into several clusters, and is sure of who is in which. So
neither the number of clusters nor their certainty shows that there are kinds.
"""

from itertools import combinations

import numpy as np
from scipy.special import bdtr

_FALSE_ALARMS = 0.05


def are_separated(points: np.ndarray, labels: np.ndarray) -> bool:
    """Test whether every two clusters have a gap between them.

    The (rows, traits) points must be clearly thinner halfway between the two.
    """
    standard = points / np.maximum(points.std(axis=0), 1e-12)
    clusters = [standard[labels == label] for label in np.unique(labels)]
    return len(clusters) > 1 and all(_has_gap(*pair) for pair in combinations(clusters, 2))


def _has_gap(first: np.ndarray, second: np.ndarray) -> bool:
    """Test whether there are clearly fewer points between two clusters than at their means.

    Points are counted in equal windows on Fisher's axis: at each mean, and between them. With a
    single peak, the middle window expects no fewer than the emptier of the other two.
    """
    start, step = first.mean(axis=0), second.mean(axis=0) - first.mean(axis=0)
    within = np.vstack([first - start, second - start - step])
    axis = np.linalg.solve(within.T @ within / len(within) + 0.01 * np.eye(len(step)), step)
    along = (np.vstack([first, second]) - start) @ axis / max(step @ axis, 1e-100)
    at_first, between, at_second = (int((np.abs(along - at) < 1 / 6).sum()) for at in (0, 0.5, 1))
    return bool(bdtr(between, between + min(at_first, at_second), 0.5) < _FALSE_ALARMS)
