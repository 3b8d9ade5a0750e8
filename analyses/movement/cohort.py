"""The part of a study that can be learned from, and what was left out."""

from dataclasses import dataclass

import numpy as np

from analyses.runtime.fits import Refusal
from analyses.text.wording import listed
from data.tables.movement.study import Study
from data.text import count

FEWEST_SUBJECTS = 3

_SMALL_STUDY = 8


@dataclass(frozen=True)
class Cohort:
    """The curves of a study that can be learned from.

    ``classes`` index the study's conditions, and ``subjects`` its people. It is ``crossed`` if
    subjects did several conditions, so that they can be their own baseline.
    """

    study: Study
    classes: np.ndarray
    subjects: np.ndarray
    crossed: bool
    notes: tuple[str, ...]

    @classmethod
    def of(cls, study: Study) -> "Cohort":
        notes = [f"Excluded: {listed(study.excluded)}."] if study.excluded else []
        study = study.rows(~np.isin(study.subjects, study.excluded))
        _check_size(study)
        done = _done(*_numbered(study))
        if rare := [
            name for name, by in zip(study.conditions, done.T, strict=True) if by.sum() < 2
        ]:
            if len(study.conditions) - len(rare) < 2:
                raise Refusal(
                    f"This needs two conditions with two or more subjects each, and {listed(rare)} "
                    f"{'has' if len(rare) == 1 else 'have'} only one."
                )
            notes.append(f"Left out, for coming from only one subject: {listed(rare)}.")
            study = study.rows(~np.isin(study.labels, rare))
            _check_size(study)
        if not np.ptp(study.curves, axis=0).any():
            raise Refusal("All the curves are the same, so there is nothing to tell apart.")

        classes, subjects = _numbered(study)
        done = _done(classes, subjects)
        compared = done[done.sum(axis=1) > 1]
        enough = len(compared) >= max(FEWEST_SUBJECTS, len(done) / 2)
        crossed = bool(enough and compared.sum(axis=0).min() > 1)
        if crossed and (lacking := int((~done.all(axis=1)).sum())):
            notes.append(
                f"Subjects who lack a condition: {lacking}. They are kept, and their baseline "
                "allows for it."
            )
        if study.has_subjects and not crossed:
            notes.append("Too few subjects did several conditions to serve as their own baseline.")
        if len(done) < _SMALL_STUDY:
            notes.append(f"With only {count(len(done), 'subject')}, every figure here is rough.")
        return cls(study, classes, subjects, crossed, (*study.warnings, *notes))

    @property
    def n_subjects(self) -> int:
        return int(self.subjects.max()) + 1

    @property
    def n_classes(self) -> int:
        return int(self.classes.max()) + 1

    def folds(self, n_folds: int, seed: int) -> np.ndarray:
        """A fold for each curve. Subjects with the same conditions are spread over the folds."""
        done = _done(self.classes, self.subjects)
        shuffled = np.random.default_rng(seed).permutation(len(done))
        dealt = np.lexsort([shuffled, *done.T, done.sum(axis=1)])
        return (np.argsort(dealt) % n_folds)[self.subjects]


def _check_size(study: Study) -> None:
    found = len(study.people) if study.has_subjects else len(study.curves)
    if found < FEWEST_SUBJECTS:
        raise Refusal(
            f"This needs at least {count(FEWEST_SUBJECTS - found, 'more subject')}, since whole "
            "subjects are held out. For one athlete, name the day or session as the subject."
        )


def _numbered(study: Study) -> tuple[np.ndarray, np.ndarray]:
    """Each curve's class and subject. Without names, each curve is from someone else."""

    def positions(names: np.ndarray, among: list[str]) -> np.ndarray:
        position = {name: number for number, name in enumerate(among)}
        return np.array([position[name] for name in names])

    classes = positions(study.labels, study.conditions)
    if not study.has_subjects:
        return classes, np.arange(len(classes))
    return classes, positions(study.subjects, study.people)


def _done(classes: np.ndarray, subjects: np.ndarray) -> np.ndarray:
    done = np.zeros((subjects.max() + 1, classes.max() + 1), dtype=bool)
    done[subjects, classes] = True
    return done
