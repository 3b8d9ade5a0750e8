"""Finished fits, kept across restarts."""

import hashlib
import json
import logging
import threading
from collections.abc import Sequence
from pathlib import Path

from flask_caching.backends import FileSystemCache

_ENTRIES = 2000
_LIFETIME_S = 365 * 24 * 3600  # finite, so that a full cache drops its oldest entries first

_log = logging.getLogger(__name__)


def content_key(*parts: object) -> str:
    """A key from JSON-like parts, which must hold everything that the result depends on."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


class _ForgivingCache(FileSystemCache):
    """An unreadable entry is a miss. That includes the cache's own count of its entries."""

    def get(self, key: str) -> object | None:
        try:
            return super().get(key)
        except Exception:  # unpickling damaged bytes can raise anything
            _log.info("A cache entry could not be read", exc_info=True)
            return None


class FitCache:
    """Keys come from content, so a change to the data needs no clearing: it makes another key."""

    def __init__(self, folder: Path) -> None:
        # The backend itself: Flask-Caching's front end needs an application, and jobs have none.
        self._cache = _ForgivingCache(str(folder), _ENTRIES, _LIFETIME_S)
        self._folder = folder
        self._lock = threading.Lock()

    def get(self, key: str) -> object | None:
        return self._cache.get(key)

    def put(
        self, key: str, result: object, athlete_ids: list[int], dataset_ids: Sequence[int] = ()
    ) -> bool:
        """Keep a result drawn from these athletes and tables. False if it could not be written."""
        self._folder.mkdir(exist_ok=True)  # the folder may be deleted at any time
        owners = [f"athlete-{n}" for n in athlete_ids] + [f"dataset-{n}" for n in dataset_ids]
        with self._lock:
            for owner in owners:
                kept = {other for other in self._keys_of(owner) if self._cache.has(other)}
                self._cache.set(owner, kept | {key})
        return bool(self._cache.set(key, result))

    def forget_athlete(self, athlete_id: int) -> None:
        self._forget(f"athlete-{athlete_id}")

    def forget_dataset(self, dataset_id: int) -> None:
        self._forget(f"dataset-{dataset_id}")

    def _forget(self, owner: str) -> None:
        with self._lock:
            for key in (*self._keys_of(owner), owner):
                self._cache.delete(key)

    def _keys_of(self, owner: str) -> set[str]:
        keys = self.get(owner)
        return keys if isinstance(keys, set) else set()
