"""Held-out error of each power-zone method on the public riders."""

import json

from analyses.power.settings import METHODS, USUAL_WINDOWS
from benchmarks.harness import FORMCURVE, RIDERS, measure, print_table, scratch_home


def run() -> None:
    rows = []
    with scratch_home(*RIDERS):
        for rider in RIDERS:
            for minutes in USUAL_WINDOWS:
                command = (FORMCURVE, "power", "--athlete", rider, "--window", minutes, "--json")
                reports = {m: json.loads(measure(*command, "--method", m)[2]) for m in METHODS}
                first = reports[METHODS[0]]
                errors = [first["baseline_rmse"], *(report["rmse"] for report in reports.values())]
                rows.append(
                    [
                        rider,
                        minutes,
                        first["rides"],
                        first["windows"],
                        *(f"{e:.3f}" for e in errors),
                    ]
                )
    headers = ("Rider", "Minutes", "Rides", "Windows", "Always one zone", *METHODS)
    print_table("Zone RMSE, rides held out", headers, rows)
