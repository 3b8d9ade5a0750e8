"""The threads that take jobs from the board, in the server and in a worker."""

import logging
import threading
import time
from abc import ABC, abstractmethod
from dataclasses import replace

from analyses.jobs.board import ANY_WORKER, HEARTBEAT_S, Board, Job
from analyses.progress import Cancelled
from data.errors import InputError
from data.store.access import viewed_by

_IDLE_S = 0.05
_REPORT_EVERY_S = 0.1
_GRACE_S = 6.0  # Docker kills a container ten seconds after asking it to stop

_log = logging.getLogger(__name__)


class Runner(ABC):
    threads: int

    def __init__(self, board: Board, context: object) -> None:
        self._board = board
        self._context = context
        self._stopping = threading.Event()
        self._beating: set[str] = set()
        self._threads: list[threading.Thread] = []

    def start(self) -> None:
        self._stopping.clear()
        loops = [self._beat, *[self._work] * self.threads]
        self._threads = [threading.Thread(target=loop, daemon=True) for loop in loops]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """Fits that are running go back in the queue. Other jobs are cancelled."""
        self._stopping.set()
        deadline = time.monotonic() + _GRACE_S
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    @abstractmethod
    def _take(self) -> str | None: ...

    def _work(self) -> None:
        while not self._stopping.is_set():
            try:
                job_id = self._take()
                if job_id and (job := self._board.read("job", job_id)):
                    self._run(job)
                    continue
            except Exception as error:
                _log.error(
                    "The queue failed: %s", error, exc_info=not isinstance(error, InputError)
                )
                self._stopping.wait(HEARTBEAT_S)
            self._stopping.wait(_IDLE_S)

    def _run(self, job: Job) -> None:
        board = self._board
        self._beating.add(job.id)
        try:
            board.write("beat", job.id, board.now())
            ended = self._outcome(job)
            if ended.state == "cancelled" and job.portable and not board.read("cancel", job.id):
                board.push(job)
            else:
                board.write("job", job.id, ended)
                board.delete("work", job.id)
        finally:
            self._beating.discard(job.id)

    def _outcome(self, job: Job) -> Job:
        reported = -_REPORT_EVERY_S

        def progress(share: float, activity: str) -> None:
            nonlocal reported
            if self._stopping.is_set() or self._board.read("cancel", job.id):
                raise Cancelled
            if time.monotonic() - reported >= _REPORT_EVERY_S:
                reported = time.monotonic()
                running = replace(job, state="running", progress=share, message=activity)
                self._board.write("job", job.id, running)

        try:
            progress(0.0, "Starting")
            work, arguments = self._board.read("work", job.id)
            with viewed_by(job.viewer):
                result = work(self._context, *arguments, progress)
        except Cancelled:
            return replace(job, state="cancelled", message="Cancelled")
        except InputError as error:
            return replace(job, state="failed", message=str(error))
        except Exception:
            _log.exception("A job failed")
            message = "Something went wrong in Formcurve. The server's log has the details."
            return replace(job, state="failed", message=message)
        return replace(job, state="done", progress=1.0, message="Done", result=result)

    def _beat(self) -> None:
        while True:
            try:
                for name in self._beating.copy():
                    self._board.write("beat", name, self._board.now())
            except InputError as error:
                _log.error("A heartbeat could not be written: %s", error)
            if self._stopping.wait(HEARTBEAT_S):
                return


class ServerRunner(Runner):
    """It leaves portable jobs to the workers, as long as there is one."""

    threads = 2

    def _take(self) -> str | None:
        if job_id := self._board.pop(portable=False):
            return job_id
        return None if self._board.is_beating(ANY_WORKER) else self._board.pop(portable=True)


class WorkerRunner(Runner):
    threads = 1

    def start(self) -> None:
        self._beating.add(ANY_WORKER)
        self._board.write("beat", ANY_WORKER, self._board.now())
        super().start()

    def _take(self) -> str | None:
        return self._board.pop(portable=True)
