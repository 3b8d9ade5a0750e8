"""Classify new curves with a study."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from analyses.datasets.reading import file_content, naming, sheet_of
from analyses.fitting import fitting
from analyses.movement.cohort import Cohort
from analyses.movement.held_out import assess
from analyses.movement.settings import MovementSettings
from analyses.movement.verdicts import Verdict, Verdicts, Whose
from analyses.progress import Progress, part, silent
from data.counting import count
from data.errors import InputError
from data.movement.columns import name_key
from data.movement.new_curves import read_new_curves
from data.movement.study import Study

_Group = tuple[str, np.ndarray, str | None]  # a way, the rows judged together, whose baseline


def open_new_curves(path: Path, file_name: object, study: Study) -> Study:
    with naming(file_name):
        sheet = sheet_of(file_content(path))
        new = read_new_curves(sheet, study)
    return replace(new, warnings=(*sheet.warnings, *new.warnings))


def classify(
    study: Study, new: Study, settings: MovementSettings, whose: Whose, progress: Progress = silent
) -> Verdicts:
    cohort = Cohort.of(study)
    conditions = cohort.study.conditions
    stored = study.rows(np.isin(study.labels, conditions))  # an excluded subject has a baseline too
    groups = _groups(cohort, stored, new, settings, whose)
    verdicts: dict[int, Verdict] = {}
    accuracies: dict[str, float | None] = {}
    kinds = sorted({way == "single" for way, _, _ in groups})
    with fitting():
        for index, single in enumerate(kinds):
            share = part(progress, index / len(kinds), (index + 1) / len(kinds))
            variant, model = assess(cohort, replace(settings, single=single), share)
            held_out = variant.held_out
            for way, rows, owner in (group for group in groups if (group[0] == "single") == single):
                accuracies[way] = held_out.with_baseline if owner else held_out.accuracy
                own = stored.rows(stored.subjects == owner)
                baseline = (own.curves, list(map(conditions.index, own.labels))) if owner else None
                given = new.curves[rows], np.zeros(len(rows))
                chances = model.predict_proba(*given, baseline=baseline)
                strange = model.strangeness(*given, baseline=baseline) > 1
                for row, chance, odd in zip(rows, chances, strange.tolist(), strict=True):
                    verdicts[row] = Verdict(
                        owner or new.subjects[row],
                        new.trials[row],
                        new.labels[row],
                        way,
                        conditions[chance.argmax()],
                        dict(zip(conditions, chance.tolist(), strict=True)),
                        odd,
                    )
    found = [verdicts[row] for row in range(len(new.curves))]
    return Verdicts(found, new.curves, accuracies, held_out.chance, [*new.warnings, *_notes(found)])


def _groups(
    cohort: Cohort, stored: Study, new: Study, settings: MovementSettings, whose: Whose
) -> list[_Group]:
    known = {name_key(name): name for name in stored.people}
    everything = np.arange(len(new.curves))
    if whose.baseline is not None:
        if name_key(whose.baseline) not in known:
            raise InputError(f"The study has no subject called {whose.baseline}.")
        if not cohort.crossed:
            raise InputError("A baseline needs a study whose subjects did several conditions.")
        return [("baseline", everything, known[name_key(whose.baseline)])]
    if settings.single or not cohort.crossed:
        return [("single", everything, None)]
    groups: list[_Group] = []
    for name in dict.fromkeys(new.subjects):
        rows = everything[new.subjects == name]
        if name_key(name) in known and not whose.strangers:
            groups.append(("baseline", rows, known[name_key(name)]))
        else:
            groups.append(("set" if len(rows) >= cohort.n_classes else "single", rows, None))
    return groups


def _notes(verdicts: list[Verdict]) -> list[str]:
    notes = []
    if odd := sum(verdict.unfamiliar for verdict in verdicts):
        notes.append(
            f"Warning: {count(odd, 'curve')} resembled none of the conditions, so the "
            "probabilities mean little there. Check the units, the sensor’s position and the task."
        )
    if any(verdict.way == "set" for verdict in verdicts):
        named = any(verdict.subject for verdict in verdicts)
        notes.append(
            f"{'Each new subject’s' if named else 'The table names no subjects, so all the'} "
            "curves were taken to be one athlete’s set, covering the conditions. If they are not, "
            "judge each curve alone."
        )
    return notes
