"""Put basis scores and scalar covariates on a scale on which a solver is well conditioned."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

_CONSTANT = 1e-9
_NO_VARIANCE = 1e-12


def channel_scales(scores: np.ndarray) -> np.ndarray:
    """Return one over each channel's standard deviation, from (rows, channels, size) scores.

    Scores are orthonormal, so this is the spread of the smoothed curves about their mean curve. A
    constant channel gets 0, which takes it out of the model.
    """
    spread = np.sqrt(scores.var(axis=0).sum(axis=1))
    varies = spread > _CONSTANT * np.abs(scores[0]).max(axis=1)
    return np.divide(1.0, spread, out=np.zeros_like(spread), where=varies)


def whitening(covariance: np.ndarray) -> np.ndarray:
    """Return a matrix W such that ``design @ W`` has uncorrelated columns of variance 1.

    Altitude and temperature hardly move within a window, which leaves the design ill-conditioned.
    Whitening cures that without changing the model, as a ridge would. Directions in which the
    design does not vary at all are dropped.
    """
    variances, directions = np.linalg.eigh(covariance)
    kept = variances > _NO_VARIANCE * variances.max(initial=0)
    return directions[:, kept] / np.sqrt(variances[kept])


def extended_linearly(spline: CubicSpline, positions: np.ndarray) -> np.ndarray:
    """Evaluate splines as (positions, splines), carrying them on straight beyond their knots."""
    inside = positions.clip(spline.x[0], spline.x[-1])
    return spline(inside) + spline(inside, 1) * (positions - inside)[:, None]


@dataclass(frozen=True)
class CurveScaling:
    """The centring and scaling that turn basis scores into a design matrix.

    For (rows, channels, size) scores, the design is ``(flattened - centre) @ matrix``.
    """

    centre: np.ndarray
    matrix: np.ndarray

    @classmethod
    def of(cls, scores: np.ndarray, whiten: bool) -> "CurveScaling":
        """Learn the scaling from training scores.

        Each channel is standardised as a whole. Whitening would spoil a diagonal penalty.
        """
        columns = scores.reshape(len(scores), -1)
        centre = columns.mean(axis=0)
        scales = np.repeat(channel_scales(scores), scores.shape[2])
        if not whiten:
            return cls(centre, np.diag(scales))
        centred = columns - centre
        covariance = centred.T @ centred * np.outer(scales, scales) / len(scores)
        return cls(centre, scales[:, None] * whitening(covariance))

    def design(self, scores: np.ndarray) -> np.ndarray:
        return (scores.reshape(len(scores), -1) - self.centre) @ self.matrix


class Standardiser:
    """Centres and scales columns. A missing value becomes the mean, and a constant column 0."""

    def __init__(self, columns: np.ndarray) -> None:
        counts = np.maximum((~np.isnan(columns)).sum(axis=0), 1)
        means = np.nansum(columns, axis=0, dtype=float) / counts
        spread = np.sqrt(np.nansum((columns - means) ** 2, axis=0) / counts)
        varies = spread > _CONSTANT * np.abs(means)
        scales = np.divide(1.0, spread, out=np.zeros_like(spread), where=varies)
        self.means, self.scales = means.astype(columns.dtype), scales.astype(columns.dtype)

    def apply(self, columns: np.ndarray) -> np.ndarray:
        return np.nan_to_num((columns - self.means) * self.scales, copy=False)
