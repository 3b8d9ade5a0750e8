"""A quick fit of each public estimator, with its data as arrays and as scikit-fda objects."""

from dataclasses import dataclass

import numpy as np
from skfda import FDataGrid
from skfda.representation import FDataIrregular
from sklearn.base import BaseEstimator, clone

from benchmarks.sparse_squads import TRUTHS, delayed_squad, grouped_squad
from models.delay import DelayModel
from models.movement import FunctionalDiscriminant, OrderedCurveClassifier
from models.ordinal import FunctionalOrdinalRegression
from models.race import Course, Laps, PacingMixture
from models.sparse_clustering import SparseCurveClustering
from tests.models.curves import draw
from tests.studies import strides


@dataclass(frozen=True)
class Case:
    """``plain`` and ``functional`` are each an (X, y, groups), and hold the same data."""

    estimator: BaseEstimator
    plain: tuple
    functional: tuple

    def fit(self, X, y, groups):
        model = clone(self.estimator)
        return model.fit(X) if isinstance(model, PacingMixture) else model.fit(X, y, groups)

    def predict(self, model, X, y, groups):
        if isinstance(model, SparseCurveClustering):
            return model.predict_proba(X, y, groups)
        if isinstance(model, DelayModel):
            return model.predict(X, groups)
        if hasattr(model, "repeated"):
            return model.predict_proba(X, groups)
        return model.predict_proba(X)


def on_grid(curves, points=None, **settings):
    points = np.linspace(0, 1, curves.shape[2]) if points is None else points
    return FDataGrid(curves.swapaxes(1, 2), points, **settings)


def irregular(x, y, subjects, **settings):
    return FDataIrregular(np.unique(subjects, return_index=True)[1], x, y, **settings)


def _dense(estimator, curves, labels, groups):
    return Case(estimator, (curves, labels, groups), (on_grid(curves), labels, groups))


def _sparse(estimator, squad):
    return Case(
        estimator, squad.points, (irregular(*squad.points), None, np.unique(squad.subjects))
    )


def _race():
    """Half of the runners fade, and every fifth quits. The splits are uneven."""
    course, runners = Course(np.array([2, 4, 5, 8, 10, 12, 15, 16, 20, 21.1])), np.arange(30)
    speed = 12 - 0.2 * np.outer(runners < 15, course.marks)
    speed += np.random.default_rng(0).normal(0, 0.3, speed.shape)
    speed[::5, 7:] = np.nan
    hours = np.cumsum(course.lengths / speed, axis=1)
    laps = Laps.from_passages(course, hours, hours * 0 + course.marks, speed)
    model = PacingMixture(2, correlated=False, degree=2, n_init=2)
    return Case(model, (laps, None, runners), (FDataGrid(speed, course.marks), None, runners))


_BRIEF = {"chains": 2, "draws": 40, "max_draws": 40, "min_ess": 0, "max_rhat": 10}
DENSE = {
    "ordinal": _dense(
        FunctionalOrdinalRegression(n_basis=6, penalty=0.1, store_covariance=True),
        *draw(150, seed=0, per_group=10),
    ),
    "discriminant": _dense(FunctionalDiscriminant(n_basis=12), *strides(channels=2)),
    "ordered": _dense(OrderedCurveClassifier(n_basis=12, penalty=0.01), *strides(channels=2)),
}
SPARSE = {
    "delay": _sparse(DelayModel("MQD", **_BRIEF), delayed_squad(TRUTHS["MQD"], seed=0, size=12)),
    "clustering": _sparse(
        SparseCurveClustering(2, n_basis=4, n_init=2), grouped_squad(2, seed=0, size=30)
    ),
}
CASES = DENSE | SPARSE | {"race": _race()}
