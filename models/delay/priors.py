"""The priors on the standard deviations: weak ones, or those of Huebner and others (2014)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from models.common.sparse_curves import SparseCurves

PRIORS = ("weak", "paper")
VARIANCE_SCALE = 0.01  # of every inverse gamma

_PAPER_SHAPE, _WEAK_SHAPE = 2.0, 0.5


@dataclass(frozen=True)
class Prior:
    """The priors on a delay model's standard deviations.

    They are half-normal with the given scales, or with None the paper's inverse gamma.
    ``noise_shape`` is that of the inverse gamma on σ². Densities are of the log of a spread.
    """

    noise_shape: float = _PAPER_SHAPE
    level_scale: float | None = None
    delay_scale: float | None = None

    @classmethod
    def named(cls, name: str, curves: SparseCurves) -> Self:
        if name == "paper":
            return cls()
        return cls(_WEAK_SHAPE, max(float(curves.y.std()), 0.01), float(np.ptp(curves.x)) / 4)

    def of_levels(self, log_sd: np.ndarray) -> np.ndarray:
        return _log_density(log_sd, self.level_scale)

    def of_delays(self, log_sd: np.ndarray) -> np.ndarray:
        return _log_density(log_sd, self.delay_scale)


def _log_density(log_sd: np.ndarray, scale: float | None) -> np.ndarray:
    if scale is None:
        return -2 * _PAPER_SHAPE * log_sd - VARIANCE_SCALE * np.exp(-2 * log_sd)
    return log_sd - np.exp(2 * log_sd) / (2 * scale**2)
