"""Notice a curve that resembles none of the classes."""

from dataclasses import dataclass

import numpy as np

from models.movement.variation import group_means

_MARGIN = 1.5
_ROBUST_SDS = 3.5


@dataclass(frozen=True)
class Neighbourhood:
    """The class means, and how far from the nearest a curve may lie and still be familiar."""

    centres: np.ndarray
    limit: float

    @classmethod
    def of(cls, points: np.ndarray, classes: np.ndarray) -> "Neighbourhood":
        """The limit is beyond nearly all training curves, and a few wild ones cannot move it."""
        centres = group_means(points, classes)
        logs = np.log(_nearest(points, centres) + 1e-100)
        middle = np.median(logs)
        robust = middle + _ROBUST_SDS * 1.4826 * np.median(np.abs(logs - middle))
        return cls(centres, float(np.exp(max(robust, np.quantile(logs, 0.95) + np.log(_MARGIN)))))

    def strangeness(self, points: np.ndarray) -> np.ndarray:
        """The distance to the nearest class mean, as a multiple of the limit."""
        return _nearest(points, self.centres) / self.limit


def _nearest(points: np.ndarray, centres: np.ndarray) -> np.ndarray:
    return np.min([np.linalg.norm(points - centre, axis=1) for centre in centres], axis=0)
