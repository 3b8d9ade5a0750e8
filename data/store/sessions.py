"""Sessions: a row of summary figures each, with the samples and the original file beside it."""

import hashlib
import json
import sqlite3
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from data.errors import InputError
from data.session import Samples, Session
from data.store.database import Database
from data.store.files import AthleteFiles, write_whole


@dataclass(frozen=True)
class SessionSummary:
    id: int
    athlete_id: int
    fingerprint: str
    file_name: str
    file_hash: str
    file_part: int
    sport: str
    start: datetime | None
    recorded_s: int
    elapsed_s: int
    distance_m: float | None
    mean_power: float | None
    mean_heart_rate: float | None
    best_20_minute_power: float | None
    device_ftp: float | None
    channels: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def day(self) -> date | None:
        return self.start.date() if self.start else None


class Sessions:
    def __init__(self, database: Database, files: AthleteFiles) -> None:
        self._database = database
        self._files = files

    def add(self, athlete_id: int, file_name: str, original: bytes, sessions: list[Session]) -> int:
        """Store a file's sessions, all or none. Returns how many the athlete did not have yet."""
        file_hash = hashlib.sha256(original).hexdigest()
        source = {"athlete_id": athlete_id, "file_name": file_name, "file_hash": file_hash}
        rows = [
            source | {"file_part": part} | _summarise(session)
            for part, session in enumerate(sessions)
        ]
        added = 0
        with self._database.writing() as connection:
            for row, session in zip(rows, sessions, strict=True):
                if _insert(connection, row):
                    path = self._files.samples(athlete_id, str(row["fingerprint"]))
                    write_whole(path, _to_parquet(session.samples))
                    added += 1
            if added:
                write_whole(self._files.original(athlete_id, file_hash), original)
        return added

    def of_athlete(self, athlete_id: int) -> list[SessionSummary]:
        """Oldest first; undated sessions come before the rest, by file name."""
        return self._select("WHERE athlete_id = ? ORDER BY start, file_name, id", athlete_id)

    def get(self, session_id: int) -> SessionSummary | None:
        return next(iter(self._select("WHERE id = ?", session_id)), None)

    def samples(self, session: SessionSummary) -> Samples:
        path = self._files.samples(session.athlete_id, session.fingerprint)
        try:
            with pq.ParquetFile(path) as file:
                table = file.read(use_threads=False)
        except (OSError, pa.ArrowException) as error:
            raise InputError(
                f"{session.file_name}: its stored samples cannot be read. Download the original, "
                "delete the session and import it again."
            ) from error
        columns = {name: table[name].to_numpy() for name in table.column_names}
        return Samples(columns.pop("seconds"), columns)

    def original(self, session: SessionSummary) -> Path:
        """The file, byte for byte as it was imported."""
        return self._files.original(session.athlete_id, session.file_hash)

    def delete(self, session: SessionSummary) -> None:
        with self._database.writing() as connection:
            connection.execute("DELETE FROM sessions WHERE id = ?", (session.id,))
        self._files.sweep(session.athlete_id)

    def _select(self, clause: str, *parameters: object) -> list[SessionSummary]:
        summaries = []
        for row in self._database.query(f"SELECT * FROM sessions {clause}", *parameters):
            fields = dict(row)
            fields["start"] = row["start"] and datetime.fromisoformat(row["start"])
            fields["channels"] = tuple(json.loads(row["channels"]))
            fields["warnings"] = tuple(json.loads(row["warnings"]))
            summaries.append(SessionSummary(**fields))
        return summaries


def _insert(connection: sqlite3.Connection, row: dict[str, object]) -> bool:
    names, slots = ", ".join(row), ", ".join(f":{name}" for name in row)
    try:
        statement = f"INSERT INTO sessions ({names}) VALUES ({slots}) ON CONFLICT DO NOTHING"
        return connection.execute(statement, row).rowcount == 1
    except sqlite3.IntegrityError as error:
        raise InputError("the athlete has been deleted") from error


def _summarise(session: Session) -> dict[str, object]:
    samples = session.samples
    return {
        "fingerprint": session.fingerprint(),
        "sport": session.sport,
        "start": session.start and session.start.isoformat(),
        "recorded_s": len(samples),
        "elapsed_s": int(samples.seconds[-1]) + 1,
        "distance_m": samples.distance_m(),
        "mean_power": samples.mean("power"),
        "mean_heart_rate": samples.mean("heart_rate"),
        "best_20_minute_power": samples.best_mean_power(20 * 60),
        "device_ftp": session.device_ftp,
        "channels": json.dumps(list(samples.channels)),
        "warnings": json.dumps(session.warnings),
    }


def _to_parquet(samples: Samples) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(
        pa.table({"seconds": samples.seconds, **samples.channels}), sink, compression="zstd"
    )
    return bytes(sink.getvalue())
