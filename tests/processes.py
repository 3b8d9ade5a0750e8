"""Waiting for jobs, and running Formcurve in processes of its own."""

import subprocess
import sys
import time
from contextlib import contextmanager


def wait_for(condition, every=0.02):
    deadline = time.monotonic() + 240
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never got there"
        time.sleep(every)
    return value


def ended(jobs, job):
    wait_for(lambda: not jobs.get(job.id).active)
    return jobs.get(job.id)


@contextmanager
def running(*arguments, before="", **settings):
    """The command, after the Python in ``before``. It is killed if it outlasts the block."""
    script = f"{before}\nimport sys\nfrom dashboard.cli import main\nsys.exit(main(sys.argv[1:]))"
    command = [sys.executable, "-c", script, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **settings) as process:
        try:
            yield process
        finally:
            process.kill()
