"""Import files, folders and zips for one athlete."""

import logging
import sqlite3
from datetime import date
from pathlib import Path

from analyses.ftp import apply_ftp
from analyses.import_report import FileResult, ImportReport
from analyses.lazy import SLOW_IMPORTS
from analyses.progress import Cancelled, Progress, silent
from analyses.workspace import Workspace
from data.errors import InputError
from data.session import CYCLING, Session
from data.store import Athlete, Store
from data.store.athletes import check_measurement

_log = logging.getLogger(__name__)


def check_destination(store: Store, name: str, ftp: float | None) -> Athlete | None:
    """The athlete, or None for a new one. Raises ``InputError`` if the import may not start."""
    if ftp is not None:
        check_measurement("ftp", ftp)
    athlete = store.athletes.find(name)
    if athlete and athlete.simulated:
        raise InputError(
            f"{athlete.name} is simulated, and goes when the demo is removed. Choose another name."
        )
    return athlete


def read_file(name: str, content: bytes) -> list[Session]:
    """The sessions in one file. Whatever goes wrong, the only error raised is ``InputError``."""
    with SLOW_IMPORTS:
        from data.readers import read_sessions
    try:
        return read_sessions(name, content)
    except InputError:
        raise
    except Exception as error:
        _log.debug("Unexpected fault in %r", name, exc_info=True)
        raise InputError(f"it is damaged in an unexpected way ({type(error).__name__})") from error


def inspect_file(name: str, path: Path) -> tuple[list[Session], list[str]]:
    """The sessions in a file, folder or zip, and the warnings. Nothing is stored."""
    with SLOW_IMPORTS:
        from data.sources import walk

    sessions: list[Session] = []
    warnings: list[str] = []
    for source in walk([(name, path)]):
        if source.problem:
            warnings.append(f"{source.name}: {source.problem}")
        elif source.content is not None:
            try:
                found = read_file(source.base_name, source.content)
            except InputError as error:
                warnings.append(f"{source.name}: {error}")
            else:
                sessions += found
                warnings += [f"{source.name}: {warning}" for warning in _warnings(found)]
    if not sessions:
        raise InputError(
            warnings[0] if warnings else f"{name}: it holds no FIT, TCX, GPX or CSV file"
        )
    return sessions, warnings


def import_files(
    store: Store,
    paths: list[tuple[str, Path]],
    athlete_name: str,
    ftp: float | None = None,
    progress: Progress = silent,
    uploaded: bool = False,
) -> ImportReport:
    """Import each file whole or not at all. A new athlete is added with the first readable file."""
    with SLOW_IMPORTS:
        from data.sources import walk

    athlete = check_destination(store, athlete_name, ftp)
    report = ImportReport(athlete.id if athlete else None)
    ride_days: set[date | None] = set()

    def add(name: str, base_name: str, content: bytes) -> FileResult:
        sessions = read_file(base_name, content)
        if report.athlete_id is None:
            report.athlete_id = _add_athlete(store, athlete_name, ftp)
        added = store.sessions.add(report.athlete_id, base_name, content, sessions)
        ride_days.update(
            ride.start and ride.start.date() for ride in sessions if ride.sport == CYCLING
        )
        if not added:
            return FileResult(name, "duplicate")
        return FileResult(name, "imported", " ".join(_warnings(sessions)))

    try:
        for source in walk(paths, uploaded):
            progress(source.position, f"Reading {source.base_name}")
            if source.problem:
                result = FileResult(source.name, "failed", source.problem)
            elif source.content is None:
                result = FileResult(source.name, "skipped", "not a FIT, TCX, GPX or CSV file")
            else:
                try:
                    result = add(source.name, source.base_name, source.content)
                except InputError as error:
                    result = FileResult(source.name, "failed", str(error))
                except (OSError, sqlite3.OperationalError) as error:
                    cause = getattr(error, "strerror", None) or error
                    result = FileResult(source.name, "failed", f"it could not be saved ({cause})")
            report.files.append(result)
    except Cancelled:
        report.cancelled = True
    if ftp is not None and report.athlete_id is not None and report.succeeded:
        apply_ftp(store, report.athlete_id, ftp, ride_days)
    return report


def import_upload(
    workspace: Workspace,
    batch: str,
    unsent: list[tuple[str, str]],
    athlete_name: str,
    ftp: float | None,
    progress: Progress,
) -> ImportReport:
    """The job behind the Import page. ``unsent`` files never arrived; each comes with the cause."""
    files = workspace.uploads.files(batch)
    try:
        report = import_files(workspace.store, files, athlete_name, ftp, progress, uploaded=True)
    finally:
        workspace.uploads.discard(batch)
    report.files += [FileResult(name, "failed", cause) for name, cause in unsent]
    return report


def _warnings(sessions: list[Session]) -> list[str]:
    return list(dict.fromkeys(warning for session in sessions for warning in session.warnings))


def _add_athlete(store: Store, name: str, ftp: float | None) -> int:
    """With the FTP at once, so that an import that is killed does not leave rides without it."""
    try:
        athlete = store.athletes.add(name)
    except InputError:  # another import has just added them
        athlete = store.athletes.find(name) or store.athletes.add(name)
    if ftp is not None:
        apply_ftp(store, athlete.id, ftp, set())
    return athlete.id
