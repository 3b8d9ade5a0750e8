"""Finished fits, kept across restarts."""

import hashlib
import json
import logging
import pickle
import shutil
import time
import zlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from flask_caching.backends import FileSystemCache, RedisCache

from analyses.runtime.redis_link import RedisDown, RedisLink
from data.store.private import keep_private

_ENTRIES = 2000
_LIFETIME_S = 365 * 24 * 3600  # finite, so that a full cache drops its oldest entries first
_REDIS_LIFETIME_S = 30 * 24 * 3600
_PREFIX = "formcurve:fit:"

_log = logging.getLogger(__name__)


def content_key(*parts: object) -> str:
    """A key from JSON-like parts, which must hold everything that the result depends on."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


class FitCache(ABC):
    """A store of finished fits, by key.

    Keys come from content, so a change to the data needs no clearing: it makes another key. It
    holds Flask-Caching's backend itself: the front end needs an application, and jobs have none.
    """

    def get(self, key: str) -> object | None:
        """The cached result, or None.

        An entry that is unreadable, or has changed by so much as a bit, is a miss.
        """
        try:
            checksum, content = self._read(key) or (None, b"")
            return pickle.loads(content) if checksum == zlib.crc32(content) else None
        except Exception:  # unpickling damaged bytes can raise anything
            _log.info("A cache entry could not be read", exc_info=True)
            return None

    def put(
        self, key: str, result: object, athlete_ids: list[int], dataset_ids: Sequence[int] = ()
    ) -> bool:
        """Keep a result drawn from these athletes and tables. False if it could not be written."""
        content = pickle.dumps(result, pickle.HIGHEST_PROTOCOL)
        owners = [f"athlete-{n}" for n in athlete_ids] + [f"dataset-{n}" for n in dataset_ids]
        try:
            return self._write(key, (zlib.crc32(content), content), owners)
        except (OSError, RedisDown) as error:
            _log.warning("A result could not be cached: %s", error)
            return False

    def forget_athlete(self, athlete_id: int) -> None:
        self._forget(f"athlete-{athlete_id}")

    def forget_dataset(self, dataset_id: int) -> None:
        self._forget(f"dataset-{dataset_id}")

    @abstractmethod
    def _read(self, key: str) -> Any: ...

    @abstractmethod
    def _write(self, key: str, entry: object, owners: list[str]) -> bool:
        """Store an entry. The owners are noted first, so that no entry can escape a deletion."""

    @abstractmethod
    def _forget(self, owner: str) -> None: ...


class _ForgivingFiles(FileSystemCache):
    """Flask-Caching's file backend, taking any damaged file for a miss.

    It also reads its own count of entries with ``get``.
    """

    def get(self, key: str) -> object | None:
        with suppress(Exception):
            return super().get(key)
        return None


class FileFitCache(FitCache):
    """The cache in a folder.

    The index is an empty file for each owner and key, so processes need no lock to share it.
    """

    def __init__(self, folder: Path) -> None:
        self._entries, self._owners = folder / "fits", folder / "owners"
        keep_private(folder, folder=True)
        self._backend = _ForgivingFiles(str(self._entries), _ENTRIES, _LIFETIME_S)

    def _read(self, key: str) -> Any:
        return self._backend.get(key)

    def _write(self, key: str, entry: object, owners: list[str]) -> bool:
        keep_private(self._entries.parent, folder=True)  # it may be deleted at any time
        self._entries.mkdir(exist_ok=True)
        for owner in owners:
            (self._owners / owner).mkdir(parents=True, exist_ok=True)
            (self._owners / owner / key).touch()
            for mark in (self._owners / owner).iterdir():
                with suppress(FileNotFoundError):
                    if mark.stat().st_mtime < time.time() - _LIFETIME_S:
                        self._backend.delete(mark.name)
                        mark.unlink()
        return bool(self._backend.set(key, entry))

    def _forget(self, owner: str) -> None:
        for mark in (self._owners / owner).glob("*"):
            self._backend.delete(mark.name)
        shutil.rmtree(self._owners / owner, ignore_errors=True)


class RedisFitCache(FitCache):
    def __init__(self, link: RedisLink) -> None:
        self._link = link
        self._backend = RedisCache(
            link.redis, default_timeout=_REDIS_LIFETIME_S, key_prefix=_PREFIX
        )

    def _read(self, key: str) -> Any:
        with self._link.reaching():
            return self._backend.get(key)

    def _write(self, key: str, entry: object, owners: list[str]) -> bool:
        with self._link.reaching() as redis:
            for owner in owners:
                redis.sadd(_PREFIX + owner, _PREFIX + key)
            return bool(self._backend.set(key, entry))

    def _forget(self, owner: str) -> None:
        with self._link.reaching() as redis:
            redis.delete(_PREFIX + owner, *redis.smembers(_PREFIX + owner))


class FallbackFitCache(FitCache):
    """The cache in Redis, or in files while that is down.

    What Redis must forget is noted in ``pending``, and is gone before it is next used.
    """

    def __init__(self, link: RedisLink, folder: Path, pending: Path) -> None:
        self._redis, self._folder, self._pending = RedisFitCache(link), folder, pending

    def settle(self) -> None:
        """Make Redis forget what was erased while it was down.

        Raises ``RedisDown`` if it cannot.
        """
        for owner in self._pending.glob("*"):
            self._redis._forget(owner.name)
            owner.unlink(missing_ok=True)

    @cached_property
    def _files(self) -> FileFitCache:
        return FileFitCache(self._folder)

    def _read(self, key: str) -> Any:
        with suppress(RedisDown):
            self.settle()
            if entry := self._redis._read(key):
                return entry
        return self._files._read(key) if self._folder.exists() else None

    def _write(self, key: str, entry: object, owners: list[str]) -> bool:
        with suppress(RedisDown):
            self.settle()
            return self._redis._write(key, entry, owners)
        return self._files._write(key, entry, owners)

    def _forget(self, owner: str) -> None:
        if self._folder.exists():
            self._files._forget(owner)
        try:
            self._redis._forget(owner)
        except RedisDown:
            keep_private(self._pending, folder=True)
            (self._pending / owner).touch()
