"""``formcurve worker``: run the server's fits on this machine."""

import argparse
import signal
import sys
import time

from dashboard.cli.output import Commands
from data.errors import InputError


def add_command(commands: Commands) -> None:
    parser = commands.add_parser("worker", help="run fits from the Redis in FORMCURVE_REDIS_URL")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from analyses.runtime.jobs.build import build
    from analyses.runtime.redis_link import configured_redis
    from analyses.runtime.workers import worker

    redis = configured_redis()
    if redis is None:
        raise InputError("Set FORMCURVE_REDIS_URL to the Redis that the server uses.")
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(0))
    runner = worker(redis)
    runner.start()
    try:
        print(f"The worker, of version {build()}, is waiting for fits.", flush=True)
        while True:
            time.sleep(60)
    finally:
        runner.stop()
