"""Background jobs: they report progress, can be cancelled, and outlive a page."""

from analyses.runtime.jobs.board import Job
from analyses.runtime.jobs.desk import Jobs, asked_by

__all__ = ["Job", "Jobs", "asked_by"]
