"""What the classifiers of curves share: representations, subjects' baselines and β(t)."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from numbers import Integral, Real
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from models.movement.bootstrap import bootstrap_weights
from models.movement.features import REPRESENTATIONS, Features
from models.movement.mixes import Mixes
from models.movement.training import Rule, Training, Tuning, clearly_better
from models.movement.variation import class_counts, group_means
from models.ordinal.inputs import as_curves, as_groups

Baseline = tuple[ArrayLike, ArrayLike]

_FEWEST_SAMPLES = 8
_CHOICES = {
    "representation": (*REPRESENTATIONS, "cv"),
    "smoothing": ("regression", "pspline"),
    "roughness": ("difference", "derivative"),
}


class CurveClassifier(ClassifierMixin, BaseEstimator, ABC):
    """``X`` is (rows, channels, samples) or (rows, samples), sampled evenly, with nothing missing.

    With ``repeated=True``, the methods that take new curves need to know whose they are: give
    ``subjects`` for sets of unlabelled curves, or ``baseline=(X, y)``, labelled curves of the one
    subject whom all the rows belong to.
    """

    repeated: bool
    representation: str
    n_basis: int | None
    smoothing: str
    roughness: str
    penalty: float | str

    @abstractmethod
    def _tune(self, training: Training) -> Tuning: ...

    @abstractmethod
    def _solve(self, design: np.ndarray, classes: np.ndarray) -> Rule:
        """Fit at the settings in ``tuning_``."""

    def fit(self, X: ArrayLike, y: ArrayLike, subjects: ArrayLike | None = None) -> Self:
        """Without ``subjects``, each row is a subject of its own."""
        self._check_settings()
        curves, labels, subjects = self._usable(X, y, subjects)
        self.classes_, classes = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2 or subjects.max() < 1:
            raise ValueError("fitting needs at least two classes and two subjects")
        self._curve_shape = curves.shape[1:]

        chosen: tuple[Training, Tuning] | None = None
        for name in REPRESENTATIONS if self.representation == "cv" else [self.representation]:
            expansion = Features.learn(curves, name, self.n_basis, self.smoothing, self.roughness)
            training = Training.of(*expansion, classes, subjects, self.repeated)
            tuning = self._tune(training)
            if chosen is None or clearly_better(tuning.losses, than=chosen[1].losses):
                chosen = training, tuning
        assert chosen
        self._training, self.tuning_ = training, tuning = chosen
        self.representation_, self.views_ = (
            training.features.representation,
            training.features.views,
        )
        self.penalty_, self.n_components_ = tuning.penalty, tuning.n_components

        self._rule = self._solve(training.design, classes)
        self._weights = training.scales[:, None] * self._rule.weights
        scores = training.design @ self._rule.weights
        self.class_scores_ = group_means(scores, classes)
        if self.repeated:
            baselines, counts = training.baselines @ self._weights, class_counts(classes, subjects)
            self._mixes = Mixes.of(scores, baselines, classes, counts, tuning.temperature)
        return self

    def transform(
        self, X: ArrayLike, subjects: ArrayLike | None = None, *, baseline: Baseline | None = None
    ) -> np.ndarray:
        """The discriminant scores ``Σ_views ∫ β(t) (x(t) - baseline(t)) dt``: (rows, scores)."""
        return self._centred(self._coordinates(X), subjects, baseline) @ self._weights

    def predict_proba(
        self, X: ArrayLike, subjects: ArrayLike | None = None, *, baseline: Baseline | None = None
    ) -> np.ndarray:
        """Shape (rows, classes), in the order of ``classes_``."""
        coordinates = self._coordinates(X)
        probabilities = np.zeros((len(coordinates), len(self.classes_)))
        for rows, own, weight in self._baselines(coordinates, subjects, baseline):
            scores = (coordinates[rows] - own) @ self._weights
            probabilities[rows] += weight * self._rule.probabilities(scores)
        return probabilities

    def predict(
        self, X: ArrayLike, subjects: ArrayLike | None = None, *, baseline: Baseline | None = None
    ) -> np.ndarray:
        likeliest = self.predict_proba(X, subjects, baseline=baseline).argmax(axis=1)
        return self.classes_[likeliest]

    def strangeness(
        self, X: ArrayLike, subjects: ArrayLike | None = None, *, baseline: Baseline | None = None
    ) -> np.ndarray:
        """Above 1, a curve resembles no class: as it is, or less its subject's baseline."""
        coordinates = self._coordinates(X)
        centred = self._centred(coordinates, subjects, baseline)
        return self._training.strangeness(coordinates, centred)

    def smooth(self, X: ArrayLike, times: ArrayLike) -> np.ndarray:
        """The curves that β is integrated against: shape (rows, views, times)."""
        coordinates = self._coordinates(X)
        return self._training.features.functions(coordinates, _as_times(times))

    def discriminant_functions(self, times: ArrayLike) -> np.ndarray:
        """β at times from 0 to 1, per unit of each of ``views_``: shape (scores, views, times)."""
        check_is_fitted(self)
        return self._training.features.functions(self._weights.T, _as_times(times))

    def discriminant_bands(
        self, times: ArrayLike, level: float = 0.95, n_resamples: int = 200, random_state: int = 0
    ) -> np.ndarray:
        """Pointwise limits for β from resampling whole subjects: (2, scores, views, times)."""
        check_is_fitted(self)
        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, not {level}")
        known = self._training
        drawn = bootstrap_weights(known, self._solve, self._rule, n_resamples, random_state)
        functions = known.features.functions(drawn * known.scales, _as_times(times))
        return np.quantile(functions, [(1 - level) / 2, (1 + level) / 2], axis=0)

    def _usable(
        self, X: ArrayLike, y: ArrayLike, subjects: ArrayLike | None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """With repeated measures, a subject seen in one class says nothing of how they differ."""
        curves, labels = as_curves(X), np.asarray(y)
        if labels.shape != (len(curves),):
            raise ValueError(f"y must have one label for each of the {len(curves)} rows of X")
        if curves.shape[2] < _FEWEST_SAMPLES:
            raise ValueError(f"curves need at least {_FEWEST_SAMPLES} samples")
        groups = as_groups(subjects, len(curves))
        if not self.repeated:
            return curves, labels, groups
        counts = class_counts(np.unique(labels, return_inverse=True)[1], groups)
        kept = ((counts > 0).sum(axis=1) > 1)[groups]
        if not kept.any():
            raise ValueError("no subject has curves of two classes; use repeated=False")
        return curves[kept], labels[kept], as_groups(groups[kept], int(kept.sum()))

    def _coordinates(self, X: ArrayLike) -> np.ndarray:
        check_is_fitted(self)
        return self._training.features.coordinates(as_curves(X, self._curve_shape))

    def _centred(
        self, coordinates: np.ndarray, subjects: ArrayLike | None, baseline: Baseline | None
    ) -> np.ndarray:
        centred = coordinates.copy()
        for rows, own, weight in self._baselines(coordinates, subjects, baseline):
            centred[rows] -= weight * own
        return centred

    def _baselines(
        self, coordinates: np.ndarray, subjects: ArrayLike | None, baseline: Baseline | None
    ) -> Iterator[tuple[np.ndarray | slice, np.ndarray, float]]:
        """Rows, a baseline that they may have, and its probability."""
        known = self._training
        if not self.repeated:
            yield slice(None), known.baselines[0], 1.0
            return
        effects = group_means(known.coordinates - known.baselines[known.subjects], known.classes)
        if baseline is not None:
            curves, labels = self._coordinates(baseline[0]), np.asarray(baseline[1])
            if labels.shape != (len(curves),) or not np.isin(labels, self.classes_).all():
                raise ValueError("a baseline needs one of classes_ for each of its curves")
            own = curves - effects[np.searchsorted(self.classes_, labels)]
            yield slice(None), own.mean(axis=0), 1.0
            return
        if subjects is None:
            raise ValueError("with repeated=True, give subjects or a baseline")
        groups = as_groups(subjects, len(coordinates))
        for group in range(groups.max() + 1):
            rows = np.flatnonzero(groups == group)
            mixes, weights = self._mixes.weigh(coordinates[rows] @ self._weights)
            for mix, weight in zip(mixes, weights, strict=True):
                yield rows, coordinates[rows].mean(axis=0) - mix @ effects, weight

    def _check_settings(self) -> None:
        for name, allowed in _CHOICES.items():
            if getattr(self, name) not in allowed:
                raise ValueError(f"{name} must be one of {allowed}, not {getattr(self, name)!r}")
        if self.n_basis is not None and not (
            isinstance(self.n_basis, Integral) and self.n_basis > 3
        ):
            raise ValueError(f"n_basis must be None or at least 4, not {self.n_basis!r}")
        if self.penalty != "cv" and not (
            isinstance(self.penalty, Real) and 0 <= float(self.penalty) < np.inf
        ):
            raise ValueError(f'penalty must be "cv" or a number from 0 up, not {self.penalty!r}')


def _as_times(times: ArrayLike) -> np.ndarray:
    times = np.atleast_1d(np.asarray(times, dtype=float))
    if not ((times >= 0) & (times <= 1)).all():
        raise ValueError("times must lie between 0 and 1")
    return times
