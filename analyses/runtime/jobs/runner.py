"""The threads that take jobs from the board, in the server and in a worker."""

import logging
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from analyses.runtime.jobs.build import build
from analyses.runtime.jobs.queue import HEARTBEAT_S, Board, Job, Lane, RedisBoard
from analyses.runtime.progress import Cancelled
from analyses.runtime.redis_link import RedisDown
from data.errors import InputError
from data.store.access import viewed_by

_IDLE_S = 0.05
_REPORT_EVERY_S = 0.1
_GRACE_S = 6.0  # Docker kills a container ten seconds after asking it to stop
_UNSEEN_S = 90.0  # a browser polls from a hidden tab once a minute
_UNSEEN_WITH_A_QUEUE_S = 10.0
_SLOTS: dict[Lane, int] = {"imports": 1, "fits": 2}

_log = logging.getLogger(__name__)

Take = Callable[[Board], str | None]


class _Abandoned(Cancelled):
    """The signal to stop a fit that nobody has asked after for a while."""


class Runner(ABC):
    """Threads that take jobs from queues and run them."""

    def __init__(self, boards: Sequence[Board], context: object) -> None:
        self._boards = boards
        self._context = context
        self._stopping = threading.Event()
        self._beating: set[tuple[Board, str]] = set()
        self._threads: list[threading.Thread] = []

    def start(self, lanes: Sequence[Lane] = ("fits",)) -> None:
        self._stopping.clear()
        takers = [take for lane in lanes for take in self._takers(lane)]
        loops: list[Callable[[], None]] = [
            self._beat,
            *(partial(self._work, take) for take in takers),
        ]
        self._threads = [threading.Thread(target=loop, daemon=True) for loop in loops]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """Stop the threads.

        Fits that are running go back in the queue. Other jobs are cancelled.
        """
        self._stopping.set()
        deadline = time.monotonic() + _GRACE_S
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    @abstractmethod
    def _takers(self, lane: Lane) -> list[Take]:
        """For each of the lane's threads, how it takes a job."""

    def _work(self, take: Take) -> None:
        while not self._stopping.is_set():
            try:
                if any(self._ran_one(board, take) for board in self._boards):
                    continue
            except Exception as error:
                _log.error(
                    "The queue failed: %s", error, exc_info=not isinstance(error, InputError)
                )
                self._stopping.wait(HEARTBEAT_S)
            self._stopping.wait(_IDLE_S)

    def _ran_one(self, board: Board, take: Take) -> bool:
        with suppress(RedisDown):
            if (job_id := take(board)) and (job := board.read("job", job_id)):
                self._run(board, job)
                return True
        return False

    def _run(self, board: Board, job: Job) -> None:
        self._beating.add((board, job.id))
        try:
            board.write("beat", job.id, board.now())
            ended = self._outcome(board, job)
            if (
                ended.state == "cancelled"
                and job.lane == "fits"
                and not board.read("cancel", job.id)
            ):
                board.push(job)
            else:
                board.write("job", job.id, ended)
                board.delete("work", job.id)
        finally:
            self._beating.discard((board, job.id))

    def _outcome(self, board: Board, job: Job) -> Job:
        reported = -_REPORT_EVERY_S

        def progress(share: float, activity: str) -> None:
            nonlocal reported
            try:
                if self._stopping.is_set() or board.read("cancel", job.id):
                    raise Cancelled
                if time.monotonic() - reported >= _REPORT_EVERY_S:
                    reported = time.monotonic()
                    if job.lane == "fits" and self._is_abandoned(board, job):
                        raise _Abandoned
                    running = replace(job, state="running", progress=share, message=activity)
                    board.write("job", job.id, running)
            except RedisDown as error:  # or a fit might take it for a fault in its data
                raise Cancelled from error

        try:
            progress(0.0, "Starting")
            work, arguments = board.read("work", job.id)
            with viewed_by(job.viewer):
                result = work(self._context, *arguments, progress)
        except _Abandoned:
            return replace(job, state="abandoned", message="Nobody was waiting for it")
        except (Cancelled, RedisDown):
            return replace(job, state="cancelled", message="Cancelled")
        except InputError as error:
            return replace(job, state="failed", message=str(error))
        except Exception:
            _log.exception("A job failed")
            message = "Something went wrong in Formcurve. The server's log has the details."
            return replace(job, state="failed", message=message)
        return replace(job, state="done", progress=1.0, message="Done", result=result)

    def _is_abandoned(self, board: Board, job: Job) -> bool:
        unseen = board.age("seen", job.id)
        if unseen > _UNSEEN_WITH_A_QUEUE_S and any(one.waiting("fits") for one in self._boards):
            return True
        return unseen > _UNSEEN_S

    def _beat(self) -> None:
        while True:
            for board, name in self._beating.copy():
                try:
                    with suppress(RedisDown):
                        board.write("beat", name, board.now())
                except InputError as error:
                    _log.error("A heartbeat could not be written: %s", error)
            if self._stopping.wait(HEARTBEAT_S):
                return


class ServerRunner(Runner):
    """The server's own threads. It leaves a board to its workers, as long as there is one.

    Each lane has a spare thread for jobs of rank 0, so nobody can fill a lane alone.
    """

    _has_warned = False

    def _takers(self, lane: Lane) -> list[Take]:
        def take(board: Board) -> str | None:
            if not board.waiting(lane) or board.has_workers():
                return None
            self._warn_of_other_workers(board)
            return board.pop(lane)

        def take_a_first(board: Board) -> str | None:
            waiting = board.waiting(lane)
            job = board.read("job", waiting[0]) if waiting else None
            return take(board) if job and job.rank == 0 else None

        return [*[take] * _SLOTS[lane], take_a_first]

    def _warn_of_other_workers(self, board: Board) -> None:
        if isinstance(board, RedisBoard):
            warned, self._has_warned = self._has_warned, board.has_only_other_workers()
            if self._has_warned and not warned:
                _log.warning(
                    "The workers are not of this server's version, %s, so it runs its fits "
                    "itself. Upgrade the workers.",
                    build(),
                )


class WorkerRunner(Runner):
    """A worker's one thread of fits."""

    def __init__(self, board: RedisBoard, context: object) -> None:
        super().__init__([board], context)
        self._beating |= {(board, name) for name in board.worker_names}

    def start(self, lanes: Sequence[Lane] = ("fits",)) -> None:
        """Start taking fits.

        Raises ``RedisDown`` if Redis cannot be used now, but waits out a later outage.
        """
        for board, name in self._beating:
            board.write("beat", name, board.now())
        super().start(lanes)

    def _takers(self, lane: Lane) -> list[Take]:
        return [lambda board: board.pop(lane)]
