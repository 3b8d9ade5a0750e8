"""Held-out error of each power method on the public riders."""

import json
from typing import Any

from analyses.power.settings import USUAL_WINDOWS
from benchmarks.harness import FORMCURVE, RIDERS, measure, print_table, scratch_home


def run() -> None:
    rows = []
    with scratch_home(*RIDERS):
        for rider in RIDERS:
            for minutes in USUAL_WINDOWS:
                paper, smooth, best = (
                    _power(rider, minutes, m) for m in ("paper", "smooth", "best")
                )
                errors = [best["baseline_rmse"], paper["rmse"], smooth["rmse"], best["rmse"]]
                of_best = (
                    f"{best['watts_rmse']:.1f}",
                    f"{best['coverage_80']:.1%}",
                    f"{best['seconds']:.0f}",
                )
                rows.append(
                    [rider, minutes, best["windows"], *(f"{e:.3f}" for e in errors), *of_best]
                )
    headers = ("Rider", "Minutes", "Windows", "One zone", "`paper`", "`smooth`", "`best`")
    print_table(
        "Zone RMSE, rides held out", (*headers, "Its watts", "Its cover", "Its seconds"), rows
    )


def _power(rider: str, minutes: int, method: str) -> dict[str, Any]:
    flags = ("--athlete", rider, "--window", minutes, "--method", method, "--json")
    seconds, _, output = measure(FORMCURVE, "power", *flags)
    return dict(json.loads(output), seconds=seconds)
