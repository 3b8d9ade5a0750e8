"""Time and memory with ten times the rides. Copies are jittered, so that none is a duplicate."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import FORMCURVE, measure, print_table, scratch_home
from data.sessions.session import Session
from data.store import Measurement, Store

_COMMANDS = {
    "`paper`, with the search": ("--method", "paper", "--search"),
    "`smooth`": ("--method", "smooth"),
    "`best`": ("--method", "best"),
}


def run() -> None:
    rows = []
    with scratch_home("lyon2019") as home:
        _multiply(home)
        for name, flags in _COMMANDS.items():
            (seconds, memory, _), (more_seconds, more_memory, _) = (
                measure(FORMCURVE, "power", "--athlete", athlete, "--window", 2, *flags)
                for athlete in ("lyon2019", "tenfold")
            )
            rows.append(
                [
                    name,
                    f"{seconds:.0f} s, {memory:.0f} MB",
                    f"{more_seconds:.0f} s, {more_memory:.0f} MB",
                    f"{more_seconds / seconds:.1f}, {more_memory / memory:.1f}",
                ]
            )
    print_table(
        "Ten times the rides", ("2-minute windows", "216 rides", "2,160 rides", "Ratios"), rows
    )


def _multiply(home: Path) -> None:
    store, rng = Store(home), np.random.default_rng(0)
    athlete = store.athletes.add("tenfold")
    store.athletes.record(athlete.id, "ftp", Measurement(None, 200))
    for summary in store.sessions.of_athlete(1):
        samples = store.sessions.samples(summary)
        for _ in range(10):
            jittered = {
                name: v * np.float32(rng.normal(1, 0.02)) for name, v in samples.channels.items()
            }
            copy = Session(summary.sport, None, replace(samples, channels=jittered))
            store.sessions.add(athlete.id, summary.file_name, copy.fingerprint().encode(), [copy])
