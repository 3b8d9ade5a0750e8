"""Killed processes and full disks: nothing acknowledged is lost, and no job runs for ever."""

import errno
import io
import json
import os
import signal
import sqlite3
import sys

import pytest

from analyses.imports.importing import import_upload
from analyses.power.fits import ZoneFit
from analyses.power.settings import PowerSettings
from analyses.runtime.jobs import asked_by
from analyses.runtime.jobs import queue as job_queue
from dashboard.application import create_app
from data.store.database import Database, NotSaved
from tests.builders import csv_file, simulated_csv
from tests.processes import ended, running, wait_for

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and limits")

DIE_AT_NTH_CALL = """
import os, signal
from data.store.sessions import Sessions
calls, real = [], Sessions.{method}
def dying(*arguments):
    calls.append(None)
    if len(calls) == 3:
        os.kill(os.getpid(), signal.SIGKILL)
    return real(*arguments)
Sessions.{method} = dying
from analyses.runtime.workspace import Workspace
Workspace().start()
signal.pause()
"""
NO_FILE_OVER = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({0}, {0}))"


def serve_until_killed(method, monkeypatch):
    with running(before=DIE_AT_NTH_CALL.format(method=method)) as server:
        assert server.wait(120) == -9
    monkeypatch.setattr(job_queue, "PRESUMED_DEAD_S", 3)


@pytest.mark.slow
def test_a_fit_is_finished_after_the_server_is_killed(workspace, add_rider, monkeypatch):
    fit = ZoneFit(workspace.store, add_rider(rides=range(6)), PowerSettings())
    job = fit.start(workspace)
    serve_until_killed("samples", monkeypatch)
    assert fit.cached(workspace) is None
    workspace.start()
    assert ended(workspace.jobs, job).state == "done"
    assert fit.cached(workspace) is not None
    workspace.stop()


@pytest.mark.slow
def test_an_import_that_is_killed_fails_and_keeps_what_it_stored(workspace, store, monkeypatch):
    batch = workspace.uploads.open_batch()
    for day in range(4):
        workspace.uploads.receive(batch, day, f"{day}.csv", io.BytesIO(csv_file(day=day)))
    job = workspace.jobs.submit(import_upload, batch, [], "A", None)
    serve_until_killed("add", monkeypatch)
    workspace.start()
    assert "stopped before" in ended(workspace.jobs, job).message
    originals = [store.sessions.original(s).read_bytes() for s in store.sessions.of_athlete(1)]
    assert originals == [csv_file(day=0), csv_file(day=1)]
    workspace.stop()


@pytest.mark.slow
def test_an_import_that_fills_the_disk_says_which_files_were_kept(store, tmp_path, command):
    large = simulated_csv(1)
    large += b"\n" * (400_000 - len(large))
    for name, content in (("a", csv_file()), ("b", large), ("c", csv_file(day=9))):
        (tmp_path / f"{name}.csv").write_bytes(content)
    arguments = ("import", *sorted(tmp_path.glob("*.csv")), "--athlete", "A", "--json")
    with running(*arguments, before=NO_FILE_OVER.format(300_000)) as process:
        report = json.loads(process.stdout.read())
    ((name, reason),) = (failure.values() for failure in report["failed"])
    assert (report["imported"], name[-5:], "could not be saved" in reason) == (2, "b.csv", True)
    assert [len(store.sessions.samples(s)) for s in store.sessions.of_athlete(1)] == [60, 60]
    assert not list(store.home.rglob("*.partial"))
    assert command(*arguments)[1]["imported"] == 1


def test_a_full_index_refuses_a_change_plainly(store, monkeypatch):
    connect = Database._connect

    def full(database):
        connection = connect(database)
        connection.execute("PRAGMA max_page_count = 1")  # which means no more than it has
        return connection

    store.set_setting("name", "kept")
    monkeypatch.setattr(Database, "_connect", full)
    with pytest.raises(NotSaved, match="disk is full"):
        store.set_setting("name", "x" * 100_000)
    assert store.setting("name") == "kept"


def no_space(*arguments, **settings):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.slow
def test_a_full_disk_fails_an_upload_a_backup_and_a_fit_plainly(
    workspace, add_rider, monkeypatch, command, tmp_path
):
    fit = ZoneFit(workspace.store, add_rider(rides=range(6)), PowerSettings())
    client, archive = create_app(workspace).server.test_client(), tmp_path / "backup.zip"
    batch = client.put("/uploads").json["batch"]
    command("backup", archive)
    earlier = archive.read_bytes()
    for name in ("shutil.copyfileobj", "tempfile.mkstemp", "os.fsync"):
        monkeypatch.setattr(name, no_space)

    answer = client.put(f"/uploads/{batch}/0?name=a.csv", data=csv_file())
    assert (answer.status_code, workspace.uploads.files(batch)) == (507, [])
    assert "No space" in command("backup", archive)[2]
    assert archive.read_bytes() == earlier
    workspace.start()
    assert "disk may be full" in ended(workspace.jobs, fit.start(workspace)).message
    workspace.stop()


def succeed(workspace, progress):
    def full(*arguments):
        raise sqlite3.OperationalError("database or disk is full")

    workspace.jobs._queue._records.put = full


def test_a_job_whose_end_cannot_be_recorded_does_not_run_for_ever(workspace, monkeypatch):
    job = workspace.jobs.submit(succeed)
    monkeypatch.setattr(job_queue, "PRESUMED_DEAD_S", 1)
    workspace.start()
    assert ended(workspace.jobs, job).state == "failed"
    workspace.stop()


def hog(workspace, progress):
    while True:
        sum(range(10**5))
        progress(0.5, "Busy")


@pytest.mark.slow
def test_an_import_finishes_while_every_fit_slot_is_busy(workspace):
    jobs, fits, full = workspace.jobs, [], ["queued", "running", "running", "running"]
    for account in range(4):
        with asked_by(account):
            fits.append(jobs.submit(hog, lane="fits"))

    def states():
        return sorted(jobs.get(fit.id).state for fit in fits)

    with running("serve", "--port", 0):
        wait_for(lambda: states() == full)
        batch = workspace.uploads.open_batch()
        workspace.uploads.receive(batch, 0, "ride.csv", io.BytesIO(csv_file()))
        job = jobs.submit(import_upload, batch, [], "Ann", None)
        wait_for(lambda: states() and not jobs.get(job.id).active)
        assert (jobs.get(job.id).result.succeeded, states()) == (True, full)


def which_process(workspace, progress):
    return os.getpid()


@pytest.mark.slow
def test_the_servers_job_process_is_replaced_when_killed_and_ends_with_it(workspace):
    def job_process():
        return ended(workspace.jobs, workspace.jobs.submit(which_process)).result

    with running("serve", "--port", 0) as server:
        server.stdout.readline()
        os.kill(first := job_process(), signal.SIGKILL)
        assert job_process() not in (None, first, server.pid)
        server.kill()
        assert server.stdout.read() == ""  # it returns once no process holds the pipe
