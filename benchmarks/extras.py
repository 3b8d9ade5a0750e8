"""Whether covariates and the squad help on held-out rides, with all of a rider's rides or a few."""

from dataclasses import replace

import numpy as np

from analyses.power.fits import ZoneFit
from analyses.power.settings import PowerSettings
from analyses.runtime.fits import Refusal
from analyses.runtime.workspace import Workspace
from benchmarks.harness import RIDERS, print_table, scratch_home

_FEW = 8
_DRAWS = 4
_VARIANTS = (PowerSettings(), PowerSettings(covariates=True), PowerSettings(squad=True))


def run() -> None:
    rows = []
    with scratch_home(*RIDERS):
        workspace = Workspace()
        for athlete in workspace.store.athletes.all():
            fits = [ZoneFit(workspace.store, athlete, settings) for settings in _VARIANTS]
            everything = fits[0].rides
            rows.append(
                [athlete.name, "all", *(f"{error:.3f}" for error in _errors(workspace, fits))]
            )
            errors = []
            for first in range(0, len(everything.rides), _FEW):  # their order is that of a hash
                for fit in fits:
                    fit.rides = replace(everything, rides=everything.rides[first : first + _FEW])
                try:
                    errors.append(_errors(workspace, fits))
                except Refusal:  # too few windows, or a single zone
                    continue
                if len(errors) == _DRAWS:
                    break
            rows.append(
                [
                    athlete.name,
                    f"{_FEW}, mean of {len(errors)} sets",
                    *(f"{e:.3f}" for e in np.mean(errors, axis=0)),
                ]
            )
    headers = ("Rider", "Rides", "Own curves", "With covariates", "With the squad")
    print_table("Zone RMSE of `smooth`, 10 minutes, rides held out", headers, rows)


def _errors(workspace: Workspace, fits: list[ZoneFit]) -> list[float]:
    return [fit.result(workspace).held_out.scores.rmse for fit in fits]
