"""Held-out error of each power method on the public riders."""

import json
from typing import Any

from analyses.power.settings import USUAL_WINDOWS
from benchmarks.harness import FORMCURVE, LATER_RIDERS, RIDERS, measure, print_table, scratch_home


def run() -> None:
    riders, rows, later = [*RIDERS, *LATER_RIDERS], [], []
    with scratch_home(*riders):
        for rider in riders:
            for minutes in USUAL_WINDOWS:
                paper, smooth, best = (
                    _power(rider, minutes, m) for m in ("paper", "smooth", "best")
                )
                errors = [best["baseline_rmse"], paper["rmse"], smooth["rmse"], best["rmse"]]
                rows.append(
                    [rider, minutes, best["windows"], *(f"{e:.3f}" for e in errors), *_watts(best)]
                )
                if forward := best["forward"]:
                    naive = f"{forward['baseline_watts_rmse']:.1f}"
                    later.append([rider, minutes, forward["rides"], naive, *_watts(forward)])
    headers = ("Rider", "Minutes", "Windows", "One zone", "`paper`", "`smooth`", "`best`")
    print_table("Zone RMSE, rides held out", (*headers, "Its watts", "Its cover"), rows)
    columns = ("Rider", "Minutes", "Later rides", "The average so far", "`best`", "Its cover")
    print_table("RMSE in watts, later rides from earlier ones", columns, later)


def _watts(test: dict[str, Any]) -> tuple[str, str]:
    return f"{test['watts_rmse']:.1f}", f"{test['coverage_80']:.0%}"


def _power(rider: str, minutes: int, method: str) -> dict[str, Any]:
    flags = ("--athlete", rider, "--window", minutes, "--method", method, "--json")
    return dict(json.loads(measure(FORMCURVE, "power", *flags)[2]))
