"""A penalised Fourier series, by fast transform.

scikit-fda's ``BasisSmoother`` solves a dense system instead, which is tens of times slower.
"""

import numpy as np
from scipy.fft import dct, idct


class FourierSmoother:
    """A penalised Fourier smoother.

    It minimises ``Σ (y - f)² + λ ∫f″²`` over a series of twice the curve's length. A ride does not
    end as it began, so the series is fitted to the curve followed by its mirror image, which leaves
    only cosines. Gaps are bridged by straight lines first.
    """

    def __init__(self, values: np.ndarray, observed: np.ndarray) -> None:
        positions = np.arange(len(values))
        bridged = np.interp(positions, positions[observed], values[observed])
        self._spectrum = dct(bridged, norm="ortho")
        self._roughness = (np.pi * positions / len(values)) ** 4
        self._share_observed = float(observed.mean())

    def fit(self, penalty: float) -> tuple[np.ndarray, float]:
        """Return the fitted values, and the trace of the hat matrix over the observed samples."""
        gains = 1 / (1 + penalty * self._roughness)
        return idct(self._spectrum * gains, norm="ortho"), float(gains.sum()) * self._share_observed
