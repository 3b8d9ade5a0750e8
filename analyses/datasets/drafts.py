"""A table whose layout is being checked: a new upload, or a stored one opened for correction."""

import hashlib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from analyses.catalogue import TABLE_ANALYSES, TableAnalysis
from analyses.datasets.reading import file_content, load, naming, sheet_of
from analyses.runtime import SLOW_IMPORTS
from analyses.runtime.workspace import Workspace
from data.errors import InputError
from data.store import Dataset, Store
from data.tables.kinds import Description, Layout

if TYPE_CHECKING:
    from data.tables.sheet import Sheet


@dataclass(frozen=True)
class Draft:
    """A table whose layout can still be changed.

    ``source`` is the stored dataset, or the path of the uploaded file.
    """

    entry: TableAnalysis
    file_name: str
    sheet: "Sheet"
    source: Dataset | Path

    @property
    def name(self) -> str:
        if isinstance(self.source, Dataset):
            return self.source.name
        stem = Path(self.file_name.removesuffix(".gz")).stem
        return stem.replace("_", " ")[:80].strip() or self.entry.noun.capitalize()

    def layout(self, edits: Layout) -> Layout:
        """The stored or guessed layout with the user's edits."""
        kind = self.entry.kind
        stored = self.source.layout if isinstance(self.source, Dataset) else {}
        with naming(self.file_name):
            if stored and any(
                f.reshapes and f.name in edits for f in kind.fields(self.sheet, stored)
            ):
                stored = {}
            return kind.guess(self.sheet, stored | edits)

    def describe(self, layout: Layout) -> Description:
        with naming(self.file_name):
            return self.entry.kind.describe(self.entry.kind.read(self.sheet, layout))

    def save(self, store: Store, name: str, layout: Layout) -> int:
        """Store the table if it can be read, and give its id.

        Saving the same again adds nothing.
        """
        people = self.describe(layout).people
        if isinstance(self.source, Dataset):
            store.datasets.revise(self.source.id, name, layout)
            return self.source.id
        with naming(self.file_name):
            content = file_content(self.source)
        file_hash = hashlib.sha256(content).hexdigest()
        for other in store.datasets.all(self.entry.name):
            if (other.file_hash, other.layout) == (file_hash, layout):
                return other.id
        added = store.datasets.add(
            self.entry.name, name, self.file_name, content, self.sheet, layout
        )
        squad = {a.name.casefold(): a.id for a in store.athletes.all() if not a.simulated}
        for person in people:
            if person.casefold() in squad:
                store.datasets.link(added.id, person, squad[person.casefold()])
        return added.id


def uploaded_draft(workspace: Workspace, kind_name: str, batch: str) -> Draft:
    file_name, path = workspace.uploads.only_table(batch)
    with naming(file_name):
        return Draft(TABLE_ANALYSES[kind_name], file_name, _uploaded_sheet(path), path)


def stored_draft(store: Store, dataset_id: int) -> Draft:
    dataset = store.datasets.get(dataset_id)
    if dataset is None:
        raise InputError("This table is not in the store. It may have been deleted.")
    with SLOW_IMPORTS:
        sheet = store.datasets.sheet(dataset)
    return Draft(TABLE_ANALYSES[dataset.kind], dataset.file_name, sheet, dataset)


def link_person(store: Store, dataset: Dataset, person: str, athlete_name: str) -> None:
    """Link someone in the table to the athlete of that name, who is added if new."""
    athlete = store.athletes.find(athlete_name) or store.athletes.add(
        athlete_name, dataset.simulated
    )
    if athlete.simulated != dataset.simulated:
        raise InputError("Simulated and real data cannot be linked.")
    store.datasets.link(dataset.id, person, athlete.id)


def delete_dataset(workspace: Workspace, dataset_id: int) -> None:
    """Remove the table with its original, its links and its cached fits."""
    workspace.store.datasets.delete(dataset_id)
    forget_table(workspace, dataset_id)


def forget_table(workspace: Workspace, dataset_id: int) -> None:
    """Drop a table's cached fits, and the copies of it in memory."""
    workspace.cache.forget_dataset(dataset_id)
    load.cache_clear()
    _uploaded_sheet.cache_clear()


@lru_cache(maxsize=2)
def _uploaded_sheet(path: Path) -> "Sheet":
    return sheet_of(file_content(path))
