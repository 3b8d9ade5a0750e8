"""Dated notes on an athlete, on one of their sessions, or on a stretch of a chart."""

from dataclasses import dataclass
from datetime import date

from data.errors import InputError
from data.store.database import Database

LONGEST_TEXT = 5000


@dataclass(frozen=True)
class Note:
    """A dated note on an athlete or a session.

    ``until`` makes it cover a stretch of days, and ``span`` a stretch of a session's recorded
    seconds.

    A note outlives its session.
    """

    athlete_id: int
    day: date
    text: str
    until: date | None = None
    session_id: int | None = None
    span: tuple[float, float] | None = None
    id: int = 0


def clean_text(text: str) -> str:
    if len(text) > LONGEST_TEXT:
        raise InputError(f"A text can have at most {LONGEST_TEXT:,} characters.")
    return text.strip().encode(errors="replace").decode()


class Notes:
    def __init__(self, database: Database) -> None:
        self._database = database

    def of_athlete(self, athlete_id: int) -> list[Note]:
        """List an athlete's notes, the latest first."""
        rows = self._database.query(
            "SELECT * FROM notes WHERE athlete_id = ? ORDER BY day DESC, id DESC", athlete_id
        )
        return [
            Note(
                row["athlete_id"],
                date.fromisoformat(row["day"]),
                row["text"],
                row["until"] and date.fromisoformat(row["until"]),
                row["session_id"],
                None if row["start_s"] is None else (row["start_s"], row["end_s"]),
                row["id"],
            )
            for row in rows
        ]

    def add(self, note: Note) -> int:
        text = clean_text(note.text)
        if not text:
            raise InputError("Write the note first.")
        backwards = note.span and not 0 <= note.span[0] < note.span[1] < 1e8
        if backwards or (note.until and note.until < note.day):
            raise InputError("A stretch must start before it ends.")
        days = note.day.isoformat(), note.until and note.until.isoformat()
        cursor = self._database.write(
            "INSERT INTO notes (athlete_id, session_id, day, until, start_s, end_s, text) "
            "VALUES (?, ?, ?, ?, ?, ?, ?)",
            *(note.athlete_id, note.session_id, *days, *(note.span or (None, None)), text),
            conflict="The athlete or the session has been deleted.",
        )
        return int(cursor.lastrowid or 0)

    def delete(self, note_id: int) -> None:
        self._database.write("DELETE FROM notes WHERE id = ?", note_id)
