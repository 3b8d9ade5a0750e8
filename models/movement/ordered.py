"""The functional ordinal model, for curves whose classes have an order."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax

from models.common.validation import assign_folds
from models.movement.classifier import CurveClassifier
from models.movement.training import Training, Tuning
from models.ordinal.inputs import as_labels
from models.ordinal.likelihood import class_probabilities
from models.ordinal.solver import maximise
from models.ordinal.tuning import PENALTIES

_FOLDS = 5
_WEAK_RIDGE = 0.01
_ROUGH_TOL = 1e-2
_TEMPERING = 4  # held-out likelihoods are noisy, so their fourth roots weigh the penalties
_HOPELESS = 30  # a log-likelihood this far below the best has no weight


@dataclass(frozen=True)
class CumulativeLogit:
    weights: np.ndarray  # (columns, 1)
    thresholds: np.ndarray

    def probabilities(self, scores: np.ndarray) -> np.ndarray:
        return class_probabilities(self.thresholds, scores[:, 0])


class OrderedCurveClassifier(CurveClassifier):
    """``logit P(y <= c | x) = α_c - Σ ∫ β(t) x(t) dt``, on the curves less their baselines.

    This is ``FunctionalOrdinalRegression``'s model, with the representations, repeated measures and
    settings of ``FunctionalDiscriminant``. ``y`` holds numbers in the order of the classes, and the
    one score is the linear predictor.

    ``penalty`` weighs the roughness of β, counting the gentlest bend as 1. For ``"cv"``, five folds
    of subjects, seeded by ``random_state``, give each candidate a held-out likelihood. The penalty
    is their geometric mean, weighted by those, which is steadier than the single best.
    """

    def __init__(
        self,
        *,
        repeated: bool = True,
        representation: str = "recorded",
        n_basis: int | None = 20,
        smoothing: str = "regression",
        penalty: float | Literal["cv"] = "cv",
        roughness: str = "derivative",
        random_state: int | None = 0,
    ) -> None:
        self.repeated = repeated
        self.representation = representation
        self.n_basis = n_basis
        self.smoothing = smoothing
        self.penalty = penalty
        self.roughness = roughness
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike, subjects: ArrayLike | None = None) -> Self:
        return super().fit(X, as_labels(y, np.size(y)), subjects)

    def _tune(self, training: Training) -> Tuning:
        classes, rows = training.classes, np.arange(len(training.classes))
        penalties = np.array(PENALTIES[::2] if self.penalty == "cv" else [self.penalty], float)
        folds = assign_folds(training.subjects, _FOLDS, self.random_state)
        starts: dict[int, np.ndarray] = {}
        tried, likelihoods = [], []
        for penalty in penalties:  # from strong to weak, each fit starting from the last
            tried.append(_held_out(training, folds, _ridge(training, penalty), starts))
            likelihoods.append(np.log(tried[-1][rows, classes] + 1e-6).sum())
            if likelihoods[-1] < max(likelihoods) - _HOPELESS:
                break

        penalties, held_out = penalties[: len(tried)], np.array(tried)
        weights = softmax(np.array(likelihoods) / _TEMPERING)
        blend = np.tensordot(weights, held_out, 1)
        brier = ((blend - np.eye(classes.max() + 1)[classes]) ** 2).sum(axis=1)
        return Tuning(
            penalties[::-1],
            np.array([1]),
            (held_out.argmax(axis=2) == classes).mean(axis=1)[::-1, None],
            float(np.prod(penalties**weights)),
            1,
            np.bincount(training.subjects, brier),
        )

    def _solve(self, design: np.ndarray, classes: np.ndarray) -> CumulativeLogit:
        design, ridge, back = _narrowed(design, _ridge(self._training, self.penalty_))
        fit = maximise(design, classes, ridge)
        weights = fit.coefficients if back is None else back @ fit.coefficients
        return CumulativeLogit(weights[:, None], fit.thresholds)


def _ridge(training: Training, penalty: float) -> np.ndarray:
    """The weak part keeps β finite when the classes separate."""
    roughness = training.features.roughness
    return penalty * roughness / roughness[roughness > 0].min() + _WEAK_RIDGE


def _narrowed(
    design: np.ndarray, ridge: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """The same problem with no more columns than rows, and the map back from its coefficients."""
    if design.shape[1] <= len(design):
        return design, ridge, None
    directions, narrow = np.linalg.qr((design / np.sqrt(ridge)).T)
    return narrow.T, np.ones(len(narrow)), directions / np.sqrt(ridge)[:, None]


def _held_out(
    training: Training, folds: np.ndarray, ridge: np.ndarray, starts: dict[int, np.ndarray]
) -> np.ndarray:
    """Each row's probabilities from a fit without its fold. ``starts`` serves the next call."""
    probabilities = np.zeros((len(folds), training.classes.max() + 1))
    design, ridge, back = _narrowed(training.design, ridge)
    if back is not None:  # its columns are new ones
        starts.clear()
    for fold in range(folds.max() + 1):
        held = folds == fold
        seen, classes = np.unique(training.classes[~held], return_inverse=True)
        found = np.ones(1)
        if len(seen) > 1:
            fit = maximise(design[~held], classes, ridge, starts.get(fold), _ROUGH_TOL)
            starts[fold] = fit.parameters
            found = class_probabilities(fit.thresholds, design[held] @ fit.coefficients)
        probabilities[np.ix_(held, seen)] = found
    return probabilities
