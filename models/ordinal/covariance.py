"""The uncertainty of a fit whose rows come in groups, such as the windows of one ride."""

import numpy as np

from models.ordinal import likelihood
from models.ordinal.solver import Solution, positive_solver


def grouped_covariance(
    fit: Solution,
    design: np.ndarray,
    classes: np.ndarray,
    groups: np.ndarray,
    ridge: np.ndarray,
) -> np.ndarray:
    """The covariance of (thresholds, coefficients) by a leave-one-group-out jackknife.

    Each refit is a single Newton step, ``(H - H_g)⁻¹ s_g``, where ``s_g`` and ``H_g`` are the
    group's score and information. Unlike the plain sandwich, this does not shrink when there are
    few groups for the number of coefficients. A penalty ``S`` adds ``H⁻¹ S H⁻¹``, which allows for
    the bias that smoothing brings.
    """
    cuts = len(fit.thresholds)
    derivatives = likelihood.row_derivatives(fit.thresholds, design @ fit.coefficients, classes)

    def score_and_information(rows: np.ndarray | slice) -> tuple[np.ndarray, np.ndarray]:
        terms = (derivatives.select(rows), design[rows], classes[rows], cuts + 1)
        return likelihood.score(*terms), likelihood.information(*terms)

    penalty = np.pad(ridge, (cuts, 0))
    total = score_and_information(slice(None))[1] + np.diag(penalty)

    order = np.argsort(groups, kind="stable")
    members = np.split(order, np.unique(groups[order], return_index=True)[1][1:])
    shifts = np.array(
        [positive_solver(total - own)(score) for score, own in map(score_and_information, members)]
    )
    shifts -= shifts.mean(axis=0)
    bias = positive_solver(total)(np.diag(np.sqrt(penalty)))
    return (len(members) - 1) / len(members) * shifts.T @ shifts + bias @ bias.T
