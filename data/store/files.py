"""Each athlete's folder of originals and samples.

A file is whole on disk before the row that names it is committed, and is removed only after that
row is gone. Both happen under the database's write lock, so a kill at any moment can leave a spare
file, which a sweep removes, but never a row without its file.
"""

import os
import shutil
import sqlite3
from pathlib import Path

from data.store.database import Database

EVERY_SESSION = (
    "SELECT athlete_id, file_hash, fingerprint FROM sessions "
    "UNION ALL SELECT athlete_id, file_hash, fingerprint FROM binned_sessions"
)


def original_name(athlete_id: int, file_hash: str) -> str:
    return f"{athlete_id}/originals/{file_hash}"


def samples_name(athlete_id: int, fingerprint: str) -> str:
    return f"{athlete_id}/samples/{fingerprint}.parquet"


def file_names(index: sqlite3.Connection, statement: str, *parameters: object) -> set[str]:
    """List the files of the sessions that a query of ``EVERY_SESSION`` gives, from the root."""
    return {
        name
        for athlete, file_hash, fingerprint in index.execute(statement, parameters)
        for name in (original_name(athlete, file_hash), samples_name(athlete, fingerprint))
    }


class AthleteFiles:
    def __init__(self, root: Path, database: Database) -> None:
        self._root = root
        self._database = database

    def original(self, athlete_id: int, file_hash: str) -> Path:
        return self._root / original_name(athlete_id, file_hash)

    def samples(self, athlete_id: int, fingerprint: str) -> Path:
        return self._root / samples_name(athlete_id, fingerprint)

    def sweep(self, athlete_id: int) -> None:
        """Remove the athlete's files that no row names."""
        folder = self._root / str(athlete_id)
        with self._database.writing() as connection:
            known = "SELECT id FROM athletes UNION SELECT id FROM binned_athletes"
            if not connection.execute(f"SELECT ? IN ({known})", (athlete_id,)).fetchone()[0]:
                shutil.rmtree(folder, ignore_errors=True)
                return
            statement = f"SELECT * FROM ({EVERY_SESSION}) WHERE athlete_id = ?"
            named = {self._root / name for name in file_names(connection, statement, athlete_id)}
            for path in set(folder.glob("*/*")) - named:
                path.unlink(missing_ok=True)

    def sweep_all(self) -> None:
        for folder in self._root.glob("*"):
            if folder.name.isdecimal():
                self.sweep(int(folder.name))


def write_whole(path: Path, content: bytes) -> None:
    """Write so that the path holds all of the content or none, even if the power fails."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(path.name + ".partial")
    try:
        with partial.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
