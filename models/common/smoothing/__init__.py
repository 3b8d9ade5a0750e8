"""Smooth a long, evenly sampled curve with a penalty on its second derivative.

Such a smoother passes a wave of frequency ω with the gain ``1 / (1 + λω⁴)``. So in either basis λ
is set by a *period* ``2π λ^¼``: swings of that many samples are halved, and quicker ones flattened.
"""

from dataclasses import dataclass

import numpy as np

from models.common.smoothing.fourier import FourierSmoother
from models.common.smoothing.splines import SplineSmoother

SMOOTHERS: dict[str, type[SplineSmoother | FourierSmoother]] = {
    "bspline": SplineSmoother,
    "fourier": FourierSmoother,
}
FEWEST_SAMPLES = 10

_COARSE_PERIODS = 10 * 2.0 ** np.arange(9)
_FINE_STEPS = 2.0 ** np.array([-0.5, -0.25, 0.25, 0.5])


@dataclass(frozen=True)
class SmoothCurve:
    """A smoothed curve, with the period and degrees of freedom of its smoother."""

    values: np.ndarray
    period: float
    degrees_of_freedom: float


def smooth_curve(
    values: np.ndarray, basis: str = "bspline", period: float | None = None, gamma: float = 1.0
) -> SmoothCurve:
    """Smooth ``values``; NaN stays NaN. Without a ``period``, choose the one that minimises

        GCV = RSS / (n - γ · degrees of freedom)².

    Plain GCV (γ = 1) takes errors to be independent, and follows the noise when they are not. Set
    ``gamma`` to the number of samples over which they stay alike.
    """
    values = np.asarray(values, dtype=float)
    observed = ~np.isnan(values)
    count = int(observed.sum())
    if count < FEWEST_SAMPLES:
        raise ValueError(f"smoothing needs at least {FEWEST_SAMPLES} values, not {count}")
    smoother = SMOOTHERS[basis](values, observed)

    def fit(period: float) -> SmoothCurve:
        fitted, freedom = smoother.fit((period / (2 * np.pi)) ** 4)
        return SmoothCurve(np.where(observed, fitted, np.nan), float(period), freedom)

    def gcv(curve: SmoothCurve) -> tuple[float, float]:
        spare = count - gamma * curve.degrees_of_freedom
        squares = float(np.sum((values - curve.values)[observed] ** 2))
        return (squares / spare**2 if spare > 0 else np.inf), -curve.period

    if period is not None:
        return fit(period)
    coarse = min(map(fit, _COARSE_PERIODS), key=gcv)
    return min([coarse, *map(fit, coarse.period * _FINE_STEPS)], key=gcv)
