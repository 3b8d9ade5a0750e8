"""The functional ordinal model, for curves whose classes have an order."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from models.common.inputs import as_ordered_labels
from models.common.validation import assign_folds
from models.movement.classifier import CurveClassifier
from models.movement.training import Training, Tuning
from models.ordinal.likelihood import class_probabilities
from models.ordinal.solver import maximise
from models.ordinal.tuning import PENALTIES, ROUGH_TOL, WEAK_RIDGE

_FOLDS = 5
_TEMPERING = 4  # held-out likelihoods are noisy, so their fourth roots weigh the penalties
_NEGLIGIBLE_GAP = 30  # a log-likelihood this far below the best has no weight


@dataclass(frozen=True)
class CumulativeLogit:
    """A fitted cumulative logit, which turns one score into probabilities of ordered classes."""

    weights: np.ndarray  # (columns, 1)
    thresholds: np.ndarray

    def probabilities(self, scores: np.ndarray) -> np.ndarray:
        return class_probabilities(self.thresholds, scores[:, 0])


@dataclass(kw_only=True, eq=False, repr=False)
class OrderedCurveClassifier(CurveClassifier):
    """Classify curves whose conditions have an order, such as light, medium and heavy loads.

    The model is a cumulative logit on each curve less its subject's baseline::

        logit P(y <= c | x) = α_c - Σ_views ∫ β(t) (x(t) - baseline(t)) dt

    That is the model of ``FunctionalOrdinalRegression``, with the representations and repeated
    measures of ``FunctionalDiscriminant``. ``y`` holds numbers in the order of the classes, and the
    one score is the linear predictor.

    Parameters
    ----------
    repeated : bool, default=True
        Whether to use only the variation within each subject, by taking off their baseline. The
        methods that take new curves then need ``groups`` or ``baseline=(X, y)``.
    representation : {"recorded", "registered", "phase_free", "cv"}, default="recorded"
        Whether the curves are used as they are, lined up in time, or as summaries that ignore
        where a window begins. ``"cv"`` chooses.
    n_basis : int or None, default=20
        The number of cubic B-splines. With None, the sampled points themselves are used.
    smoothing : {"regression", "pspline"}, default="regression"
        Whether the splines are fitted to each curve by least squares, or with a penalty.
    penalty : float or "cv", default="cv"
        The weight on the roughness of β, counting the gentlest bend as 1. For ``"cv"``, five folds
        of subjects give each candidate a held-out likelihood. The penalty is the candidates'
        geometric mean, weighted by those, which is steadier than the single best.
    roughness : {"derivative", "difference"}, default="derivative"
        Whether roughness is the second derivative, or second differences of the coefficients.
    random_state : int or None, default=0
        Seeds the folds.

    Attributes
    ----------
    classes_ : ndarray of shape (classes,)
        The labels seen, sorted.
    class_scores_ : ndarray of shape (classes, 1)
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
    Jacques, J. and Samardžić, S. (2022). Analyzing cycling sensors data through ordinal logistic
    regression with functional covariates. Journal of the Royal Statistical Society C, 71(4),
    969–986.

    Aguilera-Morillo, M. C. and Aguilera, A. M. (2020). Multi-class classification of biomechanical
    data: a functional LDA approach based on multi-class penalized functional PLS. Statistical
    Modelling, 20(6), 592–616.

    Examples
    --------
    Twelve subjects differ in level, and three loads in the height of a bump.

    >>> import numpy as np
    >>> rng, times = np.random.default_rng(0), np.linspace(0, 1, 40)
    >>> y, subjects = np.tile([1, 2, 3], 12), np.repeat(np.arange(12), 3)
    >>> X = y[:, None] * np.exp(-50 * (times - 0.3) ** 2) + rng.normal(0, 5, (12, 1))[subjects]
    >>> X += rng.normal(0, 0.2, X.shape)
    >>> model = OrderedCurveClassifier(n_basis=10).fit(X[:30], y[:30], groups=subjects[:30])
    >>> model.predict(X[30:], groups=subjects[30:])
    array([1, 2, 3, 1, 2, 3])
    >>> model.model_fdata().data_matrix.shape  # β, as (scores, grid points, views)
    (1, 40, 1)
    """

    n_basis: int | None = 20
    roughness: str = "derivative"

    _as_labels = staticmethod(as_ordered_labels)

    def _tune(self, training: Training) -> Tuning:
        classes, rows = training.classes, np.arange(len(training.classes))
        penalties = np.array(PENALTIES[::2] if self.penalty == "cv" else [self.penalty], float)
        folds = assign_folds(training.subjects, _FOLDS, self.random_state)
        starts: dict[int, np.ndarray] = {}
        tried, likelihoods = [], []
        for penalty in penalties:  # from strong to weak, each fit starting from the last
            tried.append(_held_out(training, folds, _ridge(training, penalty), starts))
            likelihoods.append(np.log(tried[-1][rows, classes] + 1e-6).sum())
            if likelihoods[-1] < max(likelihoods) - _NEGLIGIBLE_GAP:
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
        design, ridge, back = _in_row_space(design, _ridge(self._training, self.penalty_))
        fit = maximise(design, classes, ridge)
        weights = fit.coefficients if back is None else back @ fit.coefficients
        return CumulativeLogit(weights[:, None], fit.thresholds)


def _ridge(training: Training, penalty: float) -> np.ndarray:
    """Return the ridge on each column.

    Its weak constant part keeps β finite when the classes separate.
    """
    roughness = training.features.roughness
    return penalty * roughness / roughness[roughness > 0].min() + WEAK_RIDGE


def _in_row_space(
    design: np.ndarray, ridge: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Reduce a ridge problem to one with no more columns than rows.

    The third result maps its coefficients back, and is None if nothing was reduced.
    """
    if design.shape[1] <= len(design):
        return design, ridge, None
    directions, narrow = np.linalg.qr((design / np.sqrt(ridge)).T)
    return narrow.T, np.ones(len(narrow)), directions / np.sqrt(ridge)[:, None]


def _held_out(
    training: Training, folds: np.ndarray, ridge: np.ndarray, starts: dict[int, np.ndarray]
) -> np.ndarray:
    """Predict each row's probabilities from a fit without its fold.

    ``starts`` keeps each fold's parameters, for the next call to begin from.
    """
    probabilities = np.zeros((len(folds), training.classes.max() + 1))
    design, ridge, back = _in_row_space(training.design, ridge)
    if back is not None:  # its columns are new ones
        starts.clear()
    for fold in range(folds.max() + 1):
        held = folds == fold
        seen, classes = np.unique(training.classes[~held], return_inverse=True)
        found = np.ones(1)
        if len(seen) > 1:
            fit = maximise(design[~held], classes, ridge, starts.get(fold), ROUGH_TOL)
            starts[fold] = fit.parameters
            found = class_probabilities(fit.thresholds, design[held] @ fit.coefficients)
        probabilities[np.ix_(held, seen)] = found
    return probabilities
