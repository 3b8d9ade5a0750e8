"""Submit, watch and cancel jobs. An athlete can only reach those that they asked for."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from typing import get_args

from analyses.runtime.jobs.queue import Board, Job, Lane
from analyses.runtime.jobs.runner import ServerRunner
from analyses.runtime.redis_link import RedisDown
from data.errors import InputError
from data.store.access import viewer

_KEPT_S = 24 * 3600
_MOST_ATTEMPTS = 2  # a fit that kills its worker must not kill them all

_ACCOUNT: ContextVar[int | None] = ContextVar("account", default=None)


@contextmanager
def asked_by(account_id: int) -> Iterator[None]:
    """Count the jobs that are submitted towards this account's share of the queue."""
    token = _ACCOUNT.set(account_id)
    try:
        yield
    finally:
        _ACCOUNT.reset(token)


class Jobs:
    """The way to submit, watch and cancel background jobs.

    A job runs ``work(context, *arguments, progress)``, where ``work`` is a module-level function.
    Portable fits go on the ``shared`` board whenever that can be reached.
    """

    def __init__(self, board: Board, context: object, shared: Board | None = None) -> None:
        self._board, self._shared = board, shared
        self._boards = [board, *filter(None, [shared])]
        self._runner = ServerRunner(self._boards, context)

    def submit(
        self,
        work: Callable[..., object],
        *arguments: object,
        key: str | None = None,
        lane: Lane = "imports",
        portable: bool = False,
    ) -> Job:
        """Queue the work. While a job with the same ``key`` is active, that one is shared."""
        if portable and self._shared and not _under_way(self._board, key):
            with suppress(RedisDown):
                return _submit(self._shared, (work, arguments), key, lane)
        return _submit(self._board, (work, arguments), key, lane)

    def latest(self, key: str) -> Job | None:
        """The latest job with this key, among those that are not portable."""
        job_id = self._board.read("key", key)
        return self.get(job_id) if job_id else None

    def get(self, job_id: str) -> Job | None:
        """The job as it now stands, or None. Asking shows that someone still waits for it."""
        for board in self._boards:
            with suppress(RedisDown), board.exclusive():
                allowed = viewer() is None or viewer() in (board.read("askers", job_id) or ())
                if allowed and (job := _settled(board, job_id)):
                    _mark_seen(board, job)
                    return job
        return None

    def cancel(self, job_id: str) -> None:
        """Stop the job at its next report of progress."""
        for board in self._boards if self.get(job_id) else ():
            with suppress(RedisDown):
                if board.read("job", job_id):
                    board.write("cancel", job_id, True)

    def forget_ended(self) -> None:
        """Remove the records of ended jobs, whose messages may name people and files."""
        self._forget(lambda job, _now: not job.active)

    def forget_old(self) -> None:
        self._forget(lambda job, now: job.submitted <= now - _KEPT_S)

    def start(self, lanes: tuple[Lane, ...] = get_args(Lane)) -> None:
        """Work through the queues in this process."""
        self._runner.start(lanes)

    def stop(self) -> None:
        self._runner.stop()

    def _forget(self, unwanted: Callable[[Job, float], bool]) -> None:
        def clear(board: Board) -> None:
            now = board.now()
            board.forget(lambda job: unwanted(job, now))

        for board in self._boards:
            with suppress(RedisDown):
                clear(board)


def _submit(board: Board, call: object, key: str | None, lane: Lane) -> Job:
    with board.exclusive():
        job = _under_way(board, key)
        if job is None:
            person = f"{_ACCOUNT.get()} {viewer()} {lane}"
            own = [n for n in board.read("person", person) or () if _wanted(board, n)]
            job = Job(secrets.token_urlsafe(12), board.now(), viewer(), lane, len(own))
            board.write("person", person, [*own, job.id])
            board.write("work", job.id, call)
            board.write("seen", job.id, job.submitted)
            board.push(job)
            if key:
                board.write("key", key, job.id)
        _mark_seen(board, job)
        if viewer() is not None:
            board.write("askers", job.id, {viewer(), *(board.read("askers", job.id) or ())})
        return job


def _mark_seen(board: Board, job: Job) -> None:
    if job.active and board.age("seen", job.id) > 1:  # spares the disk a write at every poll
        with suppress(InputError):  # on a full disk, its fate must still be told
            board.write("seen", job.id, board.now())


def _under_way(board: Board, key: str | None) -> Job | None:
    return _wanted(board, board.read("key", key)) if key else None


def _wanted(board: Board, job_id: str) -> Job | None:
    job = _settled(board, job_id)
    return job if job and job.active and not board.read("cancel", job_id) else None


def _settled(board: Board, job_id: str) -> Job | None:
    """The job as it really stands. If its process has died, it is queued again or failed."""
    job: Job | None = board.read("job", job_id)
    if job is None or not job.active:
        return job
    lost = not board.is_beating(job.id) and not (
        job.state == "queued" and job.id in board.waiting(job.lane)
    )
    if (lost or job.state == "queued") and board.read("cancel", job.id):
        return replace(job, state="cancelled", message="Cancelled")
    if not lost:
        return job
    if job.lane == "fits" and job.attempt < _MOST_ATTEMPTS:
        job = replace(job, attempt=job.attempt + 1, state="queued", message="Starting again")
        board.push(job)
        return job
    return replace(job, state="failed", message="Formcurve stopped before this finished.")
