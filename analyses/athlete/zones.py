"""The power zones that an FTP sets, which are Coggan's seven."""

import numpy as np
from numpy.typing import ArrayLike

from data.sessions.sports import FTP

ZONE_NAMES = tuple(FTP.zones)
ZONES = np.arange(1, len(ZONE_NAMES) + 1)
ZONE_STARTS_PERCENT = tuple(FTP.zones.values())


def zone_starts(ftp: float) -> np.ndarray:
    """The watts at which each zone starts."""
    return np.array(ZONE_STARTS_PERCENT) * ftp / 100


def zone_of(watts: ArrayLike, ftp: ArrayLike) -> np.ndarray:
    """Find the zone of some watts, from 1 to 7. A zone includes its lower bound."""
    percent = 100 * np.asarray(watts, dtype=float) / np.asarray(ftp, dtype=float)
    return np.searchsorted(ZONE_STARTS_PERCENT[1:], percent, side="right") + 1
