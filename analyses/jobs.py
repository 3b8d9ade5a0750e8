"""Background jobs on a Huey queue: they report progress, can be cancelled and outlive a page."""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from huey import SqliteHuey

from analyses.progress import Cancelled
from data.errors import InputError

_WORKERS = 2
_IDLE_S = 0.05
_REPORT_EVERY_S = 0.1
_HEARTBEAT_S = 2.0
_PRESUMED_DEAD_S = 15.0
_KEPT_S = 24 * 3600

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Job:
    """``message`` is what it is doing, or why it failed."""

    id: str
    submitted: float
    state: Literal["queued", "running", "done", "failed", "cancelled"] = "queued"
    progress: float = 0.0
    message: str = "Waiting to start"
    result: Any = None

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")


class Jobs:
    """Runs ``work(context, *arguments, progress)``, where ``work`` is a module-level function."""

    def __init__(self, path: Path, context: object) -> None:
        self._huey = SqliteHuey("formcurve", filename=str(path), results=False, timeout=30)
        self._enqueue = self._huey.task(name="run")(self._run)
        self._context = context
        self._submitting = threading.Lock()
        self._stopping = threading.Event()
        self._running: set[str] = set()
        self._threads: list[threading.Thread] = []

    def submit(
        self, work: Callable[..., object], *arguments: object, key: str | None = None
    ) -> Job:
        """Queue the work. While a job with the same ``key`` is active, that one is shared."""
        with self._submitting:
            shared = self.latest(key) if key else None
            if shared and shared.active and not self._read("cancel", shared.id):
                return shared
            job = Job(secrets.token_urlsafe(12), time.time())
            self._write("job", job.id, job)
            if key:
                self._write("key", key, job.id)
            self._enqueue(job.id, work, arguments)
            return job

    def latest(self, key: str) -> Job | None:
        job_id = self._read("key", key)
        return self.get(job_id) if job_id else None

    def get(self, job_id: str) -> Job | None:
        job: Job | None = self._read("job", job_id)
        if job is None or not job.active:
            return job
        if job.state == "queued" and self._read("cancel", job_id):
            return replace(job, state="cancelled", message="Cancelled")
        if self._abandoned(job):
            return replace(job, state="failed", message="Formcurve stopped before this finished.")
        return job

    def cancel(self, job_id: str) -> None:
        """Stop the job at its next report of progress."""
        if self._read("job", job_id):
            self._write("cancel", job_id, True)

    def start(self) -> None:
        """Work through the queue in this process."""
        self._stopping.clear()
        self._forget_old_jobs()
        loops = [self._beat, *[self._work] * _WORKERS]
        self._threads = [threading.Thread(target=loop, daemon=True) for loop in loops]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """Cancel what is running here and wait for it. Queued jobs stay queued."""
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    def _work(self) -> None:
        while not self._stopping.is_set():
            try:
                task = self._huey.dequeue()
                if task is not None:
                    self._huey.execute(task)
                    continue
            except Exception:
                _log.exception("A queued job could not be read")
                self._stopping.wait(_HEARTBEAT_S)
            self._stopping.wait(_IDLE_S)

    def _run(self, job_id: str, work: Callable[..., object], arguments: tuple[object, ...]) -> None:
        job = self._read("job", job_id)
        if job is None:
            return
        reported = -_REPORT_EVERY_S

        def progress(share: float, activity: str) -> None:
            nonlocal reported
            if self._stopping.is_set() or self._read("cancel", job_id):
                raise Cancelled
            if time.monotonic() - reported >= _REPORT_EVERY_S:
                reported = time.monotonic()
                self._write(
                    "job", job_id, replace(job, state="running", progress=share, message=activity)
                )

        self._write("beat", job_id, time.time())
        self._running.add(job_id)
        try:
            progress(0.0, "Starting")
            result = work(self._context, *arguments, progress)
            ended = replace(job, state="done", progress=1.0, message="Done", result=result)
        except Cancelled:
            ended = replace(job, state="cancelled", message="Cancelled")
        except InputError as error:
            ended = replace(job, state="failed", message=str(error))
        except Exception:
            _log.exception("A job failed")
            message = "Something went wrong in Formcurve. The server's log has the details."
            ended = replace(job, state="failed", message=message)
        finally:
            self._running.discard(job_id)
        self._write("job", job_id, ended)

    def _beat(self) -> None:
        while not self._stopping.wait(_HEARTBEAT_S):
            try:
                for job_id in self._running.copy():
                    self._write("beat", job_id, time.time())
            except Exception:
                _log.exception("A job's heartbeat could not be written")

    def _abandoned(self, job: Job) -> bool:
        """Whether the process that took the job from the queue has died."""
        if time.time() - (self._read("beat", job.id) or job.submitted) < _PRESUMED_DEAD_S:
            return False
        return job.state == "running" or all(
            task.args[0] != job.id for task in self._huey.pending()
        )

    def _forget_old_jobs(self) -> None:
        for entry in self._huey.all_results():
            kind, _, name = entry.partition(":")
            job = self._read("job", self._read("key", name) if kind == "key" else name)
            if job is None or time.time() - job.submitted > _KEPT_S:
                self._huey.delete(entry)

    def _read(self, kind: str, name: str) -> Any:
        try:
            return self._huey.get(f"{kind}:{name}", peek=True)
        except (AttributeError, ImportError):  # written by another version, whose classes are gone
            return None

    def _write(self, kind: str, name: str, value: object) -> None:
        self._huey.put(f"{kind}:{name}", value)
