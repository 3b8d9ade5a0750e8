"""Penalised functional PLS followed by LDA, as a scikit-learn estimator."""

from numbers import Integral
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from models.common.validation import assign_folds
from models.movement.classifier import Baseline, CurveClassifier
from models.movement.lda import NearestMean
from models.movement.training import Training, Tuning
from models.movement.tuning import held_out_distances

N_PENALTIES = 20
MOST_COMPONENTS = 10

_MOST_SUBJECTS_SINGLY = 120
_FOLDS_BEYOND = 40
_TEMPERATURES = 2 ** np.arange(0, 14.1, 0.25)
_TUNING_TEMPERATURE = 2


class FunctionalDiscriminant(CurveClassifier):
    """PLS of class indicators on ``AΨL⁻ᵀ``, where ``LLᵀ = Ψ + λP``, and LDA on its scores.

    A holds the curves' B-spline coefficients, and Ψ the inner products of the basis on [0, 1]. A
    curve goes to the class whose mean is nearest in the discriminant scores. Whatever is ``"cv"``
    is chosen by leaving out one subject at a time; beyond 120 subjects, a fortieth of them.

    Parameters
    ----------
    repeated
        Whether to use the within-subject variation only, as the paper does.
    representation
        The curves as ``"recorded"``, ``"registered"``, ``"phase_free"``, or ``"cv"``.
    n_basis, smoothing
        How many cubic B-splines, fitted as ``"regression"`` splines or as a ``"pspline"``. With
        None the sampled points are used, which with ``penalty=0`` is the multivariate baseline.
    penalty, roughness
        λ, and whether P is of second ``"difference"``\\ s or of the second ``"derivative"``.
    n_components
        The number of PLS components; ``"cv"`` tries 1 to 10.
    criterion
        What tuning minimises: the paper's ``"errors"``, or the steadier ``"brier"`` score.

    Attributes
    ----------
    classes_, class_scores_
        The labels seen, and each one's mean discriminant scores.
    representation_, views_, penalty_, n_components_
        The settings used. ``views_`` has the kind and channel of each curve of the representation.
    tuning_
        The held-out ``accuracy`` at each of ``penalties`` (rows) and ``components`` (columns).
    """

    def __init__(
        self,
        *,
        repeated: bool = True,
        representation: str = "recorded",
        n_basis: int | None = 27,
        smoothing: str = "regression",
        penalty: float | Literal["cv"] = "cv",
        roughness: str = "difference",
        n_components: int | Literal["cv"] = "cv",
        criterion: Literal["errors", "brier"] = "errors",
    ) -> None:
        self.repeated = repeated
        self.representation = representation
        self.n_basis = n_basis
        self.smoothing = smoothing
        self.penalty = penalty
        self.roughness = roughness
        self.n_components = n_components
        self.criterion = criterion

    def pls_scores(
        self, X: ArrayLike, subjects: ArrayLike | None = None, *, baseline: Baseline | None = None
    ) -> np.ndarray:
        """Shape (rows, components). Those of the training rows are orthonormal."""
        centred, known = self._centred(self._coordinates(X), subjects, baseline), self._training
        assert isinstance(self._rule, NearestMean)
        return (centred * known.scales - known.design.mean(axis=0)) @ self._rule.rotations

    def _tune(self, training: Training) -> Tuning:
        design, classes, subjects = training.design, training.classes, training.subjects
        roughness = training.features.roughness
        penalties = penalty_grid(roughness) if self.penalty == "cv" else np.array([self.penalty])
        folds = subjects
        if subjects.max() >= _MOST_SUBJECTS_SINGLY:
            folds = assign_folds(subjects, _FOLDS_BEYOND, 0)
        if self.n_components == "cv":
            spent = (subjects.max() if self.repeated else 1) + classes.max()
            freedom = len(design) - np.bincount(folds).max() - spent
            components = np.arange(1, np.clip(freedom, 1, min(MOST_COMPONENTS, len(roughness))) + 1)
        else:
            components = np.array([self.n_components])

        metrics = 1 / (1 + penalties[:, None] * roughness)
        distances = held_out_distances(design, classes, folds, metrics, components[-1])
        distances = distances[..., components[0] - 1 :]
        own = distances[classes, np.arange(len(classes))]
        accuracy = ((own == 0) / (distances == 0).sum(axis=0)).mean(axis=0)
        odds = np.exp(distances / (-2 * _TUNING_TEMPERATURE))
        total = odds.sum(axis=0)
        brier = (
            1 + ((odds**2).sum(axis=0) / total - 2 * odds[classes, np.arange(len(classes))]) / total
        )

        loss = brier.mean(axis=0, dtype=float)
        if self.criterion == "errors":  # the Brier score only breaks ties
            loss[accuracy < accuracy.max() - 1e-9] = np.inf
        row, column = np.unravel_index(loss.argmin(), loss.shape)
        return Tuning(
            penalties,
            components,
            accuracy,
            float(penalties[row]),
            int(components[column]),
            np.bincount(subjects, brier[:, row, column]),
            _temperature(distances[:, :, row, column].astype(float), classes),
        )

    def _solve(self, design: np.ndarray, classes: np.ndarray) -> NearestMean:
        metric = 1 / (1 + self.penalty_ * self._training.features.roughness)
        return NearestMean.of(design, classes, metric, self.n_components_, self.tuning_.temperature)

    def _check_settings(self) -> None:
        super()._check_settings()
        count = self.n_components
        if count != "cv" and not (isinstance(count, Integral) and int(count) > 0):
            raise ValueError(f'n_components must be "cv" or a number from 1 up, not {count!r}')
        if self.criterion not in ("errors", "brier"):
            raise ValueError(f'criterion must be "errors" or "brier", not {self.criterion!r}')


def penalty_grid(roughness: np.ndarray) -> np.ndarray:
    """From a λ that hardly touches the roughest function to one that leaves little but lines."""
    return np.geomspace(0.1 / roughness.max(), 10 / roughness[roughness > 0].min(), N_PENALTIES)


def _temperature(distances: np.ndarray, classes: np.ndarray) -> float:
    """The divisor of held-out distances that makes the true classes likeliest.

    One mistake is imagined, spread over all rows, so that a flawless record gives no certainty.
    """
    known = np.isfinite(distances).all(axis=0)
    if not known.any():
        return _TUNING_TEMPERATURE
    doubt = 1 / (known.sum() + 1)
    truth = (1 - doubt) * np.eye(len(distances))[:, classes[known]] + doubt / len(distances)
    logits = distances[:, known] / (-2 * _TEMPERATURES[:, None, None])
    likelihoods = (truth * logits).sum(axis=1) - np.log(np.exp(logits).sum(axis=1))
    return float(_TEMPERATURES[likelihoods.sum(axis=1).argmax()])
