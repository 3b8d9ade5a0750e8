"""The subjects' levels of rating, part of which an athlete's repeated tests share.

A subject's n ratings have covariance ``σ²I + ω²11ᵀ``, whose inverse is ``(I - w11ᵀ) / σ²`` with
``w = ω² / (σ² + nω²)``. An athlete's level adds one more term of rank one to that. So everything
follows from sums over each subject.
"""

import numpy as np
from scipy.sparse import csr_array


class SharedLevels:
    """The athlete to whom each subject belongs.

    ``labels`` are sorted, and ``owners`` index them.
    """

    def __init__(self, of_subjects: np.ndarray) -> None:
        self.labels, self.owners = np.unique(of_subjects, return_inverse=True)
        subjects = np.arange(len(self.owners))
        self._members = csr_array((np.ones(len(subjects)), (self.owners, subjects)))

    def sums(self, values: np.ndarray) -> np.ndarray:
        """Sum values for each athlete, along a last axis that runs over the subjects."""
        totals = self._members @ values.reshape(-1, values.shape[-1]).T
        return np.asarray(totals.T.reshape(*values.shape[:-1], -1))


def pooling_weights(sizes: np.ndarray, sigma: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """Return the weights ``w`` that turn sums of residuals into levels, as (chains, subjects)."""
    return 1 / (sizes + ((sigma / spread) ** 2)[:, None])


def athlete_weights(
    athletes: SharedLevels,
    sizes: np.ndarray,
    sigma: np.ndarray,
    own: np.ndarray,
    shared: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the weight of each subject's sum in their athlete's, and the ``w`` of each athlete."""
    weights = 1 - sizes * pooling_weights(sizes, sigma, own)
    return weights, pooling_weights(athletes.sums(weights * sizes), sigma, shared)


def draw_levels(
    pooled: np.ndarray, sums: np.ndarray, sigma: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Draw levels from their normal conditional, given their ``w`` and their sums of residuals."""
    return pooled * sums + sigma[:, None] * np.sqrt(pooled) * rng.standard_normal(sums.shape)
