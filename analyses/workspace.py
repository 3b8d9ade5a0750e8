"""One Formcurve home folder: its store, fit cache, uploads and job queue."""

from functools import cached_property
from pathlib import Path

from analyses.cache import FitCache
from analyses.jobs import Jobs
from analyses.uploads import Uploads
from data.store import Store, default_home


class Workspace:
    def __init__(self, home: Path | None = None) -> None:
        self.store = Store(home or default_home())
        self.cache = FitCache(self.store.home / "cache")
        self.uploads = Uploads(self.store.home / "uploads")

    @cached_property
    def jobs(self) -> Jobs:
        return Jobs(self.store.home / "jobs.sqlite", self)

    def start(self) -> None:
        """Clear away what an earlier run left unfinished, and start working on jobs."""
        self.store.sweep()
        self.uploads.discard_old()
        self.jobs.start()
