"""The server's jobs, in a process of their own and at a lower priority.

In the server's process a fit would hold the interpreter against every page, and running out of
memory would end them both.
"""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

_WATCH_S = 1.0
_STOP_WITHIN_S = 8.0
_NICENESS = 10


class JobProcess:
    """It is started again if it dies. It ends when its input closes, so never outlives a server."""

    def __init__(self, home: Path) -> None:
        self._home = home
        self._stopping = threading.Event()
        self._watcher = threading.Thread(target=self._keep_running, daemon=True)

    def start(self) -> None:
        self._watcher.start()

    def stop(self) -> None:
        self._stopping.set()
        self._watcher.join()

    def _keep_running(self) -> None:
        command = [sys.executable, "-P", "-m", __name__, str(self._home)]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        while not self._stopping.is_set():
            with subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as process:
                while not self._stopping.wait(_WATCH_S) and process.poll() is None:
                    pass
                with suppress(subprocess.TimeoutExpired):
                    process.communicate(timeout=_STOP_WITHIN_S)
                process.kill()


def _work(home: Path) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):  # a terminal sends them here too
        signal.signal(number, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    from analyses.workspace import Workspace

    jobs = Workspace(home).jobs
    jobs.start()
    sys.stdin.read()
    jobs.stop()
    os._exit(0)  # without waiting for the threads of a fit that would not stop


if __name__ == "__main__":
    _work(Path(sys.argv[1]))
