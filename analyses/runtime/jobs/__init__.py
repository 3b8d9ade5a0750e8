"""Background jobs: they report progress, can be cancelled, and outlive a page."""

from analyses.runtime.jobs.client import Jobs, asked_by
from analyses.runtime.jobs.queue import Job

__all__ = ["Job", "Jobs", "asked_by"]
