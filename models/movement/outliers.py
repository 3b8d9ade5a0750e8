"""Find subjects whose curves stand apart, with scikit-fda's functional outlier tools."""

from dataclasses import dataclass

import numpy as np
from skfda import FDataGrid
from skfda.exploratory.outliers import BoxplotOutlierDetector, MSPlotOutlierDetector

from models.movement.variation import class_counts, group_means, split_variation

FEWEST_SUBJECTS = 8


@dataclass(frozen=True)
class Outlying:
    """Flags for the subjects whose baseline is an outlier, and for those whose response is."""

    baseline: np.ndarray
    response: np.ndarray


def outlying_subjects(curves: np.ndarray, classes: np.ndarray, subjects: np.ndarray) -> Outlying:
    """Flag the outlying subjects of a study, from smooth (rows, views, times) curves.

    With too few subjects, nobody is flagged. A subject's *response* is how their classes differ
    from their baseline, less how everyone's do.
    """
    counts = class_counts(classes, subjects)
    nobody = np.zeros(len(counts), dtype=bool)
    if len(counts) < FEWEST_SUBJECTS:
        return Outlying(nobody, nobody)
    spread = curves.std(axis=0).mean(axis=1)
    flat = (curves[:, spread > 0] / spread[spread > 0, None]).reshape(len(curves), -1)
    variation = split_variation(flat, classes, subjects)

    responses, compared = nobody.copy(), (counts > 0).sum(axis=1) > 1
    if compared.sum() >= FEWEST_SUBJECTS:
        own = variation.within - variation.effects[classes]
        cells = np.zeros((counts.size, flat.shape[1]))
        found = group_means(own, subjects * counts.shape[1] + classes)
        cells[: len(found)] = found
        responses[compared] = _stand_apart(cells.reshape(len(counts), -1)[compared])
    return Outlying(_stand_apart(variation.between), responses)


def _stand_apart(rows: np.ndarray) -> np.ndarray:
    """Flag the rows that are outliers by both the boxplot and the magnitude-shape plot.

    Either tool alone flags too many of a small study, so both must agree.
    """
    deviations = np.median(np.abs(rows - np.median(rows, axis=0)), axis=0)
    varies = deviations > 1e-9
    if varies.sum() < 2:
        return np.zeros(len(rows), dtype=bool)
    curves = FDataGrid(rows[:, varies])
    by_boxplot = BoxplotOutlierDetector().fit_predict(curves) < 0
    return by_boxplot & (MSPlotOutlierDetector(random_state=0).fit_predict(curves) < 0)
