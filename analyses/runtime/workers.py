"""Fits on other machines. A worker has no store: it asks the server, through Redis, for each read.

So Redis holds a ride's samples only for the moment in which they pass.
"""

import logging
import pickle
import secrets
import threading
import time
from functools import partial
from importlib import import_module
from types import SimpleNamespace
from typing import Any

from redis import Redis

from analyses.runtime import SLOW_IMPORTS
from analyses.runtime.cache import RedisFitCache
from analyses.runtime.jobs.queue import HEARTBEAT_S, RedisQueue
from analyses.runtime.jobs.runner import WorkerRunner
from analyses.runtime.redis_link import RedisDown, RedisLink
from data.errors import InputError
from data.store import Store

_REQUESTS = "formcurve:reads"
_PATIENCE_S = 60
_REMOTE_READS = {
    "sessions": ("samples",),
    "datasets": ("get", "sheet", "sheet_to_mask"),
    "athletes": ("get",),
}
"""All that a portable fit may call on the store."""

_log = logging.getLogger(__name__)


class ReadServer:
    """The server's thread that answers workers' reads of the store."""

    def __init__(self, link: RedisLink, store: Store) -> None:
        self._link = link
        self._store = store
        self._stopping = threading.Event()

    def start(self) -> None:
        self._stopping.clear()
        threading.Thread(target=self._serve, daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()

    def _serve(self) -> None:
        while not self._stopping.is_set():
            try:
                with self._link.reaching() as redis:
                    if request := _await(redis, _REQUESTS):
                        reply_to, *call = request
                        _send(redis, reply_to, self._answer(*call))
            except RedisDown:
                self._stopping.wait(HEARTBEAT_S)
            except Exception as error:
                _log.error("A worker could not be answered: %s", error)
                self._stopping.wait(HEARTBEAT_S)

    def _answer(self, part: str, method: str, argument: object) -> tuple[object, str | None]:
        """The value, or why there is none."""
        if method not in _REMOTE_READS[part]:
            return None, f"A worker may not call {part}.{method}."
        try:
            if part == "datasets":
                with SLOW_IMPORTS:
                    import_module("data.tables.sheet")
            return getattr(getattr(self._store, part), method)(argument), None
        except InputError as error:
            return None, str(error)


def worker(redis: Redis) -> WorkerRunner:
    """Make a worker.

    Its jobs get a stand-in for the ``Workspace``, with the cache and the remote reads.
    """
    parts = {
        part: SimpleNamespace(
            **{name: partial(_read_remotely, redis, part, name) for name in methods}
        )
        for part, methods in _REMOTE_READS.items()
    }
    link = RedisLink(redis, "The worker waits for it.")
    workspace = SimpleNamespace(cache=RedisFitCache(link), store=_RemoteStore(parts))
    return WorkerRunner(RedisQueue(link), workspace)


class _RemoteStore:
    """A worker's stand-in for the store. Unlike a namespace, it can key a cache."""

    def __init__(self, parts: dict[str, SimpleNamespace]) -> None:
        self.__dict__.update(parts)


class ServerSilent(RuntimeError):
    """The error for a read that the server did not answer.

    It is no ``InputError``, which a fit might take for an unreadable ride and go on without it.
    """


def _read_remotely(redis: Redis, part: str, method: str, argument: object) -> object:
    reply_to = f"formcurve:reply:{secrets.token_hex(16)}"
    _send(redis, _REQUESTS, (reply_to, part, method, argument))
    deadline = time.monotonic() + _PATIENCE_S
    while (reply := _await(redis, reply_to)) is None:
        if time.monotonic() > deadline:
            raise ServerSilent("The server did not answer this worker.")
    value, fault = reply
    if fault:
        raise InputError(fault)
    return value


def _send(redis: Redis, queue: str, message: object) -> None:
    together = redis.pipeline()
    together.rpush(queue, pickle.dumps(message))
    together.expire(queue, _PATIENCE_S)
    together.execute()


def _await(redis: Redis, queue: str) -> Any:
    popped: Any = redis.blpop([queue], timeout=1)
    return popped and pickle.loads(popped[1])
