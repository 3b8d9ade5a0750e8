"""One Formcurve home folder: its store, fit cache, uploads and job queue."""

from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from analyses.cache import FileFitCache, RedisFitCache
from analyses.job_process import JobProcess
from analyses.jobs import Jobs
from analyses.jobs.board import FileBoard, RedisBoard
from analyses.redis_link import configured_redis
from analyses.remote import Lender
from analyses.uploads import Uploads
from data.store import Store, default_home
from data.store.in_use import mark_in_use


class Workspace:
    """With ``FORMCURVE_REDIS_URL`` set, the cache and the queue are in Redis."""

    def __init__(self, home: Path | None = None) -> None:
        self.store = Store(home or default_home())
        self.uploads = Uploads(self.store.home / "uploads")
        self._redis = redis = configured_redis()
        self.cache = RedisFitCache(redis) if redis else FileFitCache(self.store.home / "cache")
        self._running = ExitStack()

    @cached_property
    def jobs(self) -> Jobs:
        path = self.store.home / "jobs.sqlite"
        return Jobs(RedisBoard(self._redis) if self._redis else FileBoard(path), self)

    def start(self, jobs_apart: bool = False) -> None:
        """Clear away what an earlier run left unfinished, and start working on jobs."""
        self._running.enter_context(mark_in_use(self.store.home))
        self._running.enter_context(self.store.kept_open())
        self.store.sweep()
        self.uploads.discard_old()
        if self._redis:
            lender = Lender(self._redis, self.store)
            lender.start()
            self._running.callback(lender.stop)
        self.jobs.forget_old()
        runner = JobProcess(self.store.home) if jobs_apart else self.jobs
        runner.start()
        self._running.callback(runner.stop)

    def stop(self) -> None:
        self._running.close()
