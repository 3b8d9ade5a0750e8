"""Put basis scores on a scale on which a solver is well conditioned."""

import numpy as np

_CONSTANT = 1e-9
_NO_VARIANCE = 1e-12


def channel_scales(scores: np.ndarray) -> np.ndarray:
    """For (rows, channels, size) scores, one over each channel's standard deviation.

    Scores are orthonormal, so this is the spread of the smoothed curves about their mean curve. A
    constant channel gets 0, which takes it out of the model.
    """
    spread = np.sqrt(scores.var(axis=0).sum(axis=1))
    varies = spread > _CONSTANT * np.abs(scores[0]).max(axis=1)
    return np.divide(1.0, spread, out=np.zeros_like(spread), where=varies)


def whitening(covariance: np.ndarray) -> np.ndarray:
    """W such that ``design @ W`` has uncorrelated columns of variance 1.

    Altitude and temperature hardly move within a window, which leaves the design ill-conditioned.
    Whitening cures that without changing the model, as a ridge would. Directions in which the
    design does not vary at all are dropped.
    """
    variances, directions = np.linalg.eigh(covariance)
    kept = variances > _NO_VARIANCE * variances.max(initial=0)
    return directions[:, kept] / np.sqrt(variances[kept])
