"""The paper's four competitors, each tuned within its training rows by the same inner folds.

All are tuned for the squared error of their expected label, as the ordinal model is, and predict
the label nearest to it. The forest and the SVM are used as regressions, so they know the order.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LogisticRegression
from sklearn.metrics.pairwise import euclidean_distances
from sklearn.svm import SVR

from models.common.basis import curve_basis
from models.common.design import CurveScaling, Standardiser
from models.common.validation import assign_folds, nearest
from models.ordinal.lasso import ordinal_lasso_path
from models.ordinal.likelihood import class_probabilities

_INNER_FOLDS = 3
_MOST_RAW_FEATURES = 720
_MOST_FOREST_FEATURES = 180
_MOST_SVM_ROWS = 4000  # its kernel matrix grows with the square


@dataclass(frozen=True)
class Split:
    """The training curves and the new curves that a competitor is given.

    ``chosen`` is None while tuning, and then the index of the setting that won.
    """

    curves: np.ndarray
    labels: np.ndarray
    new_curves: np.ndarray
    seed: int
    chosen: int | None = None

    def among(self, settings: list[tuple[float, ...]]) -> list[tuple[float, ...]]:
        return settings if self.chosen is None else [settings[self.chosen]]

    def raw_points(self, most: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the training and new curves' samples, standardised.

        Where there are more than ``most``, neighbours are averaged.
        """
        n_channels, n_samples = self.curves.shape[1:]
        count = min(most // n_channels, n_samples)
        starts = np.linspace(0, n_samples, count, endpoint=False).astype(int)
        widths = np.diff(starts, append=n_samples)
        old, new = (
            (np.add.reduceat(curves, starts, axis=2) / widths).reshape(len(curves), -1)
            for curves in (self.curves, self.new_curves)
        )
        standardiser = Standardiser(old)
        return standardiser.apply(old), standardiser.apply(new)


def _multinomial(split: Split) -> Iterator[np.ndarray]:
    for n_basis, cost in split.among([(n, c) for n in (5, 10, 20) for c in (0.3, 3, 30)]):
        basis = curve_basis("bspline", int(n_basis), split.curves.shape[2])
        scores = basis.scores(split.curves)
        scaling = CurveScaling.of(scores, whiten=False)
        model = LogisticRegression(C=cost, max_iter=200, tol=1e-3)
        model.fit(scaling.design(scores), split.labels)
        yield model.predict_proba(scaling.design(basis.scores(split.new_curves))) @ model.classes_


def _lasso(split: Split) -> Iterator[np.ndarray]:
    old, new = split.raw_points(_MOST_RAW_FEATURES)
    values, classes = np.unique(split.labels, return_inverse=True)
    needed = None if split.chosen is None else split.chosen + 1
    penalties = list(np.geomspace(0.1, 0.0005, 8))[:needed]
    expected = [
        class_probabilities(thresholds, new @ coefficients) @ values
        for thresholds, coefficients in ordinal_lasso_path(old, classes, penalties)
    ]
    yield from expected[split.chosen or 0 :]


def _forest(split: Split) -> Iterator[np.ndarray]:
    old, new = split.raw_points(_MOST_FOREST_FEATURES)
    for (share,) in split.among([(0.05,), (0.15,), (0.33,)]):
        model = RandomForestRegressor(
            n_estimators=25 if split.chosen is None else 100,
            max_features=share,
            min_samples_leaf=2,
            max_samples=min(len(old), 1500),
            random_state=split.seed,
        )
        yield model.fit(old, split.labels).predict(new)


def _svm(split: Split) -> Iterator[np.ndarray]:
    old, new = split.raw_points(_MOST_RAW_FEATURES)
    rows = np.random.default_rng(split.seed).permutation(len(old))[:_MOST_SVM_ROWS]
    within, across = (
        euclidean_distances(points, old[rows], squared=True) / old.shape[1]
        for points in (old[rows], new)
    )
    for gamma, cost in split.among([(g, c) for g in (0.03, 0.2, 1) for c in (1, 5, 25)]):
        model = SVR(kernel="precomputed", C=cost, epsilon=0.3, tol=1e-2)
        model.fit(np.exp(-gamma * within), split.labels[rows])
        yield model.predict(np.exp(-gamma * across))


# Each gives the expected labels of the new curves, once for each setting that the split asks for.
COMPETITORS: dict[str, Callable[[Split], Iterator[np.ndarray]]] = {
    "functional_multinomial": _multinomial,
    "lasso_ordinal": _lasso,
    "random_forest": _forest,
    "svm": _svm,
}


def tune_and_predict(
    name: str,
    curves: np.ndarray,
    labels: np.ndarray,
    groups: np.ndarray,
    new_curves: np.ndarray,
    seed: int,
) -> np.ndarray:
    """Tune and fit the named competitor, and return its labels for ``new_curves``.

    Curves are (rows, channels, samples). A ``ConvergenceWarning`` may be ignored, since stopping
    early only regularises.
    """
    competitor, values = COMPETITORS[name], np.unique(labels)
    if len(values) == 1:
        return np.full(len(new_curves), values[0])
    folds = assign_folds(groups, _INNER_FOLDS, seed)
    errors = []
    for held in folds == np.unique(folds)[:, None]:
        if np.ptp(labels[~held]):
            split = Split(curves[~held], labels[~held], curves[held], seed)
            errors.append([((guess - labels[held]) ** 2).sum() for guess in competitor(split)])
    chosen = int(np.argmin(np.sum(errors, axis=0)))
    return nearest(next(competitor(Split(curves, labels, new_curves, seed, chosen))), values)
