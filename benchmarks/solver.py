"""One fit and the whole search, beside R's ``ordinal::clm``, on one thread."""

import shutil
import timeit
from pathlib import Path
from statistics import median

import numpy as np

from analyses.power.held_out import folds_of
from analyses.power.rides import choose_rides
from analyses.power.settings import N_BASIS, PowerSettings
from analyses.runtime.fitting import fitting
from analyses.runtime.progress import silent
from benchmarks.harness import PEER_HEADERS, beside_peer, measure, print_table, scratch_home
from data.store import Store
from models.common.basis import curve_basis
from models.common.design import CurveScaling
from models.ordinal import FunctionalOrdinalRegression
from models.ordinal.search import search_subsets


def run() -> None:
    if not shutil.which("Rscript"):
        print("\nThe solver benchmark needs R and its ordinal package (Debian: r-cran-ordinal).")
        return
    settings = PowerSettings(2, "paper")
    with scratch_home("lyon2019") as home, fitting():
        store = Store(home)
        windows = choose_rides(store, store.athletes.all()[0], 2).windows(store, settings, silent)
        curves, zones, folds = (
            windows.curves.astype(float),
            windows.zones,
            folds_of(windows, settings),
        )
        basis = curve_basis("bspline", N_BASIS, curves.shape[2])
        scores = basis.scores(curves)
        # clm gets the design ready and whitened. Formcurve's times start from the raw curves.
        design = np.column_stack([zones, CurveScaling.of(scores, whiten=True).design(scores)])
        np.savetxt(home / "design.csv", design, delimiter=",")
        answer = measure("Rscript", Path(__file__).with_name("clm.R"), home / "design.csv")[2]
        clm, log_likelihood = map(float, answer.split())

        model = FunctionalOrdinalRegression()
        one = median(timeit.repeat(lambda: model.fit(curves, zones), number=1, repeat=15))
        assert abs(model.log_likelihood_ - log_likelihood) < 1e-3

        def search() -> None:
            assert len(list(search_subsets(basis, curves, zones, folds, np.zeros(10)))) == 63

        whole = median(timeit.repeat(search, number=1, repeat=5))
    rows = [
        beside_peer("One 2-minute fit", one, "s", "one `clm` fit", clm, "ratio 0.04"),
        beside_peer(
            "The search: 630 such fits", whole, "s", "one `clm` fit", clm, "ratio 6, then 2"
        ),
    ]
    print_table("Solver", PEER_HEADERS, rows)
