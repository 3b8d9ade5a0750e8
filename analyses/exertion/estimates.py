"""What a fit says of one curve: its onset, the workload for a rating, and how these moved."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from analyses.exertion.result import Study
from data.exertion.step_tests import StepTest

if TYPE_CHECKING:
    from models.delay.posterior import Trajectories

_QUANTILES = (0.5, 0.05, 0.95)
# As shares of the range of workloads: how near the lightest stage counts as being at it.
_TOUCHING, _CROWDING = 0.02, 0.05
_SURE = 0.95


@dataclass(frozen=True)
class Interval:
    """A posterior median and its 90 % range. Infinite ends lie beyond what was tested."""

    middle: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: np.ndarray) -> "Interval":
        return cls(*np.quantile(draws, _QUANTILES, method="nearest").tolist())

    def times(self, factor: float) -> "Interval":
        return Interval(self.middle * factor, self.low * factor, self.high * factor)


@dataclass(frozen=True)
class Curve:
    """A test's curve, or the squad's. ``at_limit`` means it began too hard to show an onset."""

    draws: "Trajectories"
    maximum: float | None
    hardest: float
    at_limit: bool

    @property
    def onset(self) -> Interval:
        return Interval.of(self.draws.delays)

    @property
    def rises(self) -> bool:
        """Whether the ratings surely climb at all. If not, the onset means nothing."""
        ends = self.draws.ratings([0, self.hardest])
        return bool((ends[:, 1] > ends[:, 0]).mean() >= _SURE)

    @property
    def shows_onset(self) -> bool:
        return self.rises and not self.at_limit

    def band(self, fractions: np.ndarray) -> np.ndarray:
        """The expected rating and its 90 % limits: (3, fractions)."""
        return np.quantile(self.draws.ratings(fractions), _QUANTILES, axis=0)

    def fractions_at(self, rating: float) -> np.ndarray:
        fractions = self.draws.workloads(rating)
        return np.where(fractions > self.hardest, np.inf, fractions)

    def workload(self, rating: float) -> Interval:
        """As a fraction of the maximum."""
        return Interval.of(self.fractions_at(rating))


@dataclass(frozen=True)
class Change:
    """From one test to another: in the table's unit if ``absolute``, or else as a fraction."""

    size: Interval
    chance_of_rise: float
    absolute: bool

    @property
    def clear(self) -> bool:
        return not 1 - _SURE < self.chance_of_rise < _SURE


def squad_curve(study: Study, model: str) -> Curve:
    fit, (low, high) = study.models[model], study.limits
    at_limit = np.quantile(fit.draws_["c"], 0.05) < low + _TOUCHING * (high - low)
    return Curve(fit.trajectories(), study.typical_maximum, high, bool(at_limit))


def fitted_curve(study: Study, model: str, place: int) -> Curve:
    return _curve(study, study.models[model].trajectories(place), study.tests[place])


def new_curve(study: Study, model: str, test: StepTest) -> Curve:
    """A test that was not in the fit, scored against it."""
    return _curve(study, study.models[model].new_trajectories(test.fractions, test.ratings), test)


def onset_change(before: Curve, after: Curve) -> Change:
    return _change(before, after, before.draws.delays, after.draws.delays)


def workload_change(before: Curve, after: Curve, rating: float) -> Change | None:
    """None unless both tests surely pass through the rating."""
    first, second = before.fractions_at(rating), after.fractions_at(rating)
    reached = np.isfinite(first) & np.isfinite(second)
    return (
        _change(before, after, first[reached], second[reached]) if reached.mean() > _SURE else None
    )


def share_with_earlier_onset(study: Study, model: str, curve: Curve) -> float:
    """The expected share of the squad's tests whose onset comes before this one's."""
    fit = study.models[model]
    delays = (fit.trajectories(place).delays for place in range(len(study.tests)))
    return float(np.mean([(others < curve.draws.delays).mean() for others in delays]))


def _curve(study: Study, draws: "Trajectories", test: StepTest) -> Curve:
    low, high = study.limits
    at_limit = np.median(draws.delays) <= max(test.fractions[0], low + _CROWDING * (high - low))
    return Curve(draws, test.maximum, high, bool(at_limit))


def _change(before: Curve, after: Curve, first: np.ndarray, second: np.ndarray) -> Change:
    absolute = False
    if before.maximum and after.maximum:
        absolute, first, second = True, first * before.maximum, second * after.maximum
    chance = (np.sign(second - first).mean() + 1) / 2
    return Change(Interval.of(second - first), float(chance), absolute)
