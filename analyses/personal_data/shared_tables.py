"""An athlete's part of a table that holds other people too."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from analyses.catalogue import TABLE_ANALYSES
from analyses.runtime import SLOW_IMPORTS
from data.errors import InputError
from data.store import Dataset, Store
from data.tables.csv_text import csv_text
from data.tables.kinds import Layout

if TYPE_CHECKING:
    from pandas import DataFrame

    from data.tables.sheet import Sheet

_NAMING = ("athlete", "subject", "runner")  # the entries of a layout that can name the person


@dataclass(frozen=True)
class Rest:
    """A table without some people. ``file_name`` is set if the original changed its format."""

    sheet: "Sheet"
    layout: Layout
    original: bytes
    file_name: str


def linked_tables(store: Store, athlete_id: int) -> dict[Dataset, set[str]]:
    """The tables that the athlete is in, with their names there."""
    found = {
        table: {p for p, linked in store.datasets.links(table.id).items() if linked == athlete_id}
        for table in store.datasets.all()
    }
    return {table: people for table, people in found.items() if people}


def own_part(table: Dataset, cells: "DataFrame", people: set[str]) -> tuple[bytes, Layout] | None:
    """These people's part of a table, as CSV with its layout.

    It has only rows that bear their names, and only columns that are read. Any other column may
    hold anything. None if no row or column bears one of the names.
    """
    layout = table.layout
    if layout.get("shape") == "columns":
        layout["ratings"] = [header for header in layout["ratings"] if header in people]
        if not layout["ratings"]:
            return None
        rows = (cells[layout["ratings"]] != "").any(axis=1).to_numpy()
        layout |= dict.fromkeys(("subject", "occasion", "athlete", "maximum"))
    else:
        rows = _rows_of(table, cells, people)
    layout = {name: [] if name == "excluded" else value for name, value in layout.items()}
    kind = TABLE_ANALYSES[table.kind].kind
    fields = [f.name for f in kind.fields(_sheet(cells), layout) if f.control.startswith("column")]
    read = {header for name in fields for header in np.atleast_1d(layout.get(name) or []).tolist()}
    own = cells.loc[rows, [header for header in cells if header in read]]
    return (as_csv(own), layout) if rows.any() else None


def holds_more(table: Dataset, cells: "DataFrame", original: bytes, people: set[str]) -> bool:
    """Whether a table may hold anyone else, even in rows, columns or sheets that are not read."""
    with SLOW_IMPORTS:
        from data.tables.redaction import has_several_sheets
    if everyone(table, cells, table.layout) - people or has_several_sheets(original):
        return True
    if table.layout.get("shape") == "columns":
        return bool(set(cells) - people - {table.layout["workload"]})
    theirs = _rows_of(table, cells, people)
    return bool(theirs.any() and not theirs.all())


def without(table: Dataset, cells: "DataFrame", original: bytes, people: set[str]) -> Rest | None:
    """The table less these people, or None if nobody else is in it.

    Raises ``InputError`` unless just the others can be left.
    """
    if not holds_more(table, cells, original, people):
        return None
    others = everyone(table, cells, table.layout) - people
    layout = {
        name: [item for item in value if item not in people] if isinstance(value, list) else value
        for name, value in table.layout.items()
    }
    with SLOW_IMPORTS:
        from data.tables.redaction import redacted
    for rest in _rests(table, cells, people):
        with suppress(InputError):
            if rest.size < cells.size and (not others or everyone(table, rest, layout) == others):
                by_column = len(rest.columns) < len(cells.columns)
                if kept := redacted(original, people, others, by_column, rest):
                    return Rest(_sheet(rest), layout, kept, "")
                stem = table.file_name.removesuffix(".gz").rpartition(".")[0] or table.file_name
                return Rest(_sheet(rest), layout, as_csv(rest), f"{stem}.csv")
    raise InputError("their rows cannot be told from the others’")


def everyone(table: Dataset, cells: "DataFrame", layout: Layout) -> set[str]:
    kind = TABLE_ANALYSES[table.kind].kind
    return set(kind.describe(kind.read(_sheet(cells), layout)).people)


def as_csv(cells: "DataFrame") -> bytes:
    return csv_text([cells.columns, *cells.to_numpy().tolist()]).encode("utf-8-sig")


def _sheet(cells: "DataFrame") -> "Sheet":
    with SLOW_IMPORTS:
        from data.tables.sheet import Sheet
    return Sheet(cells)


def _rows_of(table: Dataset, cells: "DataFrame", people: set[str]) -> np.ndarray:
    """Which rows are these people's, by the first naming column that is filled in."""
    kind, sheet = TABLE_ANALYSES[table.kind].kind, _sheet(cells)
    names = np.full(len(cells), "", object)
    for header in filter(cells.__contains__, map(table.layout.get, _NAMING)):
        names = np.where(names == "", kind.names(sheet, str(header)), names)
    return np.array([name in people for name in names], dtype=bool)


def _rests(table: Dataset, cells: "DataFrame", people: set[str]) -> Iterator["DataFrame"]:
    if columns := [header for header in cells if header in people]:
        yield cells.drop(columns=columns)
    yield cells[~_rows_of(table, cells, people)].reset_index(drop=True)
