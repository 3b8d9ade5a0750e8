"""Coggan's seven power zones."""

import numpy as np
from numpy.typing import ArrayLike

ZONES = np.arange(1, 8)
ZONE_STARTS_PERCENT = (0, 55, 75, 90, 105, 120, 150)
ZONE_NAMES = ("Recovery", "Endurance", "Tempo", "Threshold", "VO₂ max", "Anaerobic", "Sprint")


def zone_starts(ftp: float) -> np.ndarray:
    """The watts at which each zone starts."""
    return np.array(ZONE_STARTS_PERCENT) * ftp / 100


def zone_of(watts: ArrayLike, ftp: ArrayLike) -> np.ndarray:
    """The zone, from 1 to 7. A zone includes its lower bound."""
    percent = 100 * np.asarray(watts, dtype=float) / np.asarray(ftp, dtype=float)
    return np.searchsorted(ZONE_STARTS_PERCENT[1:], percent, side="right") + 1
