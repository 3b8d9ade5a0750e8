"""Reviews: charts pinned for an athlete, each kept with its numbers as they were."""

import json
import sqlite3
from dataclasses import dataclass
from datetime import date
from typing import Any

from data.errors import InputError
from data.store.athletes import clean_name
from data.store.database import Database, insert
from data.store.notes import clean_text

_MOST_PINS = 100


@dataclass(frozen=True)
class Review:
    """A set of charts pinned for an athlete.

    It is open, and takes new pins, until it is saved with a ``summary`` of that ``day``.
    """

    id: int
    athlete_id: int
    title: str
    day: date
    summary: dict[str, Any] | None
    pins: int


@dataclass(frozen=True)
class Pin:
    """A chart pinned to a review, with a comment.

    ``content`` is described in ``analyses/review/pins.py``.
    """

    content: dict[str, Any]
    comment: str = ""
    id: int = 0


class Reviews:
    """The store's reviews and their pins. An athlete has at most one open review."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self, athlete_id: int | None = None) -> list[Review]:
        """List everyone's reviews, or one athlete's, the latest first."""
        return self._select(
            "WHERE athlete_id = coalesce(?, athlete_id) ORDER BY id DESC", athlete_id
        )

    def get(self, review_id: int) -> Review | None:
        return next(iter(self._select("WHERE id = ?", review_id)), None)

    def open_for(self, athlete_id: int, day: date) -> int:
        """The id of the athlete's open review, which is begun if there is none."""
        with self._database.writing("This athlete has been deleted.") as connection:
            return open_review(connection, athlete_id) or _begin(connection, athlete_id, day)

    def add_saved(self, athlete_id: int, day: date, summary: dict[str, Any]) -> int:
        """Add a review that was saved elsewhere, and give its id."""
        with self._database.writing() as connection:
            return _begin(connection, athlete_id, day, json.dumps(summary, allow_nan=False))

    def rename(self, review_id: int, title: str) -> None:
        self._database.update("reviews", review_id, title=clean_name(title, "A review"))

    def save(self, review_id: int, day: date, summary: dict[str, Any]) -> None:
        statement = "UPDATE reviews SET day = ?, summary = ? WHERE id = ? AND summary IS NULL"
        self._database.write(statement, str(day), json.dumps(summary, allow_nan=False), review_id)

    def pins(self, review_id: int) -> list[Pin]:
        rows = self._database.query(
            "SELECT id, content, comment FROM pins WHERE review_id = ? ORDER BY position", review_id
        )
        return [Pin(json.loads(row["content"]), row["comment"], row["id"]) for row in rows]

    def add_pin(self, review_id: int, pin: Pin) -> None:
        review = self.get(review_id)
        if review is None:
            raise InputError("This review has been deleted.")
        if review.pins >= _MOST_PINS:
            raise InputError(f"A review holds at most {_MOST_PINS} charts. Save it, and pin again.")
        self._database.write(
            "INSERT INTO pins (athlete_id, review_id, position, content, comment) "
            "SELECT ?1, ?2, coalesce(max(position), 0) + 1, ?3, ?4 FROM pins WHERE review_id = ?2",
            review.athlete_id,
            review_id,
            json.dumps(pin.content),
            clean_text(pin.comment),
        )

    def comment(self, pin_id: int, text: str) -> None:
        self._database.update("pins", pin_id, comment=clean_text(text))

    def move(self, pin_id: int, later: bool) -> None:
        """Swap a pin with its neighbour, if it has one on that side."""
        with self._database.writing() as connection:
            rows = connection.execute(
                "SELECT id FROM pins WHERE review_id = (SELECT review_id FROM pins WHERE id = ?) "
                "ORDER BY position",
                (pin_id,),
            )
            order = [row["id"] for row in rows]
            if pin_id in order:
                place = order.index(pin_id)
                order.insert(max(place + (1 if later else -1), 0), order.pop(place))
                connection.executemany(
                    "UPDATE pins SET position = ? WHERE id = ?", enumerate(order)
                )

    def remove_pin(self, pin_id: int) -> None:
        self._database.write("DELETE FROM pins WHERE id = ?", pin_id)

    def _select(self, clause: str, *parameters: object) -> list[Review]:
        pins = "(SELECT count(*) FROM pins WHERE review_id = reviews.id) AS pins"
        return [
            Review(
                row["id"],
                row["athlete_id"],
                row["title"],
                date.fromisoformat(row["day"]),
                row["summary"] and json.loads(row["summary"]),
                row["pins"],
            )
            for row in self._database.query(f"SELECT *, {pins} FROM reviews {clause}", *parameters)
        ]


def open_review(connection: sqlite3.Connection, athlete_id: int) -> int | None:
    """Find the id of an athlete's open review, or None if they have none."""
    statement = "SELECT max(id) FROM reviews WHERE athlete_id = ? AND summary IS NULL"
    return connection.execute(statement, (athlete_id,)).fetchone()[0]


def _begin(
    connection: sqlite3.Connection, whose: int, day: date, summary: str | None = None
) -> int:
    row = {"athlete_id": whose, "title": "Review", "day": day.isoformat(), "summary": summary}
    return insert(connection, "reviews", **row)
