"""Uploaded tables: races, movement studies and step tests.

A row holds the original file and also its cells as they were read, so that a stored layout keeps
naming the same columns when the reading of files improves.
"""

import hashlib
import hmac
import io
import json
import sqlite3
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from data.errors import InputError
from data.store.access import Forbidden, unrestricted, viewer
from data.store.athletes import clean_name
from data.store.database import Database
from data.tables.kinds import Layout

if TYPE_CHECKING:
    from data.tables.sheet import Sheet

_GONE = "This table has been deleted."


@dataclass(frozen=True)
class Dataset:
    """``layout_json`` is text, so that a dataset can key a cache.

    ``owner_id`` is the athlete who uploaded it, if no coach did. When any other athlete views it,
    ``known`` has the only people whose names they may see: those who are linked to them. The
    others are then put in an order by ``salt``, which is secret.
    """

    id: int
    kind: str
    name: str
    simulated: bool
    file_name: str
    file_hash: str
    layout_json: str
    owner_id: int | None = None
    known: tuple[str, ...] | None = None
    salt: str = ""

    @property
    def layout(self) -> Layout:
        layout: Layout = json.loads(self.layout_json)
        return layout


class Datasets:
    """Those in the bin are read and rewritten by the same means, with its ``table``."""

    def __init__(self, database: Database, table: str = "datasets") -> None:
        self._database, self._table = database, table

    def all(self, kind: str | None = None) -> list[Dataset]:
        """Real ones before simulated ones, and the newest first."""
        return self._select("WHERE kind = coalesce(?, kind) ORDER BY simulated, id DESC", kind)

    def get(self, dataset_id: int) -> Dataset | None:
        return next(iter(self._select("WHERE id = ?", dataset_id)), None)

    def add(
        self,
        kind: str,
        name: str,
        file_name: str,
        content: bytes,
        sheet: "Sheet",
        layout: Layout,
        simulated: bool = False,
    ) -> Dataset:
        about = (kind, clean_name(name, "A table"), simulated, file_name)
        file_hash, text = hashlib.sha256(content).hexdigest(), _text(layout)
        kept = json.dumps(sheet.warnings), content, _parquet(sheet)
        with self._database.writing() as connection:
            cursor = connection.execute(
                "INSERT INTO datasets (kind, name, simulated, file_name, file_hash, layout, "
                "owner_id, warnings, original, cells) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                (*about, file_hash, text, viewer(), *kept),
            )
        return Dataset(int(cursor.lastrowid or 0), *about, file_hash, text, viewer())

    def revise(self, dataset_id: int, name: str, layout: Layout) -> None:
        self._update(dataset_id, name=clean_name(name, "A table"), layout=_text(layout))

    def rewrite(
        self, dataset_id: int, content: bytes, sheet: "Sheet", layout: Layout, file_name: str = ""
    ) -> None:
        """Replace the table, original and all. A ``file_name`` replaces the original's."""
        self._update(
            dataset_id,
            **({"file_name": file_name} if file_name else {}),
            file_hash=hashlib.sha256(content).hexdigest(),
            layout=_text(layout),
            warnings=json.dumps(sheet.warnings),
            original=content,
            cells=_parquet(sheet),
        )

    def delete(self, dataset_id: int) -> None:
        with self._database.writing() as connection:
            connection.execute("DELETE FROM datasets WHERE id = ?", (dataset_id,))

    def original(self, dataset: Dataset) -> bytes:
        return bytes(self._row(dataset, "original")[0])

    def sheet(self, dataset: Dataset) -> "Sheet":
        import pandas as pd

        from data.tables.sheet import Sheet

        cells, warnings = self._row(dataset, "cells, warnings")
        return Sheet(pd.read_parquet(io.BytesIO(cells)), json.loads(warnings))

    def sheet_to_mask(self, dataset: Dataset) -> "Sheet":
        """With every name, even for an athlete. The caller hides all but those ``known``."""
        with unrestricted():
            return self.sheet(dataset)

    def links(self, dataset_id: int) -> dict[str, int]:
        """The athlete's id for each person of the table who is in the squad."""
        rows = self._database.query(
            "SELECT person, athlete_id FROM dataset_links WHERE dataset_id = ? ORDER BY 1",
            dataset_id,
        )
        return {row["person"]: row["athlete_id"] for row in rows}

    def names(self, dataset_id: int) -> dict[str, str]:
        """The athlete's name for each of those people."""
        rows = self._database.query(
            "SELECT person, name FROM dataset_links JOIN athletes ON athletes.id = athlete_id "
            "WHERE dataset_id = ? ORDER BY 1",
            dataset_id,
        )
        return {row["person"]: row["name"] for row in rows}

    def link(self, dataset_id: int, person: str, athlete_id: int | None) -> None:
        """Say which athlete a person is, or with None that they are none."""
        try:
            with self._database.writing() as connection:
                connection.execute(
                    "DELETE FROM dataset_links WHERE dataset_id = ? AND person = ?",
                    (dataset_id, person),
                )
                if athlete_id is not None:
                    connection.execute(
                        "INSERT INTO dataset_links VALUES (?, ?, ?)",
                        (dataset_id, person, athlete_id),
                    )
        except sqlite3.IntegrityError as error:
            raise InputError("The table or the athlete has been deleted.") from error

    def _select(self, clause: str, *parameters: object) -> list[Dataset]:
        columns = "id, kind, name, simulated, file_name, file_hash, layout, owner_id"
        rows = self._database.query(f"SELECT {columns} FROM {self._table} {clause}", *parameters)
        found = [Dataset(row[0], row[1], row[2], bool(row[3]), *row[4:]) for row in rows]
        return [d if viewer() in (None, d.owner_id) else self._to_mask(d) for d in found]

    def _to_mask(self, dataset: Dataset) -> Dataset:
        with unrestricted():
            key = self._database.secret("alias_key").encode()
        salt = hmac.digest(key, str(dataset.id).encode(), "sha256").hex()
        return replace(dataset, known=tuple(self.links(dataset.id)), salt=salt)

    def _row(self, dataset: Dataset, columns: str) -> sqlite3.Row:
        if viewer() not in (None, dataset.owner_id):
            raise Forbidden("This table names other people, so only a coach can open it.")
        rows = self._database.query(
            f"SELECT {columns} FROM {self._table} WHERE id = ? AND file_hash = ?",
            dataset.id,
            dataset.file_hash,
        )
        if not rows:
            raise InputError("This table has been changed or deleted. Open the page again.")
        return rows[0]

    def _update(self, dataset_id: int, **values: object) -> None:
        assignments = ", ".join(f"{column} = ?" for column in values)
        with self._database.writing() as connection:
            statement = f"UPDATE {self._table} SET {assignments} WHERE id = ?"
            if not connection.execute(statement, (*values.values(), dataset_id)).rowcount:
                raise InputError(_GONE)


def _text(layout: Layout) -> str:
    return json.dumps(layout, sort_keys=True, allow_nan=False)


def _parquet(sheet: "Sheet") -> bytes:
    return bytes(sheet.cells.to_parquet(index=False, compression="zstd"))
