"""The Redis that ``FORMCURVE_REDIS_URL`` names. No message repeats it: it may hold a password."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from redis import Redis, RedisError

from data.errors import InputError

_TIMEOUT_S = 10


def configured_redis() -> Redis | None:
    url = os.environ.get("FORMCURVE_REDIS_URL", "").strip()
    if not url:
        return None
    try:
        return Redis.from_url(url, socket_timeout=_TIMEOUT_S, socket_connect_timeout=_TIMEOUT_S)
    except ValueError:
        raise InputError("FORMCURVE_REDIS_URL must look like redis://:password@host:6379") from None


@contextmanager
def reaching_redis() -> Iterator[None]:
    try:
        yield
    except RedisError as error:
        raise InputError(f"The Redis in FORMCURVE_REDIS_URL cannot be used: {error}") from error
