"""Background jobs: they report progress, can be cancelled, and outlive a page."""

from analyses.jobs.board import Job
from analyses.jobs.desk import Jobs, asked_by

__all__ = ["Job", "Jobs", "asked_by"]
