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
from pathlib import Path
from typing import Any

from flask_caching.backends import FileSystemCache, RedisCache
from redis import Redis, RedisError

from analyses.redis_link import reaching_redis

_ENTRIES = 2000
_LIFETIME_S = 365 * 24 * 3600  # finite, so that a full cache drops its oldest entries first
_REDIS_LIFETIME_S = 30 * 24 * 3600
_PREFIX = "formcurve:fit:"

_log = logging.getLogger(__name__)


def content_key(*parts: object) -> str:
    """A key from JSON-like parts, which must hold everything that the result depends on."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


class FitCache(ABC):
    """Keys come from content, so a change to the data needs no clearing: it makes another key.

    It holds Flask-Caching's backend itself: the front end needs an application, and jobs have none.
    """

    _backend: Any

    def get(self, key: str) -> object | None:
        """An entry that is unreadable, or has changed by so much as a bit, is a miss."""
        try:
            checksum, content = self._backend.get(key) or (None, b"")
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
            self._index(key, owners)  # first, so that no entry can escape a deletion
            return bool(self._backend.set(key, (zlib.crc32(content), content)))
        except (OSError, RedisError) as error:
            _log.warning("A result could not be cached: %s", error)
            return False

    def forget_athlete(self, athlete_id: int) -> None:
        self._forget(f"athlete-{athlete_id}")

    def forget_dataset(self, dataset_id: int) -> None:
        self._forget(f"dataset-{dataset_id}")

    @abstractmethod
    def _index(self, key: str, owners: list[str]) -> None: ...

    @abstractmethod
    def _forget(self, owner: str) -> None: ...


class _ForgivingFiles(FileSystemCache):
    """It also reads its own count of entries with ``get``, and that may be damaged too."""

    def get(self, key: str) -> object | None:
        with suppress(Exception):
            return super().get(key)
        return None


class FileFitCache(FitCache):
    """The index is an empty file for each owner and key, so processes need no lock to share it."""

    def __init__(self, folder: Path) -> None:
        self._entries, self._owners = folder / "fits", folder / "owners"
        self._backend = _ForgivingFiles(str(self._entries), _ENTRIES, _LIFETIME_S)

    def _index(self, key: str, owners: list[str]) -> None:
        self._entries.mkdir(parents=True, exist_ok=True)  # the folder may be deleted at any time
        for owner in owners:
            (self._owners / owner).mkdir(parents=True, exist_ok=True)
            (self._owners / owner / key).touch()
            for mark in (self._owners / owner).iterdir():
                with suppress(FileNotFoundError):
                    if mark.stat().st_mtime < time.time() - _LIFETIME_S:
                        self._backend.delete(mark.name)
                        mark.unlink()

    def _forget(self, owner: str) -> None:
        for mark in (self._owners / owner).glob("*"):
            self._backend.delete(mark.name)
        shutil.rmtree(self._owners / owner, ignore_errors=True)


class RedisFitCache(FitCache):
    def __init__(self, redis: Redis) -> None:
        self._backend = RedisCache(redis, default_timeout=_REDIS_LIFETIME_S, key_prefix=_PREFIX)
        self._redis = redis

    def _index(self, key: str, owners: list[str]) -> None:
        for owner in owners:
            self._redis.sadd(_PREFIX + owner, _PREFIX + key)

    def _forget(self, owner: str) -> None:
        with reaching_redis():
            self._redis.delete(_PREFIX + owner, *self._redis.smembers(_PREFIX + owner))
