"""The ways to judge new curves, each with the accuracy that held-out subjects had with it."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from analyses.movement.cohort import Cohort
from analyses.movement.held_out import assess
from analyses.movement.result import HeldOutCurves
from analyses.movement.sets import ModelPair, kind_of, set_accuracies
from analyses.movement.settings import MovementSettings
from analyses.runtime.progress import Progress, part
from data.tables.movement.study import Study
from models.movement.classifier import CurveClassifier


@dataclass(frozen=True)
class Classified:
    """Curves' probabilities, and whether each resembles no condition."""

    way: str
    probabilities: np.ndarray
    unfamiliar: np.ndarray
    accuracy: float | None


@dataclass(frozen=True)
class _Tested:
    held_out: HeldOutCurves
    model: CurveClassifier
    folds: dict[int, CurveClassifier]


class Classifiers:
    """A study's classifiers for new curves, each fitted when it is first needed."""

    def __init__(self, cohort: Cohort, settings: MovementSettings, progress: Progress) -> None:
        self._cohort, self._settings, self._progress = cohort, settings, progress
        self._set_accuracies = cache(lambda size: set_accuracies(self._folds, size, settings.seed))

    @property
    def chance(self) -> float:
        return self._alone.held_out.chance

    def alone(self, curves: np.ndarray) -> Classified:
        model, accuracy = self._alone.model, self._alone.held_out.accuracy
        return Classified(
            "single", model.predict_proba(curves), model.strangeness(curves) > 1, accuracy
        )

    @property
    def baseline_helps(self) -> bool:
        return self._alone.held_out.accuracy <= (self._repeated.held_out.with_baseline or 0)

    def against(self, curves: np.ndarray, own: Study) -> Classified:
        """Classify curves against a baseline: ``own``, the same subject's labelled curves."""
        model = self._repeated.model
        baseline = own.curves, list(map(self._cohort.study.conditions.index, own.labels))
        chances = model.predict_proba(curves, baseline=baseline)
        strange = model.strangeness(curves, baseline=baseline) > 1
        return Classified("baseline", chances, strange, self._repeated.held_out.with_baseline)

    def together(self, curves: np.ndarray) -> Classified:
        """Classify curves as one subject's set, if that tested better than each alone."""
        chances = self._whole.probabilities(curves)
        named = chances.argmax(axis=1)
        accuracy = self._set_accuracies(len(curves)).get(kind_of(named, self._cohort.n_classes))
        if accuracy is None:
            return self.alone(curves)
        strange = self._repeated.model.strangeness(curves, baseline=(curves, named)) > 1
        return Classified("set", chances, strange, accuracy)

    @cached_property
    def _alone(self) -> _Tested:
        return self._tested(True, part(self._progress, 0, 0.5))

    @cached_property
    def _repeated(self) -> _Tested:
        return self._tested(False, part(self._progress, 0.5, 1))

    def _tested(self, single: bool, progress: Progress) -> _Tested:
        folds: dict[int, CurveClassifier] = {}
        settings = replace(self._settings, single=single)
        variant, model = assess(self._cohort, settings, progress, folds)
        return _Tested(variant.held_out, model, folds)

    @cached_property
    def _whole(self) -> ModelPair:
        alone, everyone = self._alone.model, np.ones(len(self._cohort.classes), dtype=bool)
        return ModelPair(self._cohort, everyone, self._repeated.model, alone)

    @cached_property
    def _folds(self) -> list[ModelPair]:
        return [
            ModelPair(
                self._cohort, self._alone.held_out.folds != fold, model, self._alone.folds[fold]
            )
            for fold, model in self._repeated.folds.items()
            if len(model.classes_) == self._cohort.n_classes
        ]
