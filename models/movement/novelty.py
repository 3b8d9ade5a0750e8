"""Notice a curve that resembles none of the classes."""

import numpy as np

from models.common.validation import assign_folds
from models.movement.variation import group_means

_MARGIN = 1.5
_ROBUST_SDS = 3.5
_FOLDS = 5
_TINY = 1e-100


class ShrunkMahalanobis:
    """A Mahalanobis distance to the class means, with a shrunken covariance.

    The covariance is half the sample's and half spherical. So a step in a direction in which curves
    often vary counts for less than one in a new direction.
    """

    def __init__(self, points: np.ndarray, classes: np.ndarray) -> None:
        centres = group_means(points, classes)
        _, sizes, self.directions = np.linalg.svd(points - centres[classes], full_matrices=False)
        mean_variance = (sizes**2).sum() / points.shape[1] + _TINY
        self.discounts = sizes**2 / (sizes**2 + mean_variance)
        self.centres = centres[np.unique(classes)]

    def distances(self, points: np.ndarray) -> np.ndarray:
        """Return each point's distance to the nearest class mean, up to a factor."""
        squares = [
            (steps**2).sum(axis=1) - (steps @ self.directions.T) ** 2 @ self.discounts
            for steps in (points - centre for centre in self.centres)
        ]
        return np.sqrt(np.min(squares, axis=0).clip(min=0))


class NoveltyDetector:
    """Judges how far from the nearest class a curve may lie and still be familiar.

    The limit is beyond nearly all held-out curves, and a few wild ones cannot move it.
    """

    def __init__(self, points: np.ndarray, classes: np.ndarray, subjects: np.ndarray) -> None:
        folds = assign_folds(subjects, _FOLDS, 0)
        distances = [
            ShrunkMahalanobis(points[~held], classes[~held]).distances(points[held])
            for held in folds == np.unique(folds)[:, None]
        ]
        logs = np.log(np.concatenate(distances) + _TINY)
        middle = np.median(logs)
        robust = middle + _ROBUST_SDS * 1.4826 * np.median(np.abs(logs - middle))
        self.limit = float(np.exp(max(robust, np.quantile(logs, 0.95) + np.log(_MARGIN))))
        self.mahalanobis = ShrunkMahalanobis(points, classes)

    def strangeness(self, points: np.ndarray) -> np.ndarray:
        """Return the distance to the nearest class mean, as a multiple of the limit."""
        return self.mahalanobis.distances(points) / self.limit
