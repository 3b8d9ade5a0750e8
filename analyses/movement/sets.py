"""Judge a new athlete's curves together, and test that on like sets from held-out subjects."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analyses.movement.cohort import Cohort
from models.movement.classifier import CurveClassifier
from models.movement.sets import SetClassifier
from models.movement.training import clearly_better
from models.movement.variation import split_variation

_MOST_TRIALS = 4  # of each condition, in a test set: more add little
_TEST_SETS = 150  # of each kind
_FEWEST_SUBJECTS = 3
_NEARLY_ALL = 0.9
_NEARLY_EVEN = 0.75


@dataclass(frozen=True)
class ModelPair:
    """A pair of models fitted to the cohort's ``rows``: with subjects' baselines, and without."""

    cohort: Cohort
    rows: np.ndarray
    repeated: CurveClassifier
    alone: CurveClassifier

    def scores(self, curves: np.ndarray) -> np.ndarray:
        """Discriminant scores from one fixed origin, so that they hold the subject's baseline."""
        origin = self.cohort.study.curves[:1], self.repeated.classes_[:1]
        return self.repeated.transform(curves, baseline=origin)

    def probabilities(self, curves: np.ndarray) -> np.ndarray:
        return self.sets.probabilities(self.scores(curves), self.alone.predict_proba(curves))

    @cached_property
    def sets(self) -> SetClassifier:
        classes = self.cohort.classes[self.rows]
        subjects = np.unique(self.cohort.subjects[self.rows], return_inverse=True)[1]
        scores = self.scores(self.cohort.study.curves[self.rows])
        within = split_variation(scores, classes, subjects).within
        return SetClassifier.of(within, classes, subjects, self.repeated.tuning_.temperature)


def kind_of(classes: np.ndarray, n_classes: int) -> str:
    """Whether a set has ``one`` condition, ``some``, or all of them, ``even`` or ``uneven``."""
    counts = np.bincount(classes, minlength=n_classes)
    if counts.max() >= _NEARLY_ALL * len(classes):
        return "one"
    if not counts.all():
        return "some"
    return "even" if counts.min() >= np.floor(_NEARLY_EVEN * counts.mean() + 0.5) else "uneven"


def set_accuracies(folds: list[ModelPair], size: int, seed: int) -> dict[str, float]:
    """The held-out accuracy for sets of this size, by the kind that they were taken to be.

    Nobody knows an upload's true kind, so each is tried equally often. A kind is left out
    unless judging it as a set clearly beat judging the same curves alone.
    """
    outcomes: dict[str, list[tuple[int, float, float]]] = {}
    rng = np.random.default_rng(seed)
    for judge in folds:
        cohort = judge.cohort
        for subject in np.unique(cohort.subjects[~judge.rows]):
            own = cohort.subjects == subject
            curves, classes = cohort.study.curves[own], cohort.classes[own]
            scores, alone = judge.scores(curves), judge.alone.predict_proba(curves)
            for rows in _test_sets(cohort, classes, size, rng):
                named = judge.sets.probabilities(scores[rows], alone[rows]).argmax(axis=1)
                right = [np.mean(c == classes[rows]) for c in (named, alone[rows].argmax(axis=1))]
                outcome = subject, right[0], right[1]
                outcomes.setdefault(kind_of(named, cohort.n_classes), []).append(outcome)
    accuracies = {}
    for kind, found in outcomes.items():
        subjects, together, singly = np.array(found).T
        who = np.unique(subjects, return_inverse=True)[1]
        errors = [np.bincount(who, 1 - right) for right in (together, singly)]
        if who.max() + 1 >= _FEWEST_SUBJECTS and clearly_better(errors[0], than=errors[1]):
            accuracies[kind] = float(together.mean())
    return accuracies


def _test_sets(
    cohort: Cohort, classes: np.ndarray, size: int, rng: np.random.Generator
) -> Iterator[np.ndarray]:
    """Rows of one subject's ``classes``. A set is smaller where they have too few trials."""
    n_classes = cohort.n_classes
    size = min(size, _MOST_TRIALS * n_classes)
    trials = [np.flatnonzero(classes == k) for k in range(n_classes)]
    for _ in range(-(-_TEST_SETS // cohort.n_subjects)):
        order = rng.permutation(n_classes)
        mixes = [size * (order == 0), np.bincount(np.resize(order, size))]
        if n_classes > 2:
            mixes.append(_spread(size, order < rng.integers(2, n_classes), rng))
        if size > n_classes + 1:
            mixes.append(_spread(size, order >= 0, rng))
        for counts in mixes:
            drawn = [rng.permutation(own)[:n] for own, n in zip(trials, counts, strict=True)]
            if len(rows := np.concatenate(drawn)) >= n_classes:
                yield rows


def _spread(size: int, present: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Random counts that add up to ``size``, with at least 1 for each class that is present."""
    counts = present.astype(int)
    counts[present] += rng.multinomial(size - counts.sum(), rng.dirichlet(counts[present] / 2))
    return counts
