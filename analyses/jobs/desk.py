"""Submit, watch and cancel jobs. An athlete can only reach those that they asked for."""

import secrets
from collections.abc import Callable
from dataclasses import replace

from analyses.jobs.board import Board, Job
from analyses.jobs.runner import ServerRunner
from data.store.access import viewer

_KEPT_S = 24 * 3600
_MOST_ATTEMPTS = 2  # a fit that kills its worker must not kill them all


class Jobs:
    """Runs ``work(context, *arguments, progress)``, where ``work`` is a module-level function."""

    def __init__(self, board: Board, context: object) -> None:
        self._board = board
        self._runner = ServerRunner(board, context)

    def submit(
        self,
        work: Callable[..., object],
        *arguments: object,
        key: str | None = None,
        portable: bool = False,
    ) -> Job:
        """Queue the work. While a job with the same ``key`` is active, that one is shared."""
        board = self._board
        with board.exclusive():
            job = self._settled(board.read("key", key)) if key else None
            if not job or not job.active or board.read("cancel", job.id):
                job = Job(secrets.token_urlsafe(12), board.now(), viewer(), portable)
                board.write("work", job.id, (work, arguments))
                board.push(job)
                if key:
                    board.write("key", key, job.id)
            if viewer() is not None:
                board.write("askers", job.id, {viewer(), *(board.read("askers", job.id) or ())})
            return job

    def latest(self, key: str) -> Job | None:
        job_id = self._board.read("key", key)
        return self.get(job_id) if job_id else None

    def get(self, job_id: str) -> Job | None:
        if viewer() is not None and viewer() not in (self._board.read("askers", job_id) or ()):
            return None
        with self._board.exclusive():
            return self._settled(job_id)

    def cancel(self, job_id: str) -> None:
        """Stop the job at its next report of progress."""
        if self.get(job_id):
            self._board.write("cancel", job_id, True)

    def forget_ended(self) -> None:
        """Their messages and reports may name people and files."""
        self._board.forget(lambda job: not job.active)

    def forget_old(self) -> None:
        oldest = self._board.now() - _KEPT_S
        self._board.forget(lambda job: job.submitted <= oldest)

    def start(self) -> None:
        """Work through the queue in this process."""
        self._runner.start()

    def stop(self) -> None:
        self._runner.stop()

    def _settled(self, job_id: str) -> Job | None:
        """The job as it really stands. If its process has died, it is queued again or failed."""
        board = self._board
        job: Job | None = board.read("job", job_id)
        if job is None or not job.active:
            return job
        lost = not board.is_beating(job.id) and not (
            job.state == "queued" and board.is_waiting(job)
        )
        if (lost or job.state == "queued") and board.read("cancel", job.id):
            return replace(job, state="cancelled", message="Cancelled")
        if not lost:
            return job
        if job.portable and job.attempt < _MOST_ATTEMPTS:
            job = replace(job, attempt=job.attempt + 1, state="queued", message="Starting again")
            board.push(job)
            return job
        return replace(job, state="failed", message="Formcurve stopped before this finished.")
