"""The four analyses as they bear on one athlete: each one's fit, sentence and evidence."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from analyses.datasets.catalogue import CATALOGUE
from analyses.power import findings as power_findings
from analyses.power.fits import ZoneFit
from analyses.power.settings import PowerSettings
from analyses.runtime import SLOW_IMPORTS
from analyses.runtime.fits import Fit, Refusal
from data.store import Athlete, Dataset, Store


@dataclass(frozen=True)
class Question:
    """``words`` turns the fit's result into a finding. ``query`` addresses it on the page."""

    title: str
    fit: Fit[Any]
    words: Callable[[Any], str | None]
    page: str
    query: dict[str, object]
    table: Dataset | None = None


def questions(store: Store, athlete: Athlete) -> list[Question]:
    """Those that have data: the rides, and the newest table of each kind that links the athlete."""
    found = []
    with suppress(Refusal):
        fit = ZoneFit(store, athlete, PowerSettings())
        query: dict[str, object] = {"athlete": athlete.id}
        found.append(Question("Power zones", fit, power_findings.finding, "power", query))
    for kind, ask in _ASKED.items():
        # A table of typed tests is often too small to be fitted: they are scored against an upload.
        for table in sorted(store.datasets.all(kind), key=lambda t: bool(t.layout.get("typed"))):
            links = store.datasets.links(table.id)
            if people := [person for person, linked in links.items() if linked == athlete.id]:
                with SLOW_IMPORTS:
                    table_fit, words, query = ask(store, table, people[-1], athlete)
                title, query = CATALOGUE[kind].page_title, {"table": table.id} | query
                found.append(Question(title, table_fit, words, kind, query, table))
                break
    return found


_Asking = tuple[Fit[Any], Callable[[Any], str | None], dict[str, object]]


def _race(store: Store, table: Dataset, runner: str, athlete: Athlete) -> _Asking:
    from analyses.race.findings import runner_finding
    from analyses.race.fits import RaceFit
    from analyses.race.runner import runner_view
    from analyses.race.settings import RaceSettings

    def words(result: Any) -> str | None:
        if runner not in result.field.runners:
            return None
        view = runner_view(result, result.field.runners.index(runner))
        return runner_finding(result, view, athlete.name)

    return RaceFit(table, RaceSettings()), words, {"view": "runner", "runner": runner}


def _movement(store: Store, table: Dataset, subject: str, athlete: Athlete) -> _Asking:
    from analyses.movement.findings import subject_finding
    from analyses.movement.fits import MovementFit

    return MovementFit(table), lambda result: subject_finding(result, subject), {"subject": subject}


def _exertion(store: Store, table: Dataset, person: str, athlete: Athlete) -> _Asking:
    from analyses.exertion.fits import usual_fit
    from analyses.exertion.personal import athlete_finding
    from analyses.exertion.typed_tables import typed_beside

    def words(study: Any) -> str | None:
        return athlete_finding(study, person, typed_beside(store, table, study, person))

    return usual_fit(table), words, {"person": person}


_ASKED = {"race": _race, "movement": _movement, "exertion": _exertion}
