"""The training data of a movement classifier, and the result of tuning on it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from models.movement.features import Features
from models.movement.novelty import NoveltyDetector
from models.movement.variation import split_variation


class Training:
    """The training curves in one representation, centred and scaled.

    ``design`` is ``(coordinates - baseline) × scales``, so that a view's units do not count. The
    baseline is each subject's own if measures are repeated, and else the mean of all curves.
    """

    def __init__(
        self,
        features: Features,
        coordinates: np.ndarray,
        classes: np.ndarray,
        subjects: np.ndarray,
        repeated: bool,
    ) -> None:
        self.features, self.coordinates = features, coordinates
        self.classes, self.subjects = classes, subjects
        self.baselines = coordinates.mean(axis=0, keepdims=True)  # (1 or subjects, columns)
        centred = coordinates - self.baselines
        if repeated:
            variation = split_variation(coordinates, classes, subjects)
            self.baselines, centred = variation.baselines, variation.within
        self.scales = features.scales(centred, coordinates)
        self.design = centred * self.scales

    def strangeness(self, coordinates: np.ndarray, centred: np.ndarray) -> np.ndarray:
        scales, whole, within = self._detectors
        as_whole = whole.strangeness(coordinates * scales)
        return np.maximum(as_whole, within.strangeness(centred * self.scales))

    @cached_property
    def _detectors(self) -> tuple[np.ndarray, NoveltyDetector, NoveltyDetector]:
        """The scales of whole curves, a novelty detector for those, and one for the design."""
        scales = self.features.scales(self.coordinates, self.coordinates)
        whole = NoveltyDetector(self.coordinates * scales, self.classes, self.subjects)
        return scales, whole, NoveltyDetector(self.design, self.classes, self.subjects)


@dataclass(frozen=True)
class Tuning:
    """The settings that cross-validation tried, and those that it chose.

    ``accuracy`` is held out, with a row for each of ``penalties`` and a column for each number of
    ``components``. ``losses`` is each subject's held-out Brier score at the chosen setting.
    """

    penalties: np.ndarray
    components: np.ndarray
    accuracy: np.ndarray
    penalty: float
    n_components: int
    losses: np.ndarray
    temperature: float = 1.0


class DecisionRule(Protocol):
    """A fitted classifier, which sees a design only through the scores ``design @ weights``."""

    @property
    def weights(self) -> np.ndarray: ...

    def probabilities(self, scores: np.ndarray) -> np.ndarray: ...


def clearly_better(losses: np.ndarray, than: np.ndarray) -> bool:
    """Tell whether subjects' losses are lower by more than the standard error of the difference."""
    gains = than - losses
    return bool(gains.mean() > gains.std(ddof=1) / np.sqrt(len(gains)))
