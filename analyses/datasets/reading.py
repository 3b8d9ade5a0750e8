"""Reading a file or a stored table as its kind of data."""

import hmac
import itertools
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analyses.catalogue import TABLE_ANALYSES
from analyses.runtime import SLOW_IMPORTS
from data.errors import InputError
from data.limits import MAX_FILE_BYTES
from data.store import Dataset, Store
from data.tables.kinds import Layout

if TYPE_CHECKING:
    from data.tables.sheet import Sheet


@contextmanager
def naming(file_name: object) -> Iterator[None]:
    """Put the file's name before the cause of any ``InputError``."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file_name}: {error}") from error


def file_content(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            content = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"it cannot be opened ({error.strerror})") from error
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"it is larger than {MAX_FILE_BYTES >> 20} MB")
    return content


def sheet_of(content: bytes) -> "Sheet":
    with SLOW_IMPORTS:
        from data.tables.sheet import read_sheet
    return read_sheet(content)


def open_file(kind_name: str, path: Path, given: Layout) -> tuple[Any, list[str]]:
    """Read a table for a command, giving its data and warnings.

    Entries of None in ``given`` are guessed.
    """
    kind = TABLE_ANALYSES[kind_name].kind
    with naming(path):
        sheet = sheet_of(file_content(path))
        layout = kind.guess(sheet, {k: value for k, value in given.items() if value is not None})
        data = kind.read(sheet, layout)
    return data, [*sheet.warnings, *kind.describe(data).warnings]


@lru_cache(maxsize=4)
def load(store: Store, dataset: Dataset) -> Any:
    """A stored table's data. It is shared between callers, who must not change it.

    For an athlete who views someone else's table, all others are numbered in place of their names,
    in an order that a secret decides. Of typed tests, they get their own alone.
    """
    entry = TABLE_ANALYSES[dataset.kind]
    if dataset.known is None:
        with naming(dataset.file_name):
            return entry.kind.read(store.datasets.sheet(dataset), dataset.layout)
    try:
        data = entry.kind.read(store.datasets.sheet_to_mask(dataset), dataset.layout)
    except InputError:  # whose cause may quote a name
        raise InputError(f"{dataset.name} cannot be read. A coach can see why.") from None
    numbered = (f"Unnamed {entry.person} {number}" for number in itertools.count(1))
    unused = (alias for alias in numbered if alias not in dataset.known)
    people = sorted(
        entry.kind.describe(data).people,
        key=lambda person: hmac.digest(dataset.salt.encode(), person.encode(), "sha256"),
    )
    if dataset.kind == "exertion" and dataset.layout.get("typed"):
        people = [person for person in people if person in dataset.known]
    return entry.kind.masked(data, {p: p if p in dataset.known else next(unused) for p in people})


def people(store: Store, dataset: Dataset) -> list[str]:
    return list(TABLE_ANALYSES[dataset.kind].kind.describe(load(store, dataset)).people)
