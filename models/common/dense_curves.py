"""Curves that share one grid, which the ordinal model and the movement classifiers take."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline
from sklearn.utils import check_array

from models.common.fdata import Curves, Domain, from_fdata, is_fdata

_MOST_UPSAMPLING = 4
_GRID_TOLERANCE = 0.01  # of a step: points that were rounded still count as evenly spaced


@dataclass(frozen=True)
class Sampling:
    """The grid and domain of a fit's curves, and the even grid on which the models see them.

    Curves on any other grid are joined by straight lines, and read off at ``n_samples`` even
    points from one end of the domain to the other. An array's domain is [0, 1].
    """

    n_channels: int
    points: np.ndarray
    domain: Domain
    n_samples: int

    @classmethod
    def learn(cls, X: Curves) -> tuple[Self, np.ndarray]:
        """Return the sampling of ``X``, and its curves as (rows, channels, n_samples)."""
        values, points, domain = _checked(X)
        size = len(points)
        if not _is_even(points, domain, size):  # the finest step is kept, within reason
            size = min(round(np.ptp(domain) / np.diff(points).min()) + 1, _MOST_UPSAMPLING * size)
        sampling = cls(values.shape[1], points, domain, size)
        return sampling, sampling._resampled(values, points)

    def curves(self, X: Curves) -> np.ndarray:
        """Return new curves as (rows, channels, n_samples). An array lies on the fit's grid."""
        values, points, domain = _checked(X)
        expected = self.n_channels, len(points if is_fdata(X) else self.points)
        if (shape := values.shape[1:]) != expected:
            raise ValueError(f"X has (channels, samples) {shape}, but the fit had {expected}")
        if is_fdata(X) and not np.allclose(domain, self.domain, 0, 1e-6 * self.length):
            raise ValueError(f"X has the domain {domain}, but the fit had {self.domain}")
        return self._resampled(values, points if is_fdata(X) else self.points)

    @property
    def length(self) -> float:
        return self.domain[1] - self.domain[0]

    def fractions(self, times: ArrayLike) -> np.ndarray:
        """Convert times in the domain to the fractions of it that the bases take."""
        times, (low, high) = np.atleast_1d(np.asarray(times, dtype=float)), self.domain
        if not ((times >= low) & (times <= high)).all():
            raise ValueError(f"times must lie between {low:g} and {high:g}")
        return (times - low) / self.length

    def _resampled(self, values: np.ndarray, points: np.ndarray) -> np.ndarray:
        if _is_even(points, self.domain, self.n_samples):
            return values
        (low, high), widest = self.domain, (1 + _GRID_TOLERANCE) * np.diff(points).max()
        if max(points[0] - low, high - points[-1]) > widest:
            raise ValueError(f"X's grid stops more than a step short of its domain {self.domain}")
        lines = make_interp_spline(points, values, k=1, axis=2)
        return lines(np.linspace(low, high, self.n_samples))


def _checked(X: Curves) -> tuple[np.ndarray, np.ndarray, Domain]:
    """Return finite (rows, channels, points) values, their grid and their domain."""
    values, points, domain = from_fdata(X) if is_fdata(X) else (X, None, (0.0, 1.0))
    values = check_array(values, dtype=float, allow_nd=True, input_name="X")
    if values.ndim > 3 or values.size == 0:
        raise ValueError(f"X must be (rows, channels, samples) and not empty; it is {values.shape}")
    points = np.linspace(0, 1, values.shape[-1]) if points is None else points
    return values.reshape(len(values), -1, len(points)), points, domain


def _is_even(points: np.ndarray, domain: Domain, size: int) -> bool:
    slack = _GRID_TOLERANCE * (domain[1] - domain[0]) / size
    return len(points) == size and np.abs(points - np.linspace(*domain, size)).max() <= slack
