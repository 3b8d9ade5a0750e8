"""Summaries of a sensor's window that do not depend on where in the step it begins."""

import numpy as np

KINDS = ("spectrum", "levels", "slopes", "autocorrelation", "skew")

_FLOOR = 1e-4  # of the mean power, so that the logarithm of a silent band is not mere rounding
_TINY = 1e-100


def phase_free(curves: np.ndarray) -> list[np.ndarray]:
    """Compute a curve of each of ``KINDS`` from (rows, samples) curves.

    The log spectrum (Hann taper) runs from 0 to half the sampling rate, and the autocorrelation to
    a lag of half the window. Both are blind to a curve being turned upside down or run backwards.
    The others are not: the sorted values, the sorted slopes, and the lagged skew
    ``E[x(t)² x(t + lag)] / σ³``, for lags of up to a quarter of the window each way.
    """
    samples = curves.shape[1]
    centred = curves - curves.mean(axis=1, keepdims=True)
    spread = centred.std(axis=1, keepdims=True)
    varies = spread > 1e-12 * np.abs(curves).max(axis=1, keepdims=True)
    standard = np.divide(centred, spread, out=np.zeros_like(centred), where=varies)

    power = np.abs(np.fft.rfft(centred * varies * np.hanning(samples + 2)[1:-1], 2 * samples)) ** 2
    transform = np.fft.rfft(standard, 2 * samples)
    autocorrelation = np.fft.irfft(np.abs(transform) ** 2) / samples
    skew = np.fft.irfft(np.fft.rfft(standard**2, 2 * samples).conj() * transform) / samples
    reach = samples // 4
    return [
        np.log(power + _FLOOR * power.mean(axis=1, keepdims=True) + _TINY),
        np.sort(curves),
        np.sort(np.diff(curves)),
        autocorrelation[:, : samples // 2 + 1],
        skew[:, np.arange(-reach, reach + 1)],
    ]
