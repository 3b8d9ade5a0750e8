import threading
import time

import pytest

from analyses import jobs as jobs_module
from analyses.jobs import Jobs
from data.errors import InputError


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline, "the job never got there"
        time.sleep(0.01)
    return value


def ended(jobs, job):
    wait_for(lambda: not jobs.get(job.id).active)
    return jobs.get(job.id)


def until_released(release, value, progress):
    while not release.wait(0.01):
        progress(0.5, "Halfway")
    return value


def refuse(release, progress):
    raise InputError("ride.fit: no good")


def crash(release, progress):
    raise RuntimeError("internal detail")


@pytest.fixture
def release():
    return threading.Event()


@pytest.fixture
def jobs(tmp_path, release):
    queue = Jobs(tmp_path / "jobs.sqlite", release)
    yield queue
    queue.stop()


def test_a_job_reports_progress_then_its_result(jobs, release):
    jobs.start()
    job = jobs.submit(until_released, 42)
    wait_for(lambda: (jobs.get(job.id).progress, jobs.get(job.id).message) == (0.5, "Halfway"))
    release.set()
    assert (ended(jobs, job).state, ended(jobs, job).result) == ("done", 42)


def test_identical_requests_share_a_job_until_it_is_cancelled(jobs):
    jobs.start()
    job = jobs.submit(until_released, 1, key="same")
    assert jobs.submit(until_released, 1, key="same").id == job.id
    wait_for(lambda: jobs.get(job.id).state == "running")
    jobs.cancel(job.id)
    assert jobs.submit(until_released, 1, key="same").id != job.id
    assert ended(jobs, job).state == "cancelled"


def test_a_job_cancelled_in_the_queue_never_runs(jobs, release):
    release.set()
    cancelled, after = jobs.submit(crash), jobs.submit(until_released, 1)
    jobs.cancel(cancelled.id)
    assert jobs.get(cancelled.id).state == "cancelled"
    jobs.start()
    ended(jobs, after)
    jobs.stop()
    assert jobs.get(cancelled.id).state == "cancelled"


def test_failures_tell_the_user_only_what_is_meant_for_them(jobs):
    jobs.start()
    assert ended(jobs, jobs.submit(refuse)).message == "ride.fit: no good"
    crashed = ended(jobs, jobs.submit(crash))
    assert crashed.state == "failed"
    assert "internal detail" not in crashed.message


def test_a_queued_job_outlives_a_restart(jobs, tmp_path, release):
    release.set()
    job = Jobs(tmp_path / "jobs.sqlite", None).submit(until_released, 7)
    jobs.start()
    assert ended(jobs, job).result == 7


def test_a_job_whose_process_died_does_not_wait_for_ever(jobs, monkeypatch):
    taken, waiting = jobs.submit(crash), jobs.submit(crash)
    jobs._huey.dequeue()  # as a worker does just before it is killed
    monkeypatch.setattr(jobs_module, "_PRESUMED_DEAD_S", 0)
    assert (jobs.get(taken.id).state, jobs.get(waiting.id).state) == ("failed", "queued")


def test_old_jobs_are_forgotten(jobs, monkeypatch):
    job = jobs.submit(crash, key="old")
    monkeypatch.setattr(jobs_module, "_KEPT_S", 0)
    jobs.start()
    assert (jobs.get(job.id), jobs.latest("old")) == (None, None)
