"""A session as the store keeps it: a row of the index, and a Parquet file of samples."""

import json
import sqlite3
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from data.sessions.session import Samples, Session

Row = dict[str, Any]

FROM_SAMPLES = (
    "fingerprint", "start", "recorded_s", "elapsed_s", "distance_m", "mean_power",
    "mean_heart_rate", "best_20_minute_power", "channels", "warnings",
)  # fmt: skip
"""The columns that change when a file is read anew."""

_FAULTS = "faults of "


@dataclass(frozen=True)
class SessionSummary:
    """A stored session's row: its source, its sport and its totals, without the samples.

    ``same_as`` is the id of the session that is counted in this one's place, if any.
    """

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
    title: str | None
    assumed: tuple[str, ...]
    same_as: int | None

    @property
    def day(self) -> date | None:
        return self.start.date() if self.start else None


def to_row(session: Session) -> Row:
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
        "title": session.title,
        "assumed": json.dumps(session.assumed),
    }


def from_row(row: sqlite3.Row) -> SessionSummary:
    fields = dict(row)
    fields["start"] = row["start"] and datetime.fromisoformat(row["start"])
    for name in ("channels", "warnings", "assumed"):
        fields[name] = tuple(json.loads(row[name]))
    return SessionSummary(**fields)


def to_parquet(samples: Samples) -> bytes:
    faults = {_FAULTS + name: values for name, values in samples.faults.items()}
    sink = pa.BufferOutputStream()
    table = pa.table({"seconds": samples.seconds, **samples.channels, **faults})
    # For readings that change little, these are smaller than a dictionary, and thrice as fast.
    encodings = dict.fromkeys(table.column_names, "BYTE_STREAM_SPLIT")
    encodings["seconds"] = "DELTA_BINARY_PACKED"
    pq.write_table(
        table,
        sink,
        compression="zstd",
        write_statistics=False,
        use_dictionary=False,
        column_encoding=encodings,
    )
    return bytes(sink.getvalue())


def from_parquet(path: Path) -> Samples:
    with pq.ParquetFile(path) as file:
        table = file.read(use_threads=False)
    columns = {name: table[name].to_numpy() for name in table.column_names}
    faults = {
        name.removeprefix(_FAULTS): columns.pop(name)
        for name in table.column_names
        if name.startswith(_FAULTS)
    }
    return Samples(columns.pop("seconds"), columns, faults)
