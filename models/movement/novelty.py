"""Notice a curve that resembles none of the classes."""

from dataclasses import dataclass

import numpy as np

from models.common.validation import assign_folds
from models.movement.variation import group_means

_MARGIN = 1.5
_ROBUST_SDS = 3.5
_FOLDS = 5
_TINY = 1e-100


@dataclass(frozen=True)
class Spread:
    """The class means, and a covariance about them that is half the sample's and half spherical.

    So a step in a direction in which curves often vary counts for less than one in a new direction.
    """

    centres: np.ndarray
    directions: np.ndarray
    discounts: np.ndarray

    @classmethod
    def of(cls, points: np.ndarray, classes: np.ndarray) -> "Spread":
        centres = group_means(points, classes)
        _, sizes, directions = np.linalg.svd(points - centres[classes], full_matrices=False)
        mean_variance = (sizes**2).sum() / points.shape[1] + _TINY
        discounts = sizes**2 / (sizes**2 + mean_variance)
        return cls(centres[np.unique(classes)], directions, discounts)

    def distances(self, points: np.ndarray) -> np.ndarray:
        """To the nearest class mean: Mahalanobis distances, up to a factor."""
        squares = [
            (steps**2).sum(axis=1) - (steps @ self.directions.T) ** 2 @ self.discounts
            for steps in (points - centre for centre in self.centres)
        ]
        return np.sqrt(np.min(squares, axis=0).clip(min=0))


@dataclass(frozen=True)
class Neighbourhood:
    """How far from the nearest class a curve may lie and still be familiar."""

    spread: Spread
    limit: float

    @classmethod
    def of(cls, points: np.ndarray, classes: np.ndarray, subjects: np.ndarray) -> "Neighbourhood":
        """The limit is beyond nearly all held-out curves, and a few wild ones cannot move it."""
        folds = assign_folds(subjects, _FOLDS, 0)
        distances = [
            Spread.of(points[~held], classes[~held]).distances(points[held])
            for held in folds == np.unique(folds)[:, None]
        ]
        logs = np.log(np.concatenate(distances) + _TINY)
        middle = np.median(logs)
        robust = middle + _ROBUST_SDS * 1.4826 * np.median(np.abs(logs - middle))
        limit = np.exp(max(robust, np.quantile(logs, 0.95) + np.log(_MARGIN)))
        return cls(Spread.of(points, classes), float(limit))

    def strangeness(self, points: np.ndarray) -> np.ndarray:
        """The distance to the nearest class mean, as a multiple of the limit."""
        return self.spread.distances(points) / self.limit
