"""Mend the times of records: isolated ones, and clocks that were set back."""

import numpy as np

from data.errors import InputError
from data.measures import DAY_S
from data.text import count

_STRAY_S = 366 * DAY_S
_MOST_STRAYS_TOGETHER = 3
_LEAST_SETBACK_S = 10
_MOST_SETBACKS = 100  # more than this is rows out of order, which sorting mends


def usable_times(
    times: np.ndarray, channels: dict[str, np.ndarray], warnings: list[str]
) -> np.ndarray:
    """Mend the records' times, with NaN for those that cannot be right."""
    finite = np.abs(times) < 1e12
    if not finite.any():
        raise InputError("it has no timed records")
    middle = np.quantile(times[finite], 0.5, method="lower")
    usable = np.abs(times - middle) < _STRAY_S
    usable[usable] = ~_isolated(times[usable])
    if not usable.all():
        warnings.append(f"Left out {count((~usable).sum(), 'record')} without a usable time.")

    mended = np.where(usable, times, np.nan)
    rows = np.flatnonzero(usable)
    setbacks = np.flatnonzero(np.diff(mended[rows]) < -_LEAST_SETBACK_S) + 1
    moved = 0
    for at in setbacks if len(setbacks) <= _MOST_SETBACKS else ():
        following = setbacks[setbacks > at]
        stretch = rows[at : following[0] if len(following) else None]
        if _overwrites(mended, channels, rows[:at], stretch):
            mended[rows[at:]] += mended[rows[:at]].max() + 1 - mended[rows[at]]
            moved += 1
    if moved:
        warnings.append(
            f"The clock goes back {count(moved, 'time')}. The later records were put after the "
            "earlier."
        )
    return mended


def _isolated(times: np.ndarray) -> np.ndarray:
    """Mark each record that is one of a very few lying more than a day from all the others."""
    ordered = np.sort(times)
    group_starts = ordered[np.flatnonzero(np.diff(ordered) > DAY_S) + 1]
    group = np.searchsorted(group_starts, times, side="right")
    sizes = np.bincount(group)
    return (sizes[group] <= _MOST_STRAYS_TOGETHER) & (sizes.max() > 3 * _MOST_STRAYS_TOGETHER)


def _overwrites(
    times: np.ndarray, channels: dict[str, np.ndarray], earlier: np.ndarray, later: np.ndarray
) -> bool:
    """Tell whether the later rows give other values for seconds that the earlier rows have.

    If they give the same values they are merely repeated, and merging them is right.
    """
    earlier = earlier[times[earlier] > times[later].min() - 1]
    _, first, second = np.intersect1d(
        times[earlier].round(), times[later].round(), return_indices=True
    )
    if len(first) < _LEAST_SETBACK_S:
        return False
    return any(
        (np.abs(values[earlier[first]] - values[later[second]]) > 0).mean() > 0.5
        for values in channels.values()
    )
