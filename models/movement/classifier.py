"""The base class of the movement classifiers: representations, subjects' baselines and β(t)."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import Tags, TransformerTags
from sklearn.utils.validation import check_is_fitted

from models.common.estimators import GROUP_REQUEST, DenseCurveClassifier
from models.common.fdata import Curves
from models.common.inputs import (
    as_groups,
    as_labels,
    check_choices,
    check_level,
    check_penalty,
    with_aliases,
)
from models.movement.bootstrap import bootstrap_weights
from models.movement.features import REPRESENTATIONS, Features
from models.movement.proportions import ClassProportions
from models.movement.training import DecisionRule, Training, Tuning, clearly_better
from models.movement.variation import class_counts, group_means

Baseline = tuple[Curves, ArrayLike]

_FEWEST_SAMPLES = 8
_with_subjects = with_aliases(subjects="groups")


@dataclass(kw_only=True, eq=False, repr=False)
class CurveClassifier(DenseCurveClassifier, ABC):
    """The base of the classifiers for curves that were measured repeatedly on each subject.

    With ``repeated=True``, the methods that take new curves need to know whose they are: give
    ``groups`` for sets of unlabelled curves, or ``baseline=(X, y)``, labelled curves of the one
    subject whom all the rows belong to. ``subjects`` is another name for ``groups``.
    """

    __metadata_request__fit = __metadata_request__transform = GROUP_REQUEST
    __metadata_request__predict = __metadata_request__predict_proba = GROUP_REQUEST
    __metadata_request__score = GROUP_REQUEST

    repeated: bool = True
    representation: str = "recorded"
    n_basis: int | None = 27
    smoothing: str = "regression"
    penalty: float | Literal["cv"] = "cv"
    roughness: str = "difference"
    random_state: int | None = 0

    @abstractmethod
    def _tune(self, training: Training) -> Tuning: ...

    @abstractmethod
    def _solve(self, design: np.ndarray, classes: np.ndarray) -> DecisionRule:
        """Fit at the settings in ``tuning_``."""

    @_with_subjects
    def fit(self, X: Curves, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Fit the classifier to labelled curves, and tune every setting that is ``"cv"``.

        Parameters
        ----------
        X : FDataGrid, or array of shape (rows, channels, samples) or (rows, samples)
            The curves, with nothing missing. An array is sampled evenly from 0 to 1.
        y : array of shape (rows,)
            Each curve's class.
        groups : array of shape (rows,), optional
            Each curve's subject. Without it, each row is a subject of its own.
        """
        self._check_settings()
        curves, labels, subjects = self._usable(X, y, groups)
        self.classes_, classes = np.unique(labels, return_inverse=True)
        if len(self.classes_) < 2 or subjects.max() < 1:
            raise ValueError("fitting needs more than one class, and more than one subject")

        names = REPRESENTATIONS if self.representation == "cv" else [self.representation]
        self.tuning_: Tuning
        for name in names:
            expansion = Features.learn(curves, name, self.n_basis, self.smoothing, self.roughness)
            training = Training(*expansion, classes, subjects, self.repeated)
            tuning = self._tune(training)
            if name == names[0] or clearly_better(tuning.losses, than=self.tuning_.losses):
                self._training, self.tuning_ = training, tuning
        training, tuning = self._training, self.tuning_
        self.representation_ = training.features.representation
        self.views_ = training.features.views
        self.penalty_, self.n_components_ = tuning.penalty, tuning.n_components

        self._rule = self._solve(training.design, classes)
        self._weights = training.scales[:, None] * self._rule.weights
        scores = training.design @ self._rule.weights
        self.class_scores_ = group_means(scores, classes)
        if self.repeated:
            baselines, counts = training.baselines @ self._weights, class_counts(classes, subjects)
            inflation = tuning.temperature
            self._proportions = ClassProportions(scores, baselines, classes, counts, inflation)
        return self

    @_with_subjects
    def fit_transform(self, X: Curves, y: ArrayLike, groups: ArrayLike | None = None) -> np.ndarray:
        """Fit the classifier, and return the discriminant scores of the same curves."""
        return self.fit(X, y, groups).transform(X, groups)

    @_with_subjects
    def transform(
        self, X: Curves, groups: ArrayLike | None = None, *, baseline: Baseline | None = None
    ) -> np.ndarray:
        """Return the (rows, scores) discriminant scores ``Σ_views ∫ β (x - baseline) dt``."""
        return self._centred(self._coordinates(X), groups, baseline) @ self._weights

    @_with_subjects
    def predict_proba(
        self, X: Curves, groups: ArrayLike | None = None, *, baseline: Baseline | None = None
    ) -> np.ndarray:
        """Return each class's probability, as (rows, classes) in the order of ``classes_``."""
        coordinates = self._coordinates(X)
        probabilities = np.zeros((len(coordinates), len(self.classes_)))
        for rows, own, weight in self._baselines(coordinates, groups, baseline):
            scores = (coordinates[rows] - own) @ self._weights
            probabilities[rows] += weight * self._rule.probabilities(scores)
        return probabilities

    @_with_subjects
    def predict(
        self, X: Curves, groups: ArrayLike | None = None, *, baseline: Baseline | None = None
    ) -> np.ndarray:
        """Return the likeliest class of each curve."""
        likeliest = self.predict_proba(X, groups, baseline=baseline).argmax(axis=1)
        return self.classes_[likeliest]

    @_with_subjects
    def strangeness(
        self, X: Curves, groups: ArrayLike | None = None, *, baseline: Baseline | None = None
    ) -> np.ndarray:
        """Measure how unlike the training curves each curve is.

        Above 1, it resembles no class: either as it is, or less its subject's baseline.
        """
        coordinates = self._coordinates(X)
        centred = self._centred(coordinates, groups, baseline)
        return self._training.strangeness(coordinates, centred)

    def smooth(self, X: Curves, times: ArrayLike) -> np.ndarray:
        """Evaluate the smoothed curves that β is integrated against: (rows, views, times)."""
        coordinates = self._coordinates(X)
        return self._training.features.functions(coordinates, self._sampling.fractions(times))

    def discriminant_functions(self, times: ArrayLike) -> np.ndarray:
        """Evaluate β at times in the domain, per unit of each view: (scores, views, times)."""
        check_is_fitted(self)
        return self._beta(self._weights.T, times)

    def discriminant_bands(
        self, times: ArrayLike, level: float = 0.95, n_resamples: int = 200, random_state: int = 0
    ) -> np.ndarray:
        """Return pointwise limits for β, as (2, scores, views, times), by resampling subjects."""
        check_is_fitted(self)
        check_level(level)
        known = self._training
        drawn = bootstrap_weights(known, self._solve, self._rule, n_resamples, random_state)
        functions = self._beta(drawn * known.scales, times)
        return np.quantile(functions, [(1 - level) / 2, (1 + level) / 2], axis=0)

    _as_labels = staticmethod(as_labels)
    _model_curves, _fitted_curves = discriminant_functions, smooth

    def __sklearn_tags__(self) -> Tags:
        return replace(super().__sklearn_tags__(), transformer_tags=TransformerTags())

    def _beta(self, weights: np.ndarray, times: ArrayLike) -> np.ndarray:
        fractions = self._sampling.fractions(times)
        return self._training.features.functions(weights, fractions) / self._sampling.length

    def _usable(self, X: Curves, y: ArrayLike, groups: ArrayLike | None) -> tuple[np.ndarray, ...]:
        """Check the training rows, and leave out those that repeated measures cannot use.

        A subject who was seen in one class only says nothing of how the classes differ.
        """
        curves = self._learn_sampling(X)
        labels = self._as_labels(y, len(curves))
        if len(self._sampling.points) < _FEWEST_SAMPLES:
            raise ValueError(f"curves need at least {_FEWEST_SAMPLES} samples")
        groups = as_groups(groups, len(curves))
        if not self.repeated:
            return curves, labels, groups
        counts = class_counts(np.unique(labels, return_inverse=True)[1], groups)
        kept = ((counts > 0).sum(axis=1) > 1)[groups]
        if not kept.any():
            raise ValueError("no subject has curves of two classes; give groups or repeated=False")
        return curves[kept], labels[kept], as_groups(groups[kept], int(kept.sum()))

    def _coordinates(self, X: Curves) -> np.ndarray:
        check_is_fitted(self)
        return self._training.features.coordinates(self._sampling.curves(X))

    def _centred(
        self, coordinates: np.ndarray, groups: ArrayLike | None, baseline: Baseline | None
    ) -> np.ndarray:
        centred = coordinates.copy()
        for rows, own, weight in self._baselines(coordinates, groups, baseline):
            centred[rows] -= weight * own
        return centred

    def _baselines(
        self, coordinates: np.ndarray, groups: ArrayLike | None, baseline: Baseline | None
    ) -> Iterator[tuple[np.ndarray | slice, np.ndarray, float]]:
        """Yield each possible baseline of each subject, as (rows, baseline, probability)."""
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
        if groups is None:
            raise ValueError(
                "with repeated=True, give groups for the curves' subjects or a baseline; "
                "in cross-validation, enable metadata routing and leave scoring=None"
            )
        groups = as_groups(groups, len(coordinates))
        for group in range(groups.max() + 1):
            rows = np.flatnonzero(groups == group)
            mixes, weights = self._proportions.weigh(coordinates[rows] @ self._weights)
            for mix, weight in zip(mixes, weights, strict=True):
                yield rows, coordinates[rows].mean(axis=0) - mix @ effects, weight

    def _check_settings(self) -> None:
        check_penalty(self.penalty)
        check_choices(self, representation=(*REPRESENTATIONS, "cv"))
        check_choices(self, smoothing=("regression", "pspline"))
        check_choices(self, roughness=("difference", "derivative"))
        size = self.n_basis
        if size is not None and not (isinstance(size, Integral) and size > 3):
            raise ValueError(f"n_basis must be None or at least 4, not {size!r}")
