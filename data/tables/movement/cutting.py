"""Cut continuous recordings into windows or cycles."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from data.errors import InputError
from data.tables.movement.study import FEWEST_SAMPLES
from data.tables.movement.trials import RawTrial, TimeSeries

_BREAK_STEPS = 10
_LONGEST_PERIOD = 2500
_RHYTHMIC = 0.25
_CYCLES_IN_A_WINDOW = 4
_PLAIN_WINDOW = 128


def period(values: np.ndarray, near: float | None = None) -> int | None:
    """Estimate the samples in a cycle from the autocorrelation, or None if there is no rhythm.

    It is the first peak that is nearly the highest, since multiples of the period peak too.
    """
    centred = values - values.mean()
    if not centred.any():
        return None
    match = np.fft.irfft(np.abs(np.fft.rfft(centred, 2 * len(values))) ** 2)
    match = match[: min(len(values) // 2, _LONGEST_PERIOD)] / np.vdot(centred, centred)
    lags = find_peaks(match, height=_RHYTHMIC, prominence=_RHYTHMIC)[0]
    lags = lags[lags >= FEWEST_SAMPLES]
    if near:
        lags = lags[(lags > 0.6 * near) & (lags < 1.6 * near)]
    return int(lags[match[lags] >= 0.7 * match[lags].max()][0]) if len(lags) else None


def usual_window(traces: list[RawTrial]) -> float | None:
    """Suggest a window of about four cycles, in the units of time.

    It is no more than half a usual recording.
    """
    runs = [run for trace in traces for run in _runs(trace)]
    if not runs:
        return None
    cycle = _usual_period(runs)
    samples = 2 ** round(np.log2(_CYCLES_IN_A_WINDOW * cycle)) if cycle else _PLAIN_WINDOW
    samples = min(samples, np.median([len(first_channel(run).times) for run in runs]) // 2)
    return float(f"{max(samples, FEWEST_SAMPLES) * _step(runs):.3g}")


def cut(traces: list[RawTrial], into: str, window: float | None) -> list[RawTrial]:
    """Cut recordings into back-to-back pieces, none of which spans a break."""
    runs = [run for trace in traces for run in _runs(trace)]
    if not runs:
        raise InputError(f"no recording in it runs for {FEWEST_SAMPLES} samples without a break")
    step = _step(runs)
    if into == "cycles":
        usual = _usual_period(runs)
        pieces = [(run, span) for run in runs for span in _cycles(run, usual)] if usual else []
        if not pieces:
            raise InputError("no cycles were found in its first channel; cut it into windows")
    else:
        if not (window and window >= (FEWEST_SAMPLES - 0.5) * step):
            raise InputError(f"a window must be at least {FEWEST_SAMPLES * step:g} long")
        pieces = [(run, span) for run in runs for span in _windows(run, window, step)]
        if not pieces:
            raise InputError(f"no recording in it is as long as a window of {window:g}")
    return [_piece(run, *span) for run, span in pieces]


def _windows(run: RawTrial, window: float, step: float) -> Iterator[tuple[float, float]]:
    first, last = first_channel(run).times[[0, -1]]
    for number in range(int((last - first + 1.5 * step) / window)):
        start = first + number * window - step / 2
        yield start, start + window


def _cycles(run: RawTrial, usual: float) -> Iterator[tuple[float, float]]:
    """Yield the spans from each main peak of the first channel to the next.

    A span that takes much longer than one period is left out.
    """
    times, values, _ = first_channel(run)
    length = period(values, near=usual) or usual
    smooth = gaussian_filter1d(values, length / 12)
    peaks = find_peaks(smooth, distance=0.7 * length, prominence=smooth.std() / 2)[0]
    for start, end in pairwise(peaks):
        if end - start < 1.4 * length:
            yield times[start], np.nextafter(times[end], np.inf)


def _runs(trace: RawTrial) -> list[RawTrial]:
    times = first_channel(trace).times
    if len(times) < FEWEST_SAMPLES:
        return []
    steps = np.diff(times)
    parts = np.split(times, np.flatnonzero(steps > _BREAK_STEPS * np.median(steps)) + 1)
    spans = [
        (part[0], np.nextafter(part[-1], np.inf)) for part in parts if len(part) >= FEWEST_SAMPLES
    ]
    return [replace(_piece(trace, *span), trial=trace.trial) for span in spans]


def _piece(trace: RawTrial, start: float, end: float) -> RawTrial:
    signals = {}
    for channel, signal in trace.signals.items():
        first, last = np.searchsorted(signal.times, [start, end])
        if last > first:
            signals[channel] = TimeSeries(signal.times[first:last], signal.values[first:last])
    began = min((signal.times[0] for signal in signals.values()), default=start)
    return RawTrial(trace.subject, trace.label, f"{trace.trial} at {began:.10g}", signals)


def first_channel(trace: RawTrial) -> TimeSeries:
    return next(iter(trace.signals.values()))


def _step(runs: list[RawTrial]) -> float:
    return float(np.median(np.concatenate([np.diff(first_channel(run).times) for run in runs])))


def _usual_period(runs: list[RawTrial]) -> float | None:
    found = [lag for run in runs if (lag := period(first_channel(run).values))]
    return float(np.median(found)) if found else None
