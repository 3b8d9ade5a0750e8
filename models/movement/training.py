"""Training curves in one representation, and what cross-validation makes of them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from models.movement.features import Features
from models.movement.novelty import Neighbourhood
from models.movement.variation import split_variation


@dataclass(frozen=True)
class Training:
    """``design`` is ``(coordinates - baseline) × scales``, so that a view's units do not count.

    The baseline is each subject's own if measures are repeated, and else the mean of all curves.
    """

    features: Features
    coordinates: np.ndarray
    baselines: np.ndarray  # (subjects, columns), or (1, columns)
    scales: np.ndarray
    design: np.ndarray
    classes: np.ndarray
    subjects: np.ndarray

    @classmethod
    def of(
        cls,
        features: Features,
        coordinates: np.ndarray,
        classes: np.ndarray,
        subjects: np.ndarray,
        repeated: bool,
    ) -> "Training":
        baselines = coordinates.mean(axis=0, keepdims=True)
        centred = coordinates - baselines
        if repeated:
            variation = split_variation(coordinates, classes, subjects)
            baselines, centred = variation.baselines, variation.within
        scales = features.scales(centred, coordinates)
        return cls(features, coordinates, baselines, scales, centred * scales, classes, subjects)

    def strangeness(self, coordinates: np.ndarray, centred: np.ndarray) -> np.ndarray:
        scales, whole, within = self._neighbourhoods
        return np.maximum(
            whole.strangeness(coordinates * scales), within.strangeness(centred * self.scales)
        )

    @cached_property
    def _neighbourhoods(self) -> tuple[np.ndarray, Neighbourhood, Neighbourhood]:
        """The scales of whole curves; the neighbourhood of those, and that of the design."""
        scales = self.features.scales(self.coordinates, self.coordinates)
        whole = Neighbourhood.of(self.coordinates * scales, self.classes, self.subjects)
        return scales, whole, Neighbourhood.of(self.design, self.classes, self.subjects)


@dataclass(frozen=True)
class Tuning:
    """The settings tried, and those chosen.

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


class Rule(Protocol):
    """A fitted classifier, which sees a design only through the scores ``design @ weights``."""

    @property
    def weights(self) -> np.ndarray: ...

    def probabilities(self, scores: np.ndarray) -> np.ndarray: ...


def clearly_better(losses: np.ndarray, than: np.ndarray) -> bool:
    """Whether subjects' losses are lower by more than the standard error of the difference."""
    gains = than - losses
    return bool(gains.mean() > gains.std(ddof=1) / np.sqrt(len(gains)))
