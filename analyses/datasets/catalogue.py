"""The kinds of table that can be uploaded."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

from analyses.runtime import SLOW_IMPORTS
from data.tables.kinds import Kind


@dataclass(frozen=True)
class Entry:
    """``name`` is also that of its page, its template and its package in ``data.tables``."""

    name: str
    page_title: str
    noun: str
    person: str
    need: str

    @property
    def kind(self) -> Kind[Any]:
        with SLOW_IMPORTS:
            kind: Kind[Any] = import_module(f"data.tables.{self.name}.kind").KIND
        return kind


_ENTRIES = (
    Entry(
        "race",
        "Race pacing",
        "race",
        "runner",
        "A race is a table of lap times, splits or hourly lap counts for a whole field, with a "
        "row for each lap or for each runner.",
    ),
    Entry(
        "movement",
        "Movement",
        "study",
        "subject",
        "A study is a table of curves, such as strides or strokes, from several people in two or "
        "more conditions.",
    ),
    Entry(
        "exertion",
        "Exertion",
        "set of step tests",
        "subject",
        "Step tests are a table with a rating of exertion at each workload, for each athlete or "
        "test.",
    ),
)

CATALOGUE = {entry.name: entry for entry in _ENTRIES}
