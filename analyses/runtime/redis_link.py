"""The Redis that ``FORMCURVE_REDIS_URL`` names. No message repeats it: it may hold a password."""

import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from redis import Redis, RedisError

from data.errors import InputError

_TIMEOUT_S = 10
_RETRY_S = 2.0

_log = logging.getLogger(__name__)


class RedisDown(InputError):
    """The error for a Redis that does not answer, or refuses."""


def configured_redis() -> Redis | None:
    url = os.environ.get("FORMCURVE_REDIS_URL", "").strip()
    if not url:
        return None
    try:
        return Redis.from_url(url, socket_timeout=_TIMEOUT_S, socket_connect_timeout=_TIMEOUT_S)
    except ValueError:
        raise InputError("FORMCURVE_REDIS_URL must look like redis://:password@host:6379") from None


class RedisLink:
    """A Redis that may come and go. While it is gone, only a thread of its own waits for it.

    ``meanwhile`` is logged with the cause of each outage. Without it, nothing is logged.
    """

    def __init__(self, redis: Redis, meanwhile: str = "") -> None:
        self.redis, self._meanwhile = redis, meanwhile
        self._fault: str | None = None
        self._lock = threading.Lock()

    @contextmanager
    def reaching(self) -> Iterator[Redis]:
        """Use Redis, turning its faults into ``RedisDown``. A known outage raises that at once."""
        if fault := self._fault:
            raise RedisDown(fault)
        try:
            yield self.redis
        except RedisError as error:
            fault = f"The Redis in FORMCURVE_REDIS_URL cannot be used: {str(error).rstrip('.')}."
            with self._lock:
                if self._fault is None:
                    self._fault = fault
                    self._say(f"{fault} {self._meanwhile}")
                    threading.Thread(target=self._await_return, daemon=True).start()
            raise RedisDown(fault) from error

    def _await_return(self) -> None:
        while True:
            time.sleep(_RETRY_S)
            with suppress(RedisError):
                self.redis.set("formcurve:probe", "", ex=1)  # a full Redis still answers a ping
                self._say("Redis answers again.")
                self._fault = None
                return

    def _say(self, message: str) -> None:
        if self._meanwhile:
            _log.warning(message)
