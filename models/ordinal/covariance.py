"""The uncertainty of a fit whose rows come in groups, such as the windows of one ride."""

import numpy as np

from models.ordinal import likelihood
from models.ordinal.solver import Solution, solve_positive


def grouped_covariance(
    fit: Solution,
    design: np.ndarray,
    classes: np.ndarray,
    groups: np.ndarray,
    ridge: np.ndarray | None,
) -> np.ndarray:
    """The covariance of (thresholds, coefficients) by a leave-one-group-out jackknife.

    Each refit is a single Newton step, ``(H - H_g)⁻¹ s_g``, where ``s_g`` and ``H_g`` are the
    group's score and information. Unlike the plain sandwich, this does not shrink when there are
    few groups for the number of coefficients. A penalty ``S`` adds ``H⁻¹ S H⁻¹``, which allows for
    the bias that smoothing brings.
    """
    cuts = len(fit.thresholds)
    predictor = design @ fit.coefficients

    def score_and_information(rows: np.ndarray | slice) -> tuple[np.ndarray, np.ndarray]:
        derivatives = likelihood.row_derivatives(fit.thresholds, predictor[rows], classes[rows])
        terms = (derivatives, design[rows], classes[rows], cuts + 1)
        return likelihood.score(*terms), likelihood.information(*terms)

    penalty = np.zeros(len(fit.parameters))
    if ridge is not None:
        penalty[cuts:] = ridge
    total = score_and_information(slice(None))[1] + np.diag(penalty)

    order = np.argsort(groups, kind="stable")
    members = np.split(order, np.unique(groups[order], return_index=True)[1][1:])
    shifts = np.array(
        [solve_positive(total - own, score) for score, own in map(score_and_information, members)]
    )
    shifts -= shifts.mean(axis=0)
    bias = solve_positive(total, np.diag(np.sqrt(penalty)))
    return (len(members) - 1) / len(members) * shifts.T @ shifts + bias @ bias.T
