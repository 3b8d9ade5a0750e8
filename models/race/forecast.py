"""Forecast a runner's result from their laps so far and the other runners' whole races."""

from dataclasses import dataclass

import numpy as np

from models.race.laps import REST, Laps, weighted_mean
from models.race.logit import Logit
from models.race.timeline import at_hours, step_hours

_CUT_OFFS = (1.0, 0.85, 0.925, 1.075, 1.15)  # as multiples of the hour; each adds training rows
_ONE_OUT_UP_TO = 300
_FOLDS = 10
_LEVELS = (0.5, 0.1, 0.9)
_STILL_KMH = 0.05


@dataclass(frozen=True)
class Forecast:
    """A forecast of each runner's result, with 80 % limits.

    The result is the final km, or the finishing hours of a fixed distance. ``held_pace`` is the
    naive answer. All are NaN for a runner who has finished, or who has not passed the first mark of
    a fixed distance.
    """

    expected: np.ndarray
    low: np.ndarray
    high: np.ndarray
    held_pace: np.ndarray
    quit_risk: np.ndarray


class _RaceState:
    """The state of each runner's race, as it was known at an hour.

    ``km`` and ``hours`` are at their last passage.
    """

    def __init__(self, laps: Laps, hour: float, factor: float = 1.0) -> None:
        if laps.course.by_hour:
            hour = float(laps.course.marks[laps.course.marks <= hour].max(initial=0) or hour)
        known = laps.until(hour)
        km, hours = known.final_km, known.final_hours
        self.laps, self.hour, self.km, self.hours = laps, hour, km, hours
        # A split can take longer than the recent stretch, so a fixed distance ends it at a passage.
        now = np.full(len(km), hour) if laps.course.limit_h else np.maximum(hours, 1e-6)
        overall = km / now
        recent = (km - at_hours(known, known.km, now[:, None] * 5 / 6)[:, 0]) / (now / 6)
        usual = np.nan_to_num(weighted_mean(step_hours(known), axis=1))
        gone = 1 - np.exp(-np.maximum(hour - hours - 1.5 * usual, 0))
        here = 1 - gone
        speeds = [here, here * overall, here * recent, gone, here * (factor - 1)]
        resting = np.nansum(step_hours(known) * (known.status == REST), axis=1) / hour
        fade = recent / np.maximum(overall, 1e-6) - 1
        signs = [np.ones(len(km)), 4 * gone, 4 * fade * here, 4 * resting]
        self.speeds, self.quit_terms = np.column_stack(speeds), np.column_stack(signs)

    @property
    def open(self) -> np.ndarray:
        if self.laps.course.limit_h:
            return np.ones(len(self.km), bool)
        return np.asarray((self.km > 0) & (self.km < self.laps.course.marks[-1]))

    @property
    def speed_to_come(self) -> np.ndarray:
        """The mean speed over the rest of the race, which the forecast learns.

        It is NaN where there is none.
        """
        laps = self.laps
        if laps.course.limit_h:
            return np.asarray((laps.final_km - self.km) / (laps.course.limit_h - self.hour))
        hours = np.where(self.open & ~laps.quit, laps.final_hours - self.hours, np.nan)
        return np.asarray((laps.final_km - self.km) / np.maximum(hours, 1e-6))

    def outcome(self, speed: np.ndarray) -> np.ndarray:
        course = self.laps.course
        if course.limit_h:
            hours_left = course.limit_h - self.hour
            return np.asarray(self.km + (speed > _STILL_KMH) * speed * hours_left)
        hours = self.hours + (course.marks[-1] - self.km) / np.maximum(speed, 0.5)
        return np.where(self.open, np.maximum(hours, self.hour), np.nan)


class Forecaster:
    """Forecasts the results of a race from a given hour.

    It fits quantile regressions of the speed to come on the speed so far, the speed lately, and the
    time out of sight. Quitting has a logit of its own. Raises ``ValueError`` if too few are racing
    at that hour.
    """

    def __init__(self, laps: Laps, hour: float) -> None:
        end = laps.course.limit_h or np.inf
        if not 0 < hour < end:
            raise ValueError("the hour must lie within the race")
        factors = [f for f in _CUT_OFFS if f == 1 or hour * f < (hour + end) / 2]
        states = [_RaceState(laps, hour * factor, factor) for factor in factors]
        self._now = states[0]
        self._design = np.stack([state.speeds for state in states], axis=1)
        self._target = np.column_stack([state.speed_to_come for state in states])
        if np.isfinite(self._target[:, 0]).sum() < 5:
            raise ValueError("fewer than five runners are under way at that hour")

    def predict(self, others: Laps) -> Forecast:
        """Forecast for runners from outside the field. Their laps after the hour are ignored."""
        state = _RaceState(others, self._now.hour)
        speeds, risk = self._coefficients(np.ones(len(self._target), bool))
        return _outlook(state, state.speeds @ speeds, state.quit_terms @ risk)

    def held_out(self, seed: int = 0) -> Forecast:
        """Forecast for the field itself, leaving out each runner in turn.

        A large field is left out a tenth at a time.
        """
        runners = len(self._target)
        folds = np.random.default_rng(seed).permutation(runners)
        folds %= runners if runners <= _ONE_OUT_UP_TO else _FOLDS
        speeds, risk = np.empty((runners, len(_LEVELS))), np.empty(runners)
        for fold in np.unique(folds):
            out = folds == fold
            for_speed, for_risk = self._coefficients(~out)
            speeds[out] = self._now.speeds[out] @ for_speed
            risk[out] = self._now.quit_terms[out] @ for_risk
        return _outlook(self._now, speeds, risk)

    def _coefficients(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        usable = np.isfinite(self._target) & rows[:, None]
        speeds = _quantile_fits(self._design[usable], self._target[usable])
        rows = rows & self._now.open
        quit = self._now.laps.quit[rows]
        counts = np.array([[~quit, quit]], float)
        logit = Logit(self._now.quit_terms[rows], ridge=0.5)
        risk = logit.improve(logit.start(counts), counts, steps=25)[0, 0]
        return speeds, risk if quit.any() else np.array([-700.0, 0, 0, 0])


def _outlook(state: _RaceState, speeds: np.ndarray, risk: np.ndarray) -> Forecast:
    expected, *limits = (state.outcome(speed) for speed in speeds.T)
    low, high = np.min([expected, *limits], axis=0), np.max([expected, *limits], axis=0)
    elapsed = state.hour if state.laps.course.limit_h else np.maximum(state.hours, 1e-6)
    held = state.outcome(state.km / elapsed)
    chance = np.where(state.open, (1 + np.tanh(risk / 2)) / 2, np.nan)
    return Forecast(expected, low, high, held, chance)


def _quantile_fits(design: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Fit quantile regressions, and return their coefficients as (terms, levels).

    The method is iteratively reweighted least squares, with a slight ridge.
    """
    levels = np.array(_LEVELS)[:, None]
    ridge = 0.1 * np.eye(design.shape[1])
    products = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)
    weights = np.ones((len(levels), len(target)))
    for _ in range(40):
        gram = (weights @ products).reshape(len(levels), *ridge.shape) + ridge
        fitted = np.linalg.solve(gram, ((weights * target) @ design)[:, :, None])[:, :, 0]
        residuals = target - fitted @ design.T
        weights = np.where(residuals > 0, levels, 1 - levels) / np.maximum(np.abs(residuals), 0.02)
    return np.asarray(fitted.T)
