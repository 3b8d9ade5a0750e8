"""Whether a server is using a store.

The mark is SQLite's lock on an empty file, which works on every system and ends with its process.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from data.errors import InputError


@contextmanager
def mark_in_use(home: Path) -> Iterator[None]:
    """Any number of processes may hold this at once."""
    with _locked(home, "BEGIN", f"{home} is being restored. Try again when that is done."):
        yield


@contextmanager
def sole_use(home: Path) -> Iterator[None]:
    with _locked(home, "BEGIN EXCLUSIVE", f"A server is using {home}. Stop it first."):
        yield


@contextmanager
def _locked(home: Path, begin: str, refusal: str) -> Iterator[None]:
    path = home / "in-use.lock"
    connection = sqlite3.connect(path, timeout=0, isolation_level=None, check_same_thread=False)
    with closing(connection):
        try:
            connection.execute(begin)
            connection.execute("SELECT * FROM sqlite_master").fetchall()
        except sqlite3.OperationalError as error:
            raise InputError(refusal) from error
        yield
