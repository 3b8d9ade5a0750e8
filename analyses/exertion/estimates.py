"""What a fit says of one curve: the workload for a rating, and its onset if it shows one."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from analyses.exertion.result import ExertionResult
from data.tables.exertion.step_tests import StepTest

if TYPE_CHECKING:
    from models.delay.onset import Onset
    from models.delay.posterior import Trajectories

_QUANTILES = (0.5, 0.05, 0.95)
# As shares of the range of workloads: how near the lightest stage counts as being at it.
_TOUCHING, _CROWDING = 0.02, 0.05
SURE = 0.95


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
    """A test's curve, or the squad's. ``at_limit`` means that its delay is at the first stage."""

    draws: "Trajectories"
    maximum: float | None
    lightest: float
    hardest: float
    at_limit: bool
    flat_start: "Onset"

    @property
    def onset(self) -> Interval | None:
        """Where ratings start to climb.

        It is None unless a flat start was seen, and beats a smooth curve without one.
        """
        return Interval.of(self.flat_start.draws) if self.shows_onset else None

    @property
    def rises(self) -> bool:
        """Whether the ratings surely climb at all."""
        ends = self.draws.ratings([0, self.hardest])
        return bool((ends[:, 1] > ends[:, 0]).mean() >= SURE)

    @property
    def shows_onset(self) -> bool:
        return self.flat_start.shown

    def band(self, fractions: np.ndarray) -> np.ndarray:
        """The expected rating and its 90 % limits: (3, fractions)."""
        return np.quantile(self.draws.ratings(fractions), _QUANTILES, axis=0)

    def fractions_at(self, rating: float) -> np.ndarray:
        fractions = self.draws.workloads(rating)
        return np.where(fractions > self.hardest, np.inf, fractions)

    def workload(self, rating: float) -> Interval:
        """The workload at which a rating is expected, as a fraction of the maximum."""
        return Interval.of(self.fractions_at(rating))


def squad_curve(result: ExertionResult, model: str) -> Curve:
    """The curve of a typical test. It has an onset if at least half of the tests show one."""
    assert result.onsets
    fit, (low, high), onsets = result.models[model], result.limits, result.onsets.onsets_
    at_limit = np.quantile(fit.draws_["c"], 0.05) < low + _TOUCHING * (high - low)
    flat_start = replace(
        onsets[0],
        draws=result.onsets.typical(),
        chance=float(np.mean([onset.shown for onset in onsets]) >= 0.5),
        seen_if_any=float(np.mean([onset.seen_if_any for onset in onsets])),
        rises=any(onset.rises for onset in onsets),
    )
    return Curve(fit.trajectories(), result.typical_maximum, low, high, bool(at_limit), flat_start)


def fitted_curve(result: ExertionResult, model: str, place: int) -> Curve:
    assert result.onsets
    draws = result.models[model].trajectories(place)
    return _curve(result, draws, result.tests[place], result.onsets.onsets_[place])


def new_curve(
    result: ExertionResult, model: str, test: StepTest, person: str | None = None
) -> Curve:
    """The curve of a test that was not in the fit. ``person`` is whose it is in the table."""
    assert result.onsets
    points, name = (test.fractions, test.ratings), f"{test.name} {test.occasion}"
    draws = result.models[model].new_trajectories(
        *points, athlete=person or test.athlete, name=name
    )
    return _curve(result, draws, test, result.onsets.new_onset(*points, name))


def share_with_earlier_onset(result: ExertionResult, curve: Curve) -> float | None:
    """The expected share of the squad's onsets that come before this one, if both show."""
    assert result.onsets
    others = [onset.draws for onset in result.onsets.onsets_ if onset.shown]
    return float(np.mean(others < curve.flat_start.draws)) if others and curve.onset else None


def _curve(
    result: ExertionResult, draws: "Trajectories", test: StepTest, flat_start: "Onset"
) -> Curve:
    low, high = result.limits
    at_limit = np.median(draws.delays) <= max(test.fractions[0], low + _CROWDING * (high - low))
    hidden = bool(at_limit) and not flat_start.shown
    return Curve(draws, test.maximum, float(test.fractions[0]), high, hidden, flat_start)
