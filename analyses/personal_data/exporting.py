"""Export an athlete whole, as a zip that holds nobody else's rows."""

import json
import re
import zipfile
from contextlib import suppress
from dataclasses import asdict
from typing import IO, Any

from analyses.personal_data.shared_tables import as_csv, linked_tables, split
from analyses.review.names import without_others
from data.store import Athlete, Store
from data.store.access import unrestricted


def export_athlete(store: Store, athlete: Athlete, stream: IO[bytes]) -> None:
    """``athlete.json`` lists everything. Its ``file`` is None for one that could not be had."""
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        about = {
            "name": athlete.name,
            "simulated": athlete.simulated,
            "ftp_w": list(map(asdict, store.athletes.history(athlete.id, "ftp"))),
            "weight_kg": list(map(asdict, store.athletes.history(athlete.id, "weight"))),
            "sessions": _add_sessions(archive, store, athlete),
            "tables": _add_tables(archive, store, athlete),
            "notes": list(map(asdict, store.notes.of_athlete(athlete.id))),
            "reviews": [
                asdict(review) | {"pins": list(map(asdict, store.reviews.pins(review.id)))}
                for review in store.reviews.all(athlete.id)
            ],
        }
        about["reviews"] = without_others(about["reviews"], store, athlete)
        archive.writestr("athlete.json", json.dumps(about, default=str, indent=1))


def _add_sessions(archive: zipfile.ZipFile, store: Store, athlete: Athlete) -> list[dict[str, Any]]:
    counted = store.sessions.of_athlete(athlete.id)
    sessions = [s for one in counted for s in (one, *store.sessions.other_recordings(one))]
    files: dict[str, str] = {}
    for session in sessions:
        if session.file_hash not in files:
            name = f"originals/{session.id}-{_plain(session.file_name)}"
            with suppress(FileNotFoundError):
                archive.write(store.sessions.original(session), name)
                files[session.file_hash] = name
    return [asdict(session) | {"file": files.get(session.file_hash)} for session in sessions]


def _add_tables(archive: zipfile.ZipFile, store: Store, athlete: Athlete) -> list[dict[str, Any]]:
    files: list[tuple[Any, str, bytes | None]] = [
        (table, _plain(table.file_name), store.datasets.original(table))
        for table in store.datasets.all()
        if table.owner_id == athlete.id
    ]
    for table, people in linked_tables(store, athlete.id).items():
        with unrestricted():
            parts = split(store, table, people)
        files.append((table, f"{_plain(table.name)}.csv", as_csv(parts.own) if parts else None))
    listed = []
    for table, name, content in files:
        path = f"tables/{table.id}-{name}"
        if content is not None:
            archive.writestr(path, content)
        listed.append({"name": table.name, "kind": table.kind, "file": path if content else None})
    return listed


def _plain(name: str) -> str:
    """Users' text as part of a file name on any system."""
    return re.sub(r"[^\w.-]", "_", name)[-100:]
