"""An athlete's part of a table that holds other people too."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from analyses.datasets.catalogue import CATALOGUE
from analyses.lazy import SLOW_IMPORTS
from data.csv_text import csv_text
from data.errors import InputError
from data.kinds import Layout
from data.store import Dataset, Store

if TYPE_CHECKING:
    from pandas import DataFrame

    from data.readers.sheet import Sheet


@dataclass(frozen=True)
class Parts:
    """``rest`` is read by ``layout``. It is None if the table holds nobody else."""

    own: "DataFrame"
    rest: "Sheet | None"
    layout: Layout


def linked_tables(store: Store, athlete_id: int) -> dict[Dataset, set[str]]:
    """The tables that the athlete did not upload but is in, with their names there."""
    found = {
        table: {p for p, linked in store.datasets.links(table.id).items() if linked == athlete_id}
        for table in store.datasets.all()
        if table.owner_id != athlete_id
    }
    return {table: people for table, people in found.items() if people}


def split(store: Store, table: Dataset, people: set[str]) -> Parts | None:
    """None if no split leaves exactly the other people, as when the table cannot be read."""
    with SLOW_IMPORTS:
        from data.readers.sheet import Sheet
    kind, cells = CATALOGUE[table.kind].kind, store.datasets.sheet(table).cells

    def everyone(part: "DataFrame", layout: Layout) -> set[str]:
        return set(kind.describe(kind.read(Sheet(part), layout)).people)

    layout = {
        name: [item for item in value if item not in people] if isinstance(value, list) else value
        for name, value in table.layout.items()
    }
    try:
        others = everyone(cells, table.layout) - people
    except InputError:
        return None
    if not others:
        return Parts(cells, None, layout)
    for own, rest in _splits(cells, people, others):
        with suppress(InputError):
            if everyone(rest, layout) == others:
                return Parts(own, Sheet(rest), layout)
    return None


def as_csv(cells: "DataFrame") -> bytes:
    return csv_text([cells.columns, *cells.to_numpy().tolist()]).encode("utf-8-sig")


def _splits(
    cells: "DataFrame", people: set[str], others: set[str]
) -> Iterator[tuple["DataFrame", "DataFrame"]]:
    """By their columns, or by their rows in each column that may hold names."""
    if columns := [header for header in cells if header in people]:
        shared = [header for header in cells if header not in others]
        yield cells[shared], cells.drop(columns=columns)
    for header in cells:
        names = cells[header]
        # Under a name that was merged down several rows, the cells are blank.
        for spelled in (names, names.mask(names == "").ffill()):
            if (theirs := spelled.isin(people)).any():
                yield cells[theirs], cells[~theirs].reset_index(drop=True)
