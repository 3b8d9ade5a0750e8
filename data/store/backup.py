"""A backup is a zip of the index and the files that it names, with a manifest of their hashes."""

import hashlib
import json
import os
import sqlite3
import tempfile
import zipfile
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from data.errors import InputError
from data.store import FOLDERS, INDEX, Store
from data.store.files import original_name, samples_name

MANIFEST = "formcurve-backup.json"
BACKUP_FORMAT = 1

_ATTEMPTS = 5


@dataclass(frozen=True)
class Contents:
    """``missing`` are files that the store names but had already lost."""

    athletes: int
    sessions: int
    tables: int
    missing: list[str]

    @classmethod
    def of(cls, index: Path, missing: list[str]) -> "Contents":
        with closing(sqlite3.connect(index)) as connection:
            athletes, sessions, tables = (
                connection.execute(f"SELECT count(*) FROM {table}").fetchone()[0]
                for table in ("athletes", "sessions", "datasets")
            )
        return cls(athletes, sessions, tables, missing)


def back_up(home: Path, target: Path) -> Contents:
    """The store as it was at one moment. ``target`` changes only once the backup is whole."""
    if not (home / INDEX).exists():
        raise InputError(f"{home}: there is no store here to back up. Check FORMCURVE_HOME")
    store = Store(home)
    if target.exists() and not _replaceable(target):
        raise InputError(f"{target}: it exists and is not a backup, so it is left alone")
    try:
        with tempfile.TemporaryDirectory(prefix=".formcurve-", dir=target.parent) as folder:
            partial = Path(folder, "backup.zip")
            for attempt in range(_ATTEMPTS):
                if contents := _write(store, Path(folder, f"{attempt}.sqlite"), partial):
                    partial.chmod(0o600)
                    partial.replace(target)
                    return contents
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{target}: the backup could not be written ({cause})") from error
    raise InputError(f"{target}: sessions kept being deleted during the backup. Try again")


def named_files(index: Path) -> set[str]:
    """Those that the index's sessions need, as paths from the store's folder."""
    with closing(sqlite3.connect(index)) as connection:
        rows = connection.execute("SELECT athlete_id, file_hash, fingerprint FROM sessions")
        return {
            f"{FOLDERS}/{name}"
            for athlete, file_hash, fingerprint in rows
            for name in (original_name(athlete, file_hash), samples_name(athlete, fingerprint))
        }


def copy_hashing(source: IO[bytes], target: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := source.read(1 << 20):
        digest.update(chunk)
        target.write(chunk)
    return digest.hexdigest()


def _write(store: Store, index: Path, path: Path) -> Contents | None:
    """None if a file was deleted after the index was copied. Files never change, so no lock."""
    store.copy_index(index)
    with closing(sqlite3.connect(index, isolation_level=None)) as connection:
        connection.executescript("DELETE FROM logins; DELETE FROM failed_logins")
    sources = {INDEX: index} | {name: store.home / name for name in sorted(named_files(index))}
    hashes, missing = {}, []
    with path.open("wb") as stream:
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, source in sources.items():
                try:
                    with source.open("rb") as file, archive.open(name, "w", force_zip64=True) as to:
                        hashes[name] = copy_hashing(file, to)
                except FileNotFoundError:
                    missing.append(name)
            manifest = {"format": BACKUP_FORMAT, "files": hashes, "missing": missing}
            archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
        stream.flush()
        os.fsync(stream.fileno())
    if missing and not set(missing) <= named_files(store.home / INDEX):
        return None
    return Contents.of(index, missing)


def _replaceable(path: Path) -> bool:
    """An earlier backup, or an empty file such as ``mktemp`` makes."""
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return MANIFEST in archive.namelist()
    return path.is_file() and not path.stat().st_size
