"""Where jobs wait and their records are kept: Huey's storage, on SQLite or Redis."""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal

from huey import RedisHuey, SqliteHuey
from redis import Redis

from analyses.redis_link import reaching_redis
from data.errors import InputError

HEARTBEAT_S = 2.0
PRESUMED_DEAD_S = 15.0
ANY_WORKER = "workers"
"""The name under which every worker's heart beats."""


@dataclass(frozen=True)
class Job:
    """``message`` is what it is doing, or why it failed.

    ``viewer`` is the athlete with whose rights it runs. A ``portable`` job changes nothing but the
    cache, so it may run on another machine, or again.
    """

    id: str
    submitted: float
    viewer: int | None = None
    portable: bool = False
    attempt: int = 1
    state: Literal["queued", "running", "done", "failed", "cancelled"] = "queued"
    progress: float = 0.0
    message: str = "Waiting to start"
    result: Any = None

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")


class Board:
    """A queue of ids for portable jobs, one for the rest, and records by kind and name."""

    def __init__(self, make_huey: Callable[[str], Any]) -> None:
        # Jobs are pickled, so only a worker of the same version may take one.
        self._queues = {
            False: make_huey("formcurve"),
            True: make_huey(f"fits{version('formcurve')}"),
        }
        self._records = self._queues[False]
        self._lock = threading.Lock()

    def now(self) -> float:
        return time.time()

    def exclusive(self) -> AbstractContextManager[object]:
        return self._lock

    def push(self, job: Job) -> None:
        self.write("job", job.id, job)
        self.write("beat", job.id, self.now())
        with _plain_errors():
            self._queues[job.portable].storage.enqueue(job.id.encode())

    def pop(self, portable: bool) -> str | None:
        with _plain_errors():
            taken = self._queues[portable].storage.dequeue()
        return bytes(taken).decode() if taken else None

    def is_waiting(self, job: Job) -> bool:
        with _plain_errors():
            return job.id.encode() in map(
                bytes, self._queues[job.portable].storage.enqueued_items()
            )

    def is_beating(self, name: str) -> bool:
        return self.now() - float(self.read("beat", name) or 0) < PRESUMED_DEAD_S

    def read(self, kind: str, name: str) -> Any:
        try:
            with _plain_errors():
                return self._records.get(f"{kind}:{name}", peek=True)
        except (AttributeError, ImportError):  # written by another version, whose classes are gone
            return None

    def write(self, kind: str, name: str, value: object) -> None:
        with _plain_errors():
            self._records.put(f"{kind}:{name}", value)

    def delete(self, kind: str, name: str) -> None:
        with _plain_errors():
            self._records.delete(f"{kind}:{name}")

    def forget(self, unwanted: Callable[[Job], bool]) -> None:
        """Remove every record of these jobs."""
        with self.exclusive():
            with _plain_errors():
                entries = list(self._records.all_results())
            for entry in entries:
                kind, name = (entry if isinstance(entry, str) else entry.decode()).split(":", 1)
                job = self.read("job", self.read("key", name) if kind == "key" else name)
                if name != ANY_WORKER and (job is None or unwanted(job)):
                    self.delete(kind, name)


class FileBoard(Board):
    def __init__(self, path: Path) -> None:
        def make_huey(name: str) -> Any:
            huey = SqliteHuey(name, filename=str(path), timeout=30)
            huey.storage.sql("PRAGMA secure_delete = ON")
            return huey

        with _plain_errors():
            try:
                super().__init__(make_huey)
            except sqlite3.DatabaseError as error:
                if error.sqlite_errorcode not in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
                    raise
                for damaged in path.parent.glob(f"{path.name}*"):  # it holds nothing for keeps
                    damaged.unlink()
                super().__init__(make_huey)

    def forget(self, unwanted: Callable[[Job], bool]) -> None:
        super().forget(unwanted)
        with _plain_errors():  # the log holds old copies
            self._records.storage.sql("PRAGMA wal_checkpoint(TRUNCATE)", results=True)


class RedisBoard(Board):
    """Its clock is that of Redis, since the machines' own may differ."""

    def __init__(self, redis: Redis) -> None:
        pool = redis.connection_pool
        super().__init__(lambda name: RedisHuey(name, connection_pool=pool, blocking=False))
        self._redis = redis

    def now(self) -> float:
        with reaching_redis():
            seconds, microseconds = self._redis.time()
        return float(seconds + microseconds / 1e6)

    @contextmanager
    def exclusive(self) -> Iterator[None]:
        with reaching_redis(), self._redis.lock("formcurve:lock", timeout=30, sleep=0.01):
            yield


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        with reaching_redis():
            yield
    except sqlite3.DatabaseError as error:
        raise InputError(f"The queue of jobs cannot be used ({error}).") from error
