"""Put a backup in place. It is unpacked and checked whole before the store is touched."""

import json
import os
import re
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from contextlib import closing
from datetime import datetime
from pathlib import Path

from data.errors import InputError
from data.store import FOLDERS, INDEX, Store
from data.store.backup import BACKUP_FORMAT, MANIFEST, Contents, copy_hashing, named_files
from data.store.in_use import sole_use
from data.store.migrations import MIGRATIONS

_MEMBER = re.compile(
    rf"{re.escape(INDEX)}|{FOLDERS}/[0-9]+/(originals/[0-9a-f]+|samples/[0-9a-f]+\.parquet)"
)
_LARGEST_MANIFEST = 256 << 20
# The index leaves first and arrives last: without one, a store refuses to open and sweep its files.
_PARTS = (INDEX, f"{INDEX}-wal", f"{INDEX}-shm", FOLDERS)
_DERIVED = ("cache", "uploads", "jobs.sqlite", "jobs.sqlite-wal", "jobs.sqlite-shm")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, sqlite3.DatabaseError),
    *(KeyError, TypeError, AttributeError, ValueError),
)


def restore(source: Path, home: Path, replace: bool = False) -> tuple[Contents, Path | None]:
    """Restore a backup.

    It gives what was restored, and the folder to which any data that it replaced was moved.
    """
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        with sole_use(home), tempfile.TemporaryDirectory(prefix=".restoring-", dir=home) as folder:
            staged = Path(folder, "new")
            contents = _unpack(source, staged)
            kept = _holds_data(home)
            if kept and not replace:
                raise InputError(
                    f"{source}: {home} already holds data. Restore into an empty FORMCURVE_HOME, "
                    "or add --replace to set the present data aside"
                )
            stamp = f"replaced-{datetime.now():%Y-%m-%d}-"
            aside = Path(tempfile.mkdtemp(prefix=stamp, dir=home if kept else folder))
            _move((*_PARTS, *_DERIVED), home, aside)
            _move(_PARTS[::-1], staged, home)
    except OSError as error:
        raise InputError(f"{source}: it could not be restored ({error.strerror})") from error
    return contents, aside if kept else None


def _unpack(source: Path, folder: Path) -> Contents:
    try:
        with zipfile.ZipFile(source) as archive:
            if MANIFEST not in archive.namelist():
                raise InputError("it is not a Formcurve backup")
            with archive.open(MANIFEST) as file:
                manifest = json.loads(file.read(_LARGEST_MANIFEST))
            _check_version(manifest["format"], BACKUP_FORMAT)
            size = sum(archive.getinfo(name).file_size for name in manifest["files"])
            if size > shutil.disk_usage(folder.parent).free:
                raise InputError(f"it needs {size / 1e6:,.0f} MB, which the disk does not have")
            for name, expected in manifest["files"].items():
                _extract(archive, name, expected, folder)
        return _checked_index(folder, set(manifest["files"]), manifest["missing"])
    except InputError as error:
        raise InputError(f"{source}: {error}") from error
    except _DAMAGE as error:
        raise InputError(f"{source}: it is damaged, or not a Formcurve backup ({error})") from error


def _extract(archive: zipfile.ZipFile, name: str, expected: str, folder: Path) -> None:
    if not _MEMBER.fullmatch(name):
        raise InputError(f"it holds “{name}”, which is no part of a store")
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    with archive.open(name) as member, (folder / name).open("wb") as file:
        if copy_hashing(member, file) != expected:
            raise InputError(f"it is damaged: {name} has changed")
        file.flush()
        os.fsync(file.fileno())


def _checked_index(folder: Path, listed: set[str], missing: list[str]) -> Contents:
    with closing(sqlite3.connect(folder / INDEX)) as connection:
        _check_version(connection.execute("PRAGMA user_version").fetchone()[0], len(MIGRATIONS))
        if connection.execute("PRAGMA integrity_check").fetchone() != ("ok",):
            raise InputError("its index is damaged")
    Store(folder)  # migrates it
    with closing(sqlite3.connect(folder / INDEX)) as index:
        if lacking := named_files(index) - listed - set(missing):
            raise InputError(f"it is damaged: it lacks {min(lacking)}")
        return Contents.of(index, missing)


def _check_version(found: int, newest: int) -> None:
    if found > newest:
        raise InputError("it is from a newer Formcurve. Upgrade Formcurve to restore it")


def _holds_data(home: Path) -> bool:
    """Tell whether a folder holds anyone's data.

    An index that cannot be read counts, since it may still be all that someone has.
    """
    if any((home / FOLDERS).glob("*/*/*")):
        return True
    if not (home / INDEX).exists():
        return False
    try:
        with closing(sqlite3.connect(home / INDEX)) as connection:
            tables = "'athletes', 'datasets', 'accounts', 'bin'"
            present = connection.execute(f"SELECT name FROM sqlite_master WHERE name IN ({tables})")
            return any(
                connection.execute(f"SELECT 1 FROM {table}").fetchone()
                for (table,) in present.fetchall()
            )
    except sqlite3.DatabaseError:
        return True


def _move(names: tuple[str, ...], source: Path, target: Path) -> None:
    for name in names:
        if (source / name).exists():
            (source / name).rename(target / name)
