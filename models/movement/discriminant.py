"""Penalised functional PLS followed by LDA, as a scikit-learn estimator."""

from dataclasses import dataclass
from numbers import Integral
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from models.common.fdata import Curves
from models.common.inputs import check_choices, with_aliases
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


@dataclass(kw_only=True, eq=False, repr=False)
class FunctionalDiscriminant(CurveClassifier):
    """Classify curves by condition, and find where along the curve the conditions differ.

    Partial least squares (PLS) regresses the class indicators on::

        A Ψ L⁻ᵀ,  where  L Lᵀ = Ψ + λP

    A holds the curves' B-spline coefficients, Ψ the inner products of the basis on [0, 1], and P a
    roughness penalty. Linear discriminant analysis of the PLS scores gives the functions β(t), and
    a curve goes to the class whose mean is nearest in the scores ``∫ β(t) x(t) dt``. Whatever is
    ``"cv"`` is chosen by leaving out one subject at a time; beyond 120 subjects, a fortieth.

    Parameters
    ----------
    repeated : bool, default=True
        Whether to use only the variation within each subject, by taking off their baseline. The
        methods that take new curves then need ``groups`` or ``baseline=(X, y)``.
    representation : {"recorded", "registered", "phase_free", "cv"}, default="recorded"
        Whether the curves are used as they are, lined up in time, or as summaries that ignore
        where a window begins. ``"cv"`` chooses.
    n_basis : int or None, default=27
        The number of cubic B-splines. With None, the sampled points themselves are used.
    smoothing : {"regression", "pspline"}, default="regression"
        Whether the splines are fitted to each curve by least squares, or with a penalty.
    penalty : float or "cv", default="cv"
        λ. With 0 and ``n_basis=None``, the method is the paper's multivariate baseline.
    roughness : {"difference", "derivative"}, default="difference"
        Whether P penalises second differences of the coefficients, or the second derivative.
    n_components : int or "cv", default="cv"
        The number of PLS components. ``"cv"`` tries 1 to 10.
    criterion : {"errors", "brier"}, default="errors"
        What tuning minimises: the paper's count of errors, or the steadier Brier score.
    random_state : int or None, default=0
        Seeds the folds, which are random only beyond 120 subjects.

    Attributes
    ----------
    classes_ : ndarray of shape (classes,)
        The labels seen, sorted.
    class_scores_ : ndarray of shape (classes, scores)
        The mean of ``transform`` in each class.
    representation_, penalty_, n_components_ : str, float, int
        The settings used.
    views_ : list of (kind, channel)
        What each curve of the representation is. For ``"recorded"``, there is one for each channel.
    tuning_ : Tuning
        The held-out ``accuracy`` at each of ``penalties`` (rows) and ``components`` (columns).
    n_features_in_ : int
        The number of values in a row of ``X``: channels times grid points.

    References
    ----------
    Aguilera-Morillo, M. C. and Aguilera, A. M. (2020). Multi-class classification of biomechanical
    data: a functional LDA approach based on multi-class penalized functional PLS. Statistical
    Modelling, 20(6), 592–616.

    Examples
    --------
    Twelve subjects differ in level, and three conditions in the height of a bump.

    >>> import numpy as np
    >>> rng, times = np.random.default_rng(0), np.linspace(0, 1, 40)
    >>> y, subjects = np.tile([1, 2, 3], 12), np.repeat(np.arange(12), 3)
    >>> X = y[:, None] * np.exp(-50 * (times - 0.3) ** 2) + rng.normal(0, 5, (12, 1))[subjects]
    >>> X += rng.normal(0, 0.2, X.shape)
    >>> model = FunctionalDiscriminant(n_basis=10).fit(X[:30], y[:30], groups=subjects[:30])
    >>> model.predict(X[30:], groups=subjects[30:])
    array([1, 2, 3, 1, 2, 3])
    >>> beta = model.model_fdata().data_matrix[0, :, 0]  # of the first score
    >>> bool(0.2 < times[np.abs(beta).argmax()] < 0.4)
    True
    """

    n_components: int | Literal["cv"] = "cv"
    criterion: Literal["errors", "brier"] = "errors"

    @with_aliases(subjects="groups")
    def pls_scores(
        self, X: Curves, groups: ArrayLike | None = None, *, baseline: Baseline | None = None
    ) -> np.ndarray:
        """Return the (rows, components) PLS scores. Those of the training rows are orthonormal."""
        centred, known = self._centred(self._coordinates(X), groups, baseline), self._training
        assert isinstance(self._rule, NearestMean)
        return (centred * known.scales - known.design.mean(axis=0)) @ self._rule.rotations

    def _tune(self, training: Training) -> Tuning:
        design, classes, subjects = training.design, training.classes, training.subjects
        roughness = training.features.roughness
        penalties = penalty_grid(roughness) if self.penalty == "cv" else np.array([self.penalty])
        folds = subjects
        if subjects.max() >= _MOST_SUBJECTS_SINGLY:
            folds = assign_folds(subjects, _FOLDS_BEYOND, self.random_state)
        if self.n_components == "cv":
            spent = (subjects.max() if self.repeated else 1) + classes.max()
            freedom = len(design) - np.bincount(folds).max() - spent
            components = np.arange(1, np.clip(freedom, 1, min(MOST_COMPONENTS, len(roughness))) + 1)
        else:
            components = np.array([self.n_components])

        metrics = 1 / (1 + penalties[:, None] * roughness)
        distances = held_out_distances(design, classes, folds, metrics, components[-1])
        distances = distances[..., components[0] - 1 :]
        own = classes, np.arange(len(classes))
        accuracy = ((distances[own] == 0) / (distances == 0).sum(axis=0)).mean(axis=0)
        odds = np.exp(distances / (-2 * _TUNING_TEMPERATURE))
        total = odds.sum(axis=0)
        brier = 1 + ((odds**2).sum(axis=0) / total - 2 * odds[own]) / total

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
        return NearestMean(design, classes, metric, self.n_components_, self.tuning_.temperature)

    def _check_settings(self) -> None:
        super()._check_settings()
        count = self.n_components
        if count != "cv" and not (isinstance(count, Integral) and int(count) > 0):
            raise ValueError(f'n_components must be "cv" or a number from 1 up, not {count!r}')
        check_choices(self, criterion=("errors", "brier"))


def penalty_grid(roughness: np.ndarray) -> np.ndarray:
    """Return the values of λ to try.

    They run from one that hardly touches the roughest function to one that leaves little but lines.
    """
    return np.geomspace(0.1 / roughness.max(), 10 / roughness[roughness > 0].min(), N_PENALTIES)


def _temperature(distances: np.ndarray, classes: np.ndarray) -> float:
    """Find the divisor of held-out distances that makes the true classes likeliest.

    One mistake is imagined, spread over all rows, so that a flawless record gives no certainty.
    """
    known = np.isfinite(distances).all(axis=0)
    if not known.any():
        return _TUNING_TEMPERATURE
    error_rate = 1 / (known.sum() + 1)
    truth = (1 - error_rate) * np.eye(len(distances))[:, classes[known]] + error_rate / len(
        distances
    )
    logits = distances[:, known] / (-2 * _TEMPERATURES[:, None, None])
    likelihoods = (truth * logits).sum(axis=1) - np.log(np.exp(logits).sum(axis=1))
    return float(_TEMPERATURES[likelihoods.sum(axis=1).argmax()])
