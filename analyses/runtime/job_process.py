"""A lane of the server's jobs, in a process of its own and at a lower priority.

In the server's process a fit would hold the interpreter against every page and import, and running
out of memory would end them all.
"""

import logging
import os
import secrets
import sqlite3
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

from analyses.runtime.jobs.queue import Lane
from data.errors import InputError
from data.store.in_use import holding, is_held

_PROGRAM = "analyses.runtime.job_main"
_WATCH_S = 1.0
_STOP_WITHIN_S = 8.0

_log = logging.getLogger(__name__)


class JobProcess:
    """A child process that works through one lane. It is started again if it dies.

    It ends when the server lets go of a lock, so it never outlives one. It must not wait on its
    standard input instead: on Windows, that deadlocks a thread that is importing SciPy.
    """

    def __init__(self, home: Path, lane: Lane) -> None:
        self._home, self._lane = home, lane
        self._stopping = threading.Event()
        self._watcher = threading.Thread(target=self._keep_running, daemon=True)

    def start(self) -> None:
        self._watcher.start()

    def stop(self) -> None:
        self._stopping.set()

    def join(self) -> None:
        self._watcher.join()

    def _keep_running(self) -> None:
        while not self._stopping.is_set():
            try:
                self._run(self._home / f"serving-{secrets.token_hex(8)}.lock")
            except (OSError, sqlite3.Error, InputError) as error:
                _log.error("The process for %s could not be started: %s", self._lane, error)
                self._stopping.wait(_STOP_WITHIN_S)

    def _run(self, lock: Path) -> None:
        command = [sys.executable, "-P", "-m", _PROGRAM, str(lock), self._lane]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        with holding(lock):
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, env=environment)
            while not self._stopping.wait(_WATCH_S) and process.poll() is None:
                pass
        with suppress(subprocess.TimeoutExpired):
            process.wait(_STOP_WITHIN_S)
        process.kill()
        process.wait()
        lock.unlink(missing_ok=True)


def remove_stale_locks(home: Path) -> None:
    for lock in home.glob("serving-*.lock"):
        if not is_held(lock):
            with suppress(OSError):
                lock.unlink()
