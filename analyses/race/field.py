"""Turning a race as it was read into the laps and covariates that the model takes."""

from dataclasses import dataclass

import numpy as np

from analyses.race.settings import RaceSettings
from data.tables.race.race import Race
from data.text import count
from models.race.laps import Course, Laps


@dataclass(frozen=True)
class Covariate:
    """Something known of every runner, such as age.

    ``columns`` are its terms in the model: the number, or each of ``levels`` but the first.
    """

    name: str
    columns: slice
    levels: tuple[str, ...] = ()

    @property
    def terms(self) -> list[str]:
        return [f"{self.name}: {level}" for level in self.levels[1:]] or [self.name]


@dataclass(frozen=True)
class RaceField:
    """The runners with at least one timed step, in the order of ``laps``."""

    runners: list[str]
    laps: Laps
    covariates: list[Covariate]
    notes: list[str]


def field_of(race: Race, settings: RaceSettings) -> RaceField:
    started = race.steps_done > 0
    notes = []
    if not started.all():
        notes.append(f"Left out {count(int((~started).sum()), 'runner')} with no {race.step}.")
    wanted = race.covariates if settings.covariates else {}
    design, covariates = _coded({name: values[started] for name, values in wanted.items()}, notes)
    course = Course(
        race.marks,
        race.limit_s and race.limit_s / 3600,
        race.step == "hour",
        race.interval_s and race.interval_s / 3600,
    )
    laps = Laps.from_passages(
        course,
        race.elapsed_s[started] / 3600,
        race.km[started],
        race.speed[started],
        np.column_stack(design) if design else None,
        settings.rest_kmh,
        settings.quit_minutes / 60,
    )
    runners = [name for name, kept in zip(race.runners, started, strict=True) if kept]
    return RaceField(runners, laps, covariates, notes)


def _coded(
    given: dict[str, np.ndarray], notes: list[str]
) -> tuple[list[np.ndarray], list[Covariate]]:
    """Code the covariates as numbers.

    A blank counts as the mean. The most common text is the one that others are set against.
    """
    design: list[np.ndarray] = []
    covariates = []
    for name, values in given.items():
        is_text = values.dtype == object
        known = values != "" if is_text else np.isfinite(values)
        distinct, counts = np.unique(values[known], return_counts=True)
        if len(distinct) < 2:
            notes.append(f"“{name}” is left out, since it is the same for everyone.")
            continue
        if not known.all():
            lacking = count(int((~known).sum()), "runner")
            notes.append(f"“{name}” is blank for {lacking}, and is taken as the field’s average.")
        levels = tuple(distinct[np.argsort(-counts, kind="stable")]) if is_text else ()
        columns = [values == level for level in levels[1:]] or [values]
        covariates.append(Covariate(name, slice(len(design), len(design) + len(columns)), levels))
        design += [np.where(known, column, column[known].mean()) for column in columns]
    return design, covariates
