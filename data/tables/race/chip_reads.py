"""Find laps that a timing mat counted twice or missed."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from data.tables.race.race import ChipFlag

_IMPOSSIBLE = 2.0  # times the speed of both the runner's and the field's fast laps
_STEADY = 0.08  # how closely the laps around a missed read agree, and it with twice their time


def check_reads(
    runners: list[str], lap_s: np.ndarray, elapsed_s: np.ndarray, mend: str
) -> tuple[np.ndarray, np.ndarray, list[ChipFlag]]:
    """Flag misread laps in the (runners, laps) times, and mend those that ``mend`` asks for.

    ``mend`` is ``doubled`` for doubled reads, ``both`` for missed reads too, or ``none``.

    A lap of twice the usual time may also be a real stop, which is why that is mended only on
    request.
    """
    field_fast = np.nanquantile(lap_s[lap_s > 0], 0.1)
    flags: list[ChipFlag] = []
    rows = []
    for runner, laps, elapsed in zip(runners, lap_s, elapsed_s, strict=True):
        done = np.isfinite(elapsed)
        laps, elapsed = laps[done], elapsed[done]
        if (laps > 0).any():
            usual = float(np.median(laps[laps > 0]))
            doubled = laps < min(field_fast, usual) / _IMPOSSIBLE
            flags += [
                ChipFlag(runner, int(lap) + 1, "doubled", laps[lap], usual, mend != "none")
                for lap in np.flatnonzero(doubled)
            ]
            if mend != "none":
                laps, elapsed = _merged(laps, elapsed, doubled)
            missed = _missed(laps)
            flags += [
                ChipFlag(runner, lap + 1, "missed", laps[lap], around, mend == "both")
                for lap, around in missed.items()
            ]
            if mend == "both":
                at = list(missed)
                laps[at] /= 2
                laps, elapsed = (
                    np.insert(laps, at, laps[at]),
                    np.insert(elapsed, at, elapsed[at] - laps[at]),
                )
        rows.append((laps, elapsed))
    mended = np.full((2, len(rows), max(len(laps) for laps, _ in rows)), np.nan)
    for position, row in enumerate(rows):
        mended[:, position, : len(row[0])] = row
    return mended[0], mended[1], flags


def _merged(
    laps: np.ndarray, elapsed: np.ndarray, doubled: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Drop the second of each doubled read, adding its few seconds to the next lap."""
    laps = laps.copy()
    for lap in np.flatnonzero(doubled[:-1]):
        laps[lap + 1] += laps[lap]
    return laps[~doubled], elapsed[~doubled]


def _missed(laps: np.ndarray) -> dict[int, float]:
    """Find the laps twice as long as the two steady laps on each side, with those laps' time."""
    if len(laps) < 5:
        return {}
    windows = sliding_window_view(laps, 5)
    around = windows[:, [0, 1, 3, 4]]
    usual = np.maximum(around.mean(axis=1), 1e-9)
    steady = np.abs(around / usual[:, None] - 1).max(axis=1) < _STEADY
    twice = np.abs(windows[:, 2] / (2 * usual) - 1) < _STEADY
    return {int(lap) + 2: float(usual[lap]) for lap in np.flatnonzero(steady & twice)}
