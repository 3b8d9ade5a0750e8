"""Tables 1 and 3 of Jacques and Samardžić (2022), rebuilt beside their published values."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from analyses.power.findings import METHOD_NAMES
from analyses.power.fits import CompetitorsFit, SearchFit
from analyses.power.held_out import gather, over_folds
from analyses.power.result import HeldOut
from analyses.power.settings import USUAL_WINDOWS, PowerSettings
from analyses.runtime.progress import silent
from analyses.runtime.workspace import Workspace
from benchmarks.harness import DATA, print_table, scratch_home
from models.common.validation import Scores, assign_folds
from models.ordinal import FunctionalOrdinalRegression
from models.ordinal.competitors import COMPETITORS, tune_and_predict

_SPLITS = 20
# Accuracy and RMSE on kneading, then RMSE for 2, 10 and 30 minutes.
_PUBLISHED = {
    "paper": ("0.829", "0.49", "0.728", "0.650", "0.630"),
    "smooth": ("none",) * 5,
    "functional_multinomial": ("0.770", "0.612", "1.470", "1.296", "1.298"),
    "lasso_ordinal": ("0.760", "0.617", "0.737", "none", "none"),
    "random_forest": ("0.776", "0.578", "0.752", "0.714", "0.650"),
    "svm": ("0.80", "0.537", "0.738", "0.691", "0.633"),
}


def run() -> None:
    _kneading()
    _cycling()


def _kneading() -> None:
    table = pd.read_csv(DATA / "curves" / "kneading.csv")
    curves = table.iloc[:, 2:].to_numpy(float)[:, None]
    labels, flours = (
        table.quality.map({"bad": 0, "medium": 1, "good": 2}).to_numpy(),
        np.arange(len(table)),
    )

    def ordinal(held: np.ndarray, **settings: object) -> np.ndarray:
        model = FunctionalOrdinalRegression(cv=10).set_params(**settings)
        return np.asarray(model.fit(curves[~held], labels[~held]).predict(curves[held]))

    def competitor(name: str, held: np.ndarray) -> np.ndarray:
        return tune_and_predict(name, curves[~held], labels[~held], flours[~held], curves[held], 0)

    methods: dict[str, Callable[[np.ndarray], np.ndarray]] = {
        "paper": partial(ordinal, n_basis=range(5, 16)),
        "smooth": partial(ordinal, penalty="cv", prediction="mean"),
    }
    methods |= {name: partial(competitor, name) for name in COMPETITORS}
    rows = []
    for name, predict in methods.items():
        splits = (
            over_folds(assign_folds(flours, 5, seed), predict, silent) for seed in range(_SPLITS)
        )
        scores = [Scores.of(labels, gather(split)) for split in splits]
        accuracy, error = np.array([(score.accuracy, score.rmse) for score in scores]).T
        ours = [f"{values.mean():.3f} ({values.std(ddof=1):.3f})" for values in (accuracy, error)]
        rows.append(
            [METHOD_NAMES[name], ours[0], _PUBLISHED[name][0], ours[1], _PUBLISHED[name][1]]
        )
    headers = ("Method", "Accuracy", "Published", "RMSE", "Published")
    print_table(f"Table 1: kneading, mean (sd) over {_SPLITS} 5-fold splits", headers, rows)


def _cycling() -> None:
    def shown(result: HeldOut) -> str:
        return f"{result.scores.rmse:.3f} ({result.fold_spread:.3f})"

    rows = {name: [METHOD_NAMES[name]] for name in _PUBLISHED}
    best_subset = ["The same, best subset (optimistic)"]
    with scratch_home("lyon2019"):
        workspace = Workspace()
        (athlete,) = workspace.store.athletes.all()
        for column, minutes in enumerate(USUAL_WINDOWS, 2):
            about = workspace.store, athlete, PowerSettings(minutes, "paper", folds="window")
            for name, result in CompetitorsFit(*about).result(workspace).items():
                rows[name] += [
                    shown(result),
                    "none" if name == "paper" else _PUBLISHED[name][column],
                ]
            best_subset += [
                shown(SearchFit(*about).result(workspace).held_out),
                _PUBLISHED["paper"][column],
            ]
    first, *others = rows.values()
    headers = ["Method", *(text for n in USUAL_WINDOWS for text in (f"{n} min", "Published"))]
    print_table("Table 3: cycling, RMSE (sd across folds)", headers, [first, best_subset, *others])
