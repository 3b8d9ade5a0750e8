"""The fitted models of one rating of a set of step tests."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from analyses.exertion.settings import VARYING
from data.tables.exertion.step_tests import Axis, Scale, StepTest

if TYPE_CHECKING:
    from models.delay import DelayModel
    from models.delay.onset import OnsetFinder
    from models.sparse_clustering import SparseCurveClustering
    from models.sparse_clustering.solution import Solution as Solution


@dataclass(frozen=True)
class ExertionResult:
    """The delay models and the clustering, fitted to one rating.

    The estimators know each test by its place in ``tests``. ``naive_rmse`` is the error of a
    straight line, with each rating left out in turn. The chosen clusters are ``distinct`` if every
    two have a clear gap between them.
    """

    rating: str
    tests: list[StepTest]
    scale: Scale
    symbol: str
    axis: Axis
    models: dict[str, "DelayModel"]
    onsets: "OnsetFinder | None"  # with any of the models
    clustering: "SparseCurveClustering"
    naive_rmse: float
    notes: list[str]
    distinct: bool

    @property
    def observations(self) -> int:
        return sum(len(test.ratings) for test in self.tests)

    @cached_property
    def limits(self) -> tuple[float, float]:
        """The lightest and the hardest stage of all, between which every delay lies."""
        tests = self.tests
        return min(test.fractions[0] for test in tests), max(test.fractions[-1] for test in tests)

    @property
    def best(self) -> str:
        """The model that best predicts ratings left out."""
        return max(self.models, key=lambda name: self.models[name].loo_.elpd)

    @property
    def usual(self) -> str:
        """The best model that gives each test its own delay, which is what a coach asks about."""
        return max(self.models, key=lambda name: (name in VARYING, self.models[name].loo_.elpd))

    @property
    def typical_maximum(self) -> float | None:
        maxima = [test.maximum for test in self.tests if test.maximum]
        return float(np.median(maxima)) if maxima else None

    def places_of(self, athlete: str) -> list[int]:
        return [place for place, test in enumerate(self.tests) if test.athlete == athlete]
