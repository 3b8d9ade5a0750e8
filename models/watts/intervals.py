"""Intervals for mean watts, from errors on rides that the estimating network did not see."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri
from sklearn.linear_model import PoissonRegressor

_MOST_MISSING = 0.2
_OVERLAP = 4


@dataclass(frozen=True)
class UnseenRide:
    """A ride as it was estimated when held out.

    For each block, it has the measured watts, their estimate, and which channels are absent.
    """

    measured: np.ndarray
    estimated: np.ndarray
    missing: np.ndarray


def interval(
    rides: list[UnseenRide], blocks: int, watts: np.ndarray, missing: np.ndarray, level: float
) -> np.ndarray:
    """Return (2, estimates) limits for estimates of the mean watts over ``blocks`` blocks.

    The size of an error depends on the watts and on which channels are absent, so errors are scaled
    by a log-linear fit on both, and the limits are quantiles of the scaled errors. If most rides
    are shorter than the stretch, the longest length that a third of them reach is used.
    """
    lengths = sorted(len(ride.measured) for ride in rides)
    blocks = min(blocks, lengths[len(lengths) * 2 // 3])
    stretches = [rows for ride in rides if len(rows := _stretches(ride, blocks))]
    if not stretches:
        return np.full((2, len(watts)), np.nan)
    means = np.concatenate(stretches)
    errors, typical_watts = means[:, 0] - means[:, 1], means[:, 1].mean() + 1

    def terms(watts: np.ndarray, absent: np.ndarray) -> np.ndarray:
        return np.column_stack([np.log(watts / typical_watts + 0.25), absent])

    known = terms(means[:, 1], means[:, 2:])
    sizes = (np.abs(errors) + 1e-9) / (np.abs(errors).mean() + 1e-9)
    # Rides, and not their overlapping stretches, measure how much evidence there is.
    scale = PoissonRegressor(alpha=1 / len(stretches)).fit(known, sizes).predict
    low, high = np.quantile(errors / scale(known), [(1 - level) / 2, (1 + level) / 2])
    margins = np.array([[min(low, 0)], [max(high, 0)]]) * scale(terms(watts, missing))
    return (watts + margins).clip(min=0)


def widened(
    watts: np.ndarray, limits: np.ndarray, variances: np.ndarray, level: float
) -> np.ndarray:
    """Widen limits to allow for one more error, which is independent and has these variances."""
    added = ndtri((1 + level) / 2) ** 2 * variances
    return (watts + np.array([[-1], [1]]) * np.sqrt((limits - watts) ** 2 + added)).clip(min=0)


def _stretches(ride: UnseenRide, blocks: int) -> np.ndarray:
    """Return a row of means for each overlapping stretch that has most of its power."""
    known = ~np.isnan(ride.measured)
    columns = np.column_stack([known, np.nan_to_num(ride.measured), ride.estimated, ride.missing])
    sums = np.cumsum(np.pad(columns * known[:, None], ((1, 0), (0, 0))), axis=0)
    starts = np.arange(0, len(known) - blocks + 1, max(blocks // _OVERLAP, 1))
    totals = sums[starts + blocks] - sums[starts]
    totals = totals[totals[:, 0] >= (1 - _MOST_MISSING) * blocks]
    return totals[:, 1:] / totals[:, :1]
