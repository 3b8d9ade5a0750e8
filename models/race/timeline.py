"""Laps on the race clock: where each runner was at a given hour, and how their hours were spent."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from models.race.laps import REST, RUN, Laps, weighted_mean


def at_hours(laps: Laps, totals: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """Interpolate (runners, steps) running totals at given hours.

    They are read off between the passages, and are constant after the last. ``hours`` is (times,)
    or (runners, times), and so is the answer for each runner.
    """
    clock = np.fmax.accumulate(np.pad(laps.hours, ((0, 0), (1, 0))), axis=1)
    values = np.fmax.accumulate(np.pad(totals, ((0, 0), (1, 0))), axis=1)
    wanted = np.broadcast_to(hours, (len(laps), np.shape(hours)[-1]))
    wanted = np.clip(wanted, 0, clock[:, -1:])
    # Setting the runners' clocks end to end makes it a single interpolation.
    offsets = np.arange(len(laps))[:, None] * (clock.max() + 1)
    return np.asarray(np.interp(wanted + offsets, (clock + offsets).ravel(), values.ravel()))


def step_hours(laps: Laps) -> np.ndarray:
    return np.diff(laps.hours, axis=1, prepend=0)


def periods(laps: Laps) -> np.ndarray:
    """Return the edges, in hours, of 8 to 48 periods of a round length that cover the race."""
    end = laps.course.limit_h or float(np.quantile(laps.final_hours, 0.99))
    lengths = (1 / 60, 1 / 12, 1 / 6, 0.25, 0.5, 1, 2, 3, 6, 12, 24)
    fitting = [length for length in lengths if end / length <= (48 if length >= 1 else 16)]
    length = fitting[0] if fitting else end / 48
    if laps.course.by_hour:
        length = max(length, float(laps.course.lengths.min()))
    return np.append(np.arange(0, end - length / 4, length), end)


@dataclass(frozen=True)
class TimeBudget:
    """How each runner spent each period of the race, as (runners, periods) arrays.

    They hold the hours and km of running and of rests, and the hours after stopping. A wait for the
    next lap's start is a rest. The lap cut off by the final signal is not a stop.
    """

    running_h: np.ndarray
    running_km: np.ndarray
    resting_h: np.ndarray
    resting_km: np.ndarray
    stopped_h: np.ndarray

    @classmethod
    def of(cls, laps: Laps, edges: np.ndarray) -> Self:
        def spent(each_step: np.ndarray) -> np.ndarray:
            return np.diff(at_hours(laps, np.nancumsum(each_step, axis=1), edges), axis=1)

        hours, km = step_hours(laps), np.diff(laps.km, axis=1, prepend=0)
        running = laps.status == RUN
        moving = running * hours
        if laps.course.interval_h:
            moving = np.fmin(moving, km / laps.running_speed) * running
        after = np.diff(np.maximum(edges, laps.final_hours[:, None]), axis=1)
        rest_km = spent(km * (laps.status == REST))
        return cls(spent(moving), spent(km * running), spent(hours - moving), rest_km, after)

    @property
    def km(self) -> np.ndarray:
        return np.asarray(self.running_km + self.resting_km)

    @property
    def speed(self) -> np.ndarray:
        return _ratio(self.running_km, self.running_h)

    def mean(self, weights: np.ndarray) -> Self:
        """Return the average runner of a group, as a single row."""
        shares = weights[None] / weights.sum()
        return type(self)(*(shares @ array for array in vars(self).values()))

    def km_behind(self, other: Self) -> np.ndarray:
        """Split the km that one runner lost to another into speed, rests and stopping.

        The shape is (3, periods).
        """
        speed = np.nan_to_num(np.where(other.running_h > 0, other.speed, self.speed))
        slower = speed * self.running_h - self.running_km
        rests = speed * (self.resting_h - other.resting_h) - (self.resting_km - other.resting_km)
        return np.vstack([slower, rests, speed * (self.stopped_h - other.stopped_h)])


@dataclass(frozen=True)
class Trajectory:
    """A group's course through the race: its running speed, and the shares racing and resting.

    The share resting is of those still in the race.
    """

    speed: np.ndarray
    racing: np.ndarray
    resting: np.ndarray

    @classmethod
    def by_step(cls, laps: Laps) -> Self:
        racing = (laps.status == RUN) | (laps.status == REST)
        resting = _ratio((laps.status == REST).sum(axis=0), racing.sum(axis=0))
        return cls(weighted_mean(laps.running_speed), racing.mean(axis=0), resting)

    @classmethod
    def by_hour(cls, laps: Laps, edges: np.ndarray) -> Self:
        group = TimeBudget.of(laps, edges).mean(np.ones(len(laps)))
        out = laps.quit if laps.course.limit_h else np.ones(len(laps), bool)
        gone = out[:, None] & (laps.final_hours[:, None] < middles(edges))
        resting = _ratio(group.resting_h, group.resting_h + group.running_h)
        return cls(group.speed[0], 1 - gone.mean(axis=0), resting[0])


def middles(edges: np.ndarray) -> np.ndarray:
    return np.asarray((edges[1:] + edges[:-1]) / 2)


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return np.asarray(top / np.where(bottom > 1e-9, bottom, np.nan))
