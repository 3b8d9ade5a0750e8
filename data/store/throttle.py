"""Limits on guessing passwords. They are in the store, so they hold across restarts."""

import hashlib
import time

from data.errors import InputError
from data.store.database import Database

WINDOW_S = 15 * 60
# A name's limit across addresses is the loosest, so that a stranger cannot easily lock it.
_LIMITS = {"name = :name AND address = :address": 5, "address = :address": 20, "name = :name": 50}


class Throttled(InputError):
    """An error for too many failed logins."""


class Throttle:
    """A count of recent failed logins, by name and by address.

    Names are hashed, since people sometimes type a password in their place.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def attempt(self, name: str, address: str) -> None:
        """Count a failure in advance, so that guesses sent together cannot pass the limit."""
        row = {"name": _digest(name), "address": address, "at": time.time()}
        with self._database.writing() as connection:
            connection.execute(f"DELETE FROM failed_logins WHERE at < :at - {WINDOW_S}", row)
            for alike, most in _LIMITS.items():
                statement = f"SELECT count(*) FROM failed_logins WHERE {alike}"
                if connection.execute(statement, row).fetchone()[0] >= most:
                    raise Throttled(f"Too many failed attempts. Wait {WINDOW_S // 60} minutes.")
            connection.execute("INSERT INTO failed_logins VALUES (:name, :address, :at)", row)

    def forgive(self, name: str, address: str | None = None) -> None:
        statement = "DELETE FROM failed_logins WHERE name = ? AND address = coalesce(?, address)"
        self._database.write(statement, _digest(name), address)


def _digest(name: str) -> str:
    return hashlib.sha256(name.encode()).hexdigest()
