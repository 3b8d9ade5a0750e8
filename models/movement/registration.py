"""Line curves up in time with a template, so that their shapes are compared like with like.

scikit-fda's elastic registration is hundreds of times slower, and its shift cannot warp.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d

_WARP_TERMS = 4
_WARP_PENALTY = 0.02
_STEPS = 5
_TEMPLATE_CURVES = 300
_PHASE_GAIN = 0.15  # the share of all variance that rolling must explain


class Registration:
    """Least-squares registration by a smooth warp ``h(t) = t + Σ a_k sin(kπt)``.

    All of a curve's channels share its warp. Where curves start anywhere in the cycle (``rolls``),
    each is first rolled to its best match. The template comes from the training curves alone,
    and is standardised, as (channels, samples).
    """

    def __init__(self, curves: np.ndarray) -> None:
        curves = curves[:: -(-len(curves) // _TEMPLATE_CURVES)]
        spread = curves.std(axis=2).mean(axis=0)[:, None]
        self.scales = np.divide(1, spread, out=np.zeros_like(spread), where=spread > 0)
        shapes = rolled = _shapes(curves, self.scales)
        for _ in range(3):
            rolled = _rolled(shapes, _best_rolls(shapes, rolled.mean(axis=0)))
        gain = shapes.var(axis=0).mean() - rolled.var(axis=0).mean()
        self.rolls = bool(gain > _PHASE_GAIN * shapes.var())
        shapes = rolled if self.rolls else shapes
        self.template = _at(shapes, _warps(shapes, shapes.mean(axis=0))).mean(axis=0)

    def apply(self, curves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Register curves, and return them with how late each runs.

        The lateness is ``h(t) - t``, of shape (rows, samples).
        """
        if self.rolls:
            curves = _rolled(curves, _best_rolls(_shapes(curves, self.scales), self.template))
        warps = _warps(_shapes(curves, self.scales), self.template)
        return _at(curves, warps), warps - np.linspace(0, 1, curves.shape[2])


def _shapes(curves: np.ndarray, scales: np.ndarray) -> np.ndarray:
    smooth = gaussian_filter1d(curves, curves.shape[2] / 100, axis=2, mode="nearest")
    return (smooth - smooth.mean(axis=2, keepdims=True)) * scales


def _best_rolls(shapes: np.ndarray, template: np.ndarray) -> np.ndarray:
    matches = (np.fft.rfft(shapes) * np.fft.rfft(template).conj()).sum(axis=1)
    return np.fft.irfft(matches, shapes.shape[2]).argmax(axis=1)


def _rolled(curves: np.ndarray, rolls: np.ndarray) -> np.ndarray:
    samples = curves.shape[2]
    return np.take_along_axis(curves, (rolls[:, None, None] + np.arange(samples)) % samples, axis=2)


def _warps(shapes: np.ndarray, template: np.ndarray) -> np.ndarray:
    """Find the warp that best matches each curve to the template.

    The Gauss-Newton steps use the template's slope, so that one matrix serves every curve.
    """
    times, terms = np.linspace(0, 1, shapes.shape[2]), np.arange(1, _WARP_TERMS + 1)
    sines = np.sin(np.pi * terms[:, None] * times)
    slopes = (sines[:, None] * np.gradient(template, times, axis=1)).reshape(_WARP_TERMS, -1)
    normal = slopes @ slopes.T
    ridge = _WARP_PENALTY * np.trace(normal) / _WARP_TERMS * terms**2 + 1e-12
    step = np.linalg.inv(normal + np.diag(ridge))
    bends = np.zeros((len(shapes), _WARP_TERMS))
    for _ in range(_STEPS):
        misses = (template - _at(shapes, times + bends @ sines)).reshape(len(shapes), -1)
        bends += (misses @ slopes.T - bends * ridge) @ step
        steepest = np.pi * np.abs(bends) @ terms
        bends /= np.maximum(steepest / 0.9, 1)[:, None]  # time must not run backwards
    return times + bends @ sines


def _at(curves: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Evaluate each curve at its own (rows, samples) times from 0 to 1, by linear interpolation."""
    rows, channels, samples = curves.shape
    positions = times[:, None] * (samples - 1)
    before = positions.astype(int).clip(0, samples - 2)
    index = before + samples * np.arange(rows * channels).reshape(rows, channels, 1)
    left, right = curves.take(index), curves.take(index + 1)
    return left + (positions - before) * (right - left)
