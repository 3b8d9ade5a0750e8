"""Where an athlete stands, and what has changed since their last saved review.

A summary is stored with a review, as JSON: ``form`` (a sentence), ``findings`` (each with
``title``, ``text``, ``source``, ``page``, ``query`` and the ``fit``'s key), ``changes``
(sentences), ``notes`` (each with ``day`` and ``text``), ``facts`` (metric numbers by name),
``last_session`` and ``last_note`` (ids).
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from analyses.review.questions import Question, questions
from analyses.runtime.fits import Fit, Refusal
from analyses.runtime.workspace import Workspace
from analyses.text.units import units
from analyses.text.wording import day_words, duration, listed
from analyses.training.findings import best_for, form_finding
from analyses.training.season import Season
from data.store import Review, Store
from data.text import count
from models.training.critical_power import CriticalPower

Summary = dict[str, Any]

_RECENT_DAYS = 90
_MOST_NOTES = 20
_FACTS = {
    "ftp": ("FTP", " W"),
    "fitness": ("Fitness", ""),
    "best_5": ("The best 5 minutes in 90 days", " W"),
    "best_20": ("The best 20 minutes in 90 days", " W"),
    "critical_power": ("Critical power", " W"),
}


def summarise(workspace: Workspace, season: Season) -> tuple[Summary, dict[str, Fit[Any]]]:
    """Summarise an athlete from the fits that are cached.

    Also gives the fits, by title, that would complete it.
    """
    store, about = workspace.store, season.about
    findings, waiting = [], {}
    for question in questions(store, about.athlete):
        try:
            result = question.fit.cached(workspace)
            text = None if result is None else question.words(result)
        except Refusal as refusal:
            result = text = f"No result yet. {refusal}"
        if result is None:
            waiting[question.title] = question.fit
        elif text:
            findings.append(_finding(question, text))
    if season.pending:
        waiting["Load"] = season.pending

    last = last_saved(store, about.athlete.id)
    before = (last and last.summary) or {}
    notes = store.notes.of_athlete(about.athlete.id)
    fresh = [note for note in notes if note.id > before.get("last_note", 0)][:_MOST_NOTES]
    summary: Summary = {
        "form": form_finding(season) if season.rides else "",
        "findings": findings,
        "notes": [{"day": note.day.isoformat(), "text": note.text} for note in fresh],
        "facts": _facts(season),
        "last_session": max((session.id for session in about.sessions), default=0),
        "last_note": max((note.id for note in notes), default=0),
        "changes": [],
    }
    if last:
        changes = list(_changes(season, before, summary)) or ["Nothing has changed."]
        summary["changes"] = [f"The last review was on {day_words(last.day)}.", *changes]
    return summary, waiting


def last_saved(store: Store, athlete_id: int) -> Review | None:
    return next((review for review in store.reviews.all(athlete_id) if review.summary), None)


def _finding(question: Question, text: str) -> dict[str, Any]:
    return {
        "title": question.title,
        "text": text,
        "source": question.table.name if question.table else "",
        "page": question.page,
        "query": question.query,
        "fit": question.fit.key,
    }


def _facts(season: Season) -> dict[str, float]:
    recent = season.recent(_RECENT_DAYS)
    curve, model = season.best_powers(recent), season.critical_power(recent)
    facts = {
        "ftp": season.about.current_ftp,
        "weight": season.about.current_weight,
        "fitness": season.form.fitness[-1] if season.form else None,
        "best_5": best_for(curve, 300),
        "best_20": best_for(curve, 1200),
        "critical_power": model.watts if isinstance(model, CriticalPower) else None,
    }
    return {name: float(v) for name, v in facts.items() if v is not None and np.isfinite(v)}


def _changes(season: Season, before: Summary, now: Summary) -> Iterator[str]:
    if added := [s for s in season.about.sessions if s.id > before["last_session"]]:
        hours = duration(sum(session.recorded_s for session in added))
        yield f"New since then: {count(len(added), 'session')}, {hours} in all."
    shown = units()
    for name, (label, unit) in (_FACTS | {"weight": ("Weight", f" {shown.weight_unit}")}).items():
        if name in before["facts"] and name in now["facts"]:
            size, digits = (shown.kg, 1) if name == "weight" else (1, 0)
            old, new = (f"{s['facts'][name] * size:.{digits}f}" for s in (before, now))
            if old != new:
                yield f"{label} went from {old} to {new}{unit}."
    earlier = {finding["title"]: finding for finding in before["findings"]}
    if new_ones := [f["title"] for f in now["findings"] if f["title"] not in earlier]:
        yield f"There is a first finding for {listed(new_ones)}."
    for finding in now["findings"]:
        old_one = earlier.get(finding["title"], finding)
        if old_one["fit"] != finding["fit"] and old_one["text"] != finding["text"]:
            yield f"{finding['title']} has a new finding. It was: “{old_one['text']}”"
