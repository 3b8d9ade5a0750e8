"""An ensemble that estimates a ride's watts, block by block, from its other channels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.utils.validation import check_is_fitted

from models.common.design import Standardiser
from models.common.validation import assign_folds
from models.watts.features import BLOCK_S, CHANNEL_COLUMNS, block_means
from models.watts.intervals import UnseenRide, interval, widened
from models.watts.network import Network

_MEMBERS = 3
_TREES, _TREE_WEIGHT = 50, 0.3
_LEAST_NOISE, _MOST_NOISE = 0.1, 0.3
_MOST_TREE_ROWS = 14_000
_MOST_SCALING_ROWS = 50_000
_LARGEST_INPUT = 5.0
_DATE_KERNELS = 8
_FEWEST_RIDES_PER_KERNEL = 5
_RIDES_FOR_THE_SEASON = 6


@dataclass(frozen=True)
class RideInputs:
    """One ride, as the estimator of watts takes it.

    ``features`` come from ``ride_features``. ``day`` counts from any origin; NaN if undated.
    """

    features: np.ndarray
    n_seconds: int
    day: float = np.nan


class WattsEstimator(BaseEstimator):
    """Estimates a ride's power from its other channels.

    It averages three members, each a network blended with boosted trees. Each member leaves out a
    third of the rides. Its errors on those give the intervals, so they allow for all that differs
    from ride to ride, such as wind, drafting and the day's heart rate. The date is an input too,
    which lets the estimate follow changes of fitness and of bike.

    Outside the dates that it learned from, it has to assume the nearest date's form. The intervals
    are then wider: by the error of a whole ride, since that form rests on a few rides, and by a
    random walk at the rate at which form moved between those dates.
    """

    def __init__(self, *, random_state: int = 0) -> None:
        self.random_state = random_state

    def fit(self, rides: Sequence[RideInputs], power: Sequence[np.ndarray]) -> Self:
        """Learn from rides that have a power meter.

        ``power`` has each ride's watts for every second, with NaN where it is unknown.
        """
        pairs = [
            (r, block_means(p)) for r, p in zip(rides, power, strict=True) if not np.isnan(p).all()
        ]
        if len(pairs) < _MEMBERS:
            raise ValueError(f"at least {_MEMBERS} rides with power are needed, not {len(pairs)}")
        rides, blocks = [ride for ride, _ in pairs], [watts for _, watts in pairs]
        rng = np.random.default_rng(self.random_state)
        ride_of_row = np.repeat(np.arange(len(rides)), [len(watts) for watts in blocks])
        every = -(-len(ride_of_row) // _MOST_SCALING_ROWS)
        sample = np.concatenate([ride.features[::every] for ride in rides])
        self._standardiser = Standardiser(sample)
        days = np.array([ride.day for ride in rides if not np.isnan(ride.day)])
        kernels = min(_DATE_KERNELS, len(days) // _FEWEST_RIDES_PER_KERNEL)
        shares = np.linspace(0, 1, kernels)
        self._dates = np.unique(np.quantile(days, shares)) if kernels > 1 else days[:0]

        inputs = np.concatenate([self._inputs(ride) for ride in rides])
        measured = np.concatenate(blocks)
        self.mean_, self.sd_ = float(np.nanmean(measured)), float(np.nanstd(measured)) or 1.0
        targets = ((measured - self.mean_) / self.sd_).astype(np.float32)
        known = ~np.isnan(targets)

        folds = assign_folds(ride_of_row, _MEMBERS, self.random_state)
        unseen = np.empty(len(targets))
        noise = min(max(len(rides) ** -0.5, _LEAST_NOISE), _MOST_NOISE)  # fewer rides need more
        self._members = []
        for held in folds == np.arange(_MEMBERS)[:, None]:
            rows = np.flatnonzero(known & ~held)
            self._members.append(_Member(inputs, targets, rows, noise, rng))
            unseen[held] = self._watts(self._members[-1].predict(inputs[held]))
        parts = np.split(unseen, np.cumsum([len(watts) for watts in blocks])[:-1])
        self._unseen = [
            UnseenRide(watts, part, _missing(ride))
            for ride, watts, part in zip(rides, blocks, parts, strict=True)
        ]
        self._span = (days.min(), days.max()) if len(days) else (np.nan, np.nan)
        offsets = [np.nanmean(ride.measured - ride.estimated) for ride in self._unseen]
        self._ride_variance = float(np.mean(np.square(offsets)))
        self._daily_variance = self._form_variance(rides)
        return self

    def days_outside(self, ride: RideInputs) -> float:
        """Count the days by which a ride follows the last ride learned from, or precedes the first.

        It is 0 for an undated ride.
        """
        first, last = self._span
        return float(np.nanmax([0, ride.day - last, first - ride.day]))

    def predict(self, ride: RideInputs) -> np.ndarray:
        """Estimate the watts for every second of a ride."""
        check_is_fitted(self)
        inputs = self._inputs(ride)
        blended = np.mean([member.predict(inputs) for member in self._members], axis=0)
        return np.repeat(self._watts(blended), BLOCK_S)[: ride.n_seconds]

    def predict_means(
        self, stretches: Sequence[tuple[RideInputs, np.ndarray]], length_s: int, level: float = 0.8
    ) -> np.ndarray:
        """Estimate the mean watts over stretches of rides, with limits.

        ``stretches`` pairs a ride with the first second of each. The rows returned are the means,
        the lower and the upper limits.
        """
        watts, missing, days = [], [], []
        for ride, starts in stretches:
            seconds = starts[:, None] + np.arange(length_s)
            watts.append(self.predict(ride)[seconds].mean(axis=1))
            missing.append(_missing(ride)[seconds // BLOCK_S].mean(axis=1))
            days.append(np.full(len(starts), self.days_outside(ride)))
        means, blocks = np.concatenate(watts), max(length_s // BLOCK_S, 1)
        limits = interval(self._unseen, blocks, means, np.concatenate(missing), level)
        outside = np.concatenate(days)
        variances = self._ride_variance * (outside > 0) + self._daily_variance * outside
        return np.vstack([means, widened(means, limits, variances, level)])

    def _form_variance(self, rides: Sequence[RideInputs]) -> float:
        """Estimate the variance that a day adds to form.

        The same rides are estimated at each date, and compared.
        """
        if len(self._dates) < 2:
            return 0.0
        some = rides[:: -(-len(rides) // _RIDES_FOR_THE_SEASON)]
        form = [
            np.mean([self.predict(replace(ride, day=day)).mean() for ride in some])
            for day in self._dates
        ]
        # A random walk's variance about its own mean is a sixth of what it gains from end to end.
        return float(6 * np.var(form) / np.ptp(self._dates))

    def _inputs(self, ride: RideInputs) -> np.ndarray:
        standard = self._standardiser.apply(ride.features).clip(-_LARGEST_INPUT, _LARGEST_INPUT)
        # Before the first ride and after the last, the nearest date's form is assumed.
        season = np.zeros(len(self._dates))
        if len(season) and not np.isnan(ride.day):
            position = np.interp(ride.day, self._dates, np.arange(len(season)))
            season = np.exp(-((position - np.arange(len(season))) ** 2) / 2)
        seasons = np.tile(season, (len(standard), 1))
        return np.hstack([standard, _missing(ride), seasons], dtype=np.float32)

    def _watts(self, standardised: np.ndarray) -> np.ndarray:
        return (self.mean_ + self.sd_ * standardised.astype(float)).clip(min=0)


class _Member:
    """One member of the ensemble: a network and boosted trees, trained on the same rows."""

    def __init__(
        self,
        inputs: np.ndarray,
        targets: np.ndarray,
        rows: np.ndarray,
        noise: float,
        rng: np.random.Generator,
    ) -> None:
        self._network = Network(inputs.shape[1], rng)
        self._network.train(inputs, targets, rows, noise, rng)
        rows = rng.permutation(rows)[:_MOST_TREE_ROWS]
        self._trees = HistGradientBoostingRegressor(
            max_iter=_TREES,
            learning_rate=0.2,
            max_leaf_nodes=16,
            max_features=0.3,
            max_bins=31,
            min_samples_leaf=40,
            early_stopping=False,
            random_state=int(rng.integers(2**31)),
        ).fit(inputs[rows], targets[rows])

    def predict(self, inputs: np.ndarray) -> np.ndarray:
        network, trees = self._network.predict(inputs), self._trees.predict(inputs)
        return np.asarray((1 - _TREE_WEIGHT) * network + _TREE_WEIGHT * trees)


def _missing(ride: RideInputs) -> np.ndarray:
    return np.isnan(ride.features[:, CHANNEL_COLUMNS])
