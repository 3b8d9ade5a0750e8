"""Nested cross-validation: each fold of subjects meets a model that was tuned without them."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.stats import beta

from analyses.movement.cohort import Cohort
from analyses.movement.result import HeldOutCurves, Variant
from analyses.movement.settings import METHODS, N_FOLDS, MovementSettings
from analyses.runtime.fitting import fitting
from analyses.runtime.progress import Progress, part
from models.common.validation import naive_scores, rmse
from models.movement import FunctionalDiscriminant, OrderedCurveClassifier
from models.movement.classifier import CurveClassifier

_BASELINE_PARTS = 3


def classifier(cohort: Cohort, settings: MovementSettings) -> CurveClassifier:
    best = settings.method == "best"
    shared: dict[str, Any] = {
        "repeated": cohort.crossed and not settings.single,
        "representation": "cv" if best else "recorded",
        "n_basis": None if settings.method == "multivariate" else settings.n_basis,
        "smoothing": settings.smoothing,
        "penalty": "cv" if settings.penalised else 0.0,
        "roughness": settings.roughness,
    }
    if cohort.study.order:
        return OrderedCurveClassifier(**shared, random_state=settings.seed)
    return FunctionalDiscriminant(**shared, criterion="brier" if best else "errors")


def assess(
    cohort: Cohort,
    settings: MovementSettings,
    progress: Progress,
    kept: dict[int, CurveClassifier] | None = None,
) -> tuple[Variant, CurveClassifier]:
    """The held-out result, and the model of the whole study. ``kept`` receives each fold's."""
    held_out = cross_validate(cohort, settings, part(progress, 0, 0.9), kept)
    progress(0.9, "Learning from the whole study")
    model = classifier(cohort, settings).fit(cohort.study.curves, cohort.classes, cohort.subjects)
    variant = Variant(
        settings,
        model.repeated,
        held_out,
        model.representation_,
        model.penalty_,
        None if cohort.study.order else model.n_components_,
        model.tuning_.penalties,
        model.tuning_.accuracy,
    )
    return variant, model


def compare(cohort: Cohort, settings: MovementSettings, progress: Progress) -> dict[str, Variant]:
    """Assess every method on the same folds."""
    variants = {}
    for index, method in enumerate(METHODS):
        share = part(progress, index / len(METHODS), (index + 1) / len(METHODS), f"{method}: ")
        with fitting():
            variants[method] = assess(cohort, replace(settings, method=method), share)[0]
    return variants


def cross_validate(
    cohort: Cohort,
    settings: MovementSettings,
    progress: Progress,
    kept: dict[int, CurveClassifier] | None = None,
) -> HeldOutCurves:
    curves, classes, subjects = cohort.study.curves, cohort.classes, cohort.subjects
    folds, rng = cohort.folds(N_FOLDS, settings.seed), np.random.default_rng(settings.seed)
    probabilities = np.zeros((len(classes), cohort.n_classes))
    representations, with_baseline = [], []
    for fold in range(n_folds := folds.max() + 1):
        progress(fold / n_folds, f"Holding out subjects, fold {fold + 1} of {n_folds}")
        held = folds == fold
        if not np.ptp(classes[~held]):
            probabilities[held, classes[~held][0]] = 1
            continue
        model = classifier(cohort, settings).fit(curves[~held], classes[~held], subjects[~held])
        if kept is not None:
            kept[fold] = model
        found = model.predict_proba(curves[held], subjects[held])
        probabilities[np.ix_(held, model.classes_)] = found
        representations.append(model.representation_)
        for subject in np.unique(subjects[held]) if model.repeated else ():
            rows = rng.permutation(np.flatnonzero(subjects == subject))
            with_baseline += _against_own_baseline(model, curves[rows], classes[rows])

    predicted = probabilities.argmax(axis=1)
    return HeldOutCurves(
        classes,
        folds,
        probabilities,
        accuracy_limits(predicted == classes, subjects, cohort.n_classes),
        tuple(representations),
        float(np.mean(with_baseline)) if with_baseline else None,
        *_errors_in_grades(cohort, predicted, folds),
    )


def accuracy_limits(right: np.ndarray, subjects: np.ndarray, n_classes: int) -> tuple[float, float]:
    """Clopper and Pearson's 95 % limits, for the number of independent curves that these are worth.

    A subject's curves tend to be right or wrong together (Korn and Graubard's effective size).
    If all subjects score alike, which hides that, a subject's trials of one class count as one.
    """
    accuracy, sizes = right.mean(), np.bincount(subjects)
    misses = np.bincount(subjects, right) - accuracy * sizes
    variance = (misses**2).sum() / len(right) ** 2 * len(sizes) / (len(sizes) - 1)
    worth = accuracy * (1 - accuracy) / variance if variance > 1e-20 else len(sizes) * n_classes
    size = min(worth, len(right))
    hits = accuracy * size
    low = beta.ppf(0.025, hits, size - hits + 1) if accuracy > 0 else 0
    high = beta.ppf(0.975, hits + 1, size - hits) if accuracy < 1 else 1
    return float(low), float(high)


def _against_own_baseline(
    model: CurveClassifier, curves: np.ndarray, classes: np.ndarray
) -> list[bool]:
    """Whether each of a subject's curves is named rightly, given two thirds of them with labels."""
    parts, right = np.arange(len(classes)) % _BASELINE_PARTS, []
    for new in parts == np.unique(parts)[:, None]:
        if (known := ~new & np.isin(classes, model.classes_)).any():
            found = model.predict(curves[new], baseline=(curves[known], classes[known]))
            right += (found == classes[new]).tolist()
    return right


def _errors_in_grades(
    cohort: Cohort, predicted: np.ndarray, folds: np.ndarray
) -> tuple[float | None, float | None]:
    """The model's RMSE and a constant guess's. A grade that nobody got still counts as a step."""
    study = cohort.study
    if not study.order:
        return None, None
    grades = np.array([study.order.index(name) for name in study.conditions])
    true = grades[cohort.classes]
    return rmse(true, grades[predicted]), naive_scores(true, folds).rmse
