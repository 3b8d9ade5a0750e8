"""Race pacing: speed beside flexmix, Boston, held-out likelihood, forecasts and recovery."""

import shutil
import tempfile
import timeit
from pathlib import Path

import numpy as np

from analyses.datasets.reading import open_file
from analyses.fitting import fitting
from analyses.race.field import field_of
from analyses.race.settings import RaceSettings
from analyses.race.study import replay
from benchmarks import simulated_races as known
from benchmarks.harness import DATA, FORMCURVE, PEER_HEADERS, beside_peer, measure, print_table
from models.race import Laps, PacingMixture
from models.race.estimator import autocorrelations
from models.validation import assign_folds

_RACES = {
    "Isère 2025": ("isere2025_24h.csv", 1.085),
    "Isère 2022": ("isere2022_24h.csv", 1.016),
    "Katowice 2012": ("katowice2012_24h_hourly.csv", 1.554),
}
_SIMULATIONS = 60


def run() -> None:
    fields = {name: _laps(*source) for name, source in _RACES.items()}
    with fitting():
        _speed(fields["Isère 2025"])
        _boston()
        _held_out(fields)
        _forecasts(fields)
        _recovery()


def _laps(file_name: str, lap_km: float) -> Laps:
    race = open_file("race", DATA / "races" / file_name, {"lap_km": lap_km, "hours": 24})[0]
    return field_of(race, RaceSettings(covariates=False)).laps


def _speed(laps: Laps) -> None:
    if not shutil.which("Rscript"):
        print("\nThe race's speed benchmark needs R and flexmix (Debian: r-cran-flexmix).")
        return
    model = PacingMixture(correlated=False, n_starts=10)
    ours = float(np.median(timeit.repeat(lambda: model.fit(laps), number=1, repeat=5)))
    runner, lap = np.nonzero(np.isfinite(laps.running_speed))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "laps.csv"
        np.savetxt(path, np.column_stack([runner, lap, laps.speed[runner, lap]]), delimiter=",")
        peer = float(measure("Rscript", Path(__file__).with_name("flexmix.R"), path)[2])
    what = "`paper`, k = 1 to 5, 10 starts"
    row = beside_peer(what, ours, "s", "flexmix, speed part only", peer, "ratio 0.1, then 0.02")
    print_table("Isère 2025", PEER_HEADERS, [row])


def _boston() -> None:
    command = FORMCURVE, "race", DATA / "races" / "boston2014_splits.csv.gz", "--covariates"
    rows = [
        [
            method,
            *(f"{figure:.0f}" for figure in measure(*command, "age,sex", "--method", method)[:2]),
        ]
        for method in ("paper", "correlated")
    ]
    print_table("Boston, the whole command", ("Method", "Seconds", "MB"), rows)


def _held_out(fields: dict[str, Laps]) -> None:
    rows = []
    for name, laps in fields.items():
        folds = assign_folds(np.arange(len(laps)), 5, 0)
        for correlated in (False, True):
            model = PacingMixture(correlated=correlated, n_starts=10)
            score = sum(
                model.fit(laps.take(folds != f)).score_samples(laps.take(folds == f)).sum()
                for f in range(5)
            )
            serial = np.nanmedian(autocorrelations(model.fit(laps).residuals(laps)))
            method = "correlated" if correlated else "paper"
            rows.append([name, method, model.n_clusters_, f"{score:,.0f}", f"{serial:.2f}"])
    headers = ("Race", "Method", "k", "Held-out log-likelihood", "Autocorrelation")
    print_table("Five folds of runners", headers, rows)


def _forecasts(fields: dict[str, Laps]) -> None:
    rows = [
        [name, hour, f"{f.error:.1f}", f"{f.held_pace_error:.1f}", f"{f.coverage:.0%}"]
        for name, laps in fields.items()
        for hour in (6, 12, 18)
        for f in [replay(laps, hour, 0)]
    ]
    print_table("Forecasts", ("Race", "Hour", "MAE (km)", "Holding the pace", "Cover"), rows)


def _recovery() -> None:
    rows = []
    for correlated in (False, True):
        right, inside = 0, []
        for seed in range(_SIMULATIONS):
            k = 1 + seed % 3
            laps = known.simulate(seed, k=k, correlated=correlated).laps
            model = PacingMixture(correlated=correlated, n_starts=5)
            right += model.fit(laps).n_clusters_ == k
            model.set_params(n_clusters=3).fit(known.simulate(seed, correlated=correlated).laps)
            errors = (
                (model.beta_ - known.BETA) / model.beta_se_,
                (model.gamma_[:, :, :4] - known.GAMMA) / model.gamma_se_[:, :, :4],
                (model.delta_ - known.DELTA) / model.delta_se_,
            )
            inside.append([(np.abs(z) < 1.96).mean() for z in errors])
        covers = (f"{share:.1%}" for share in np.mean(inside, axis=0))
        rows.append(
            ["correlated" if correlated else "paper", f"{right} of {_SIMULATIONS}", *covers]
        )
    headers = ("Method", "True k chosen", "Cover of β", "γ", "δ")
    print_table("Simulated races of 150 runners", headers, rows)
