"""The uncertainty of a fit whose rows come in groups, such as the windows of one ride."""

import numpy as np
from scipy.special import stdtrit

from models.common.drift import Drift, groups_in_order
from models.ordinal import likelihood
from models.ordinal.solver import Optimum, positive_solver


class Uncertainty:
    """The coefficients' covariance, and the drift between groups that it leaves out.

    ``responses`` is (coefficients, groups): how each moves with an offset in a group's predictor.
    """

    def __init__(
        self,
        fit: Optimum,
        design: np.ndarray,
        classes: np.ndarray,
        places: np.ndarray | None,
        ridge: np.ndarray,
    ) -> None:
        """Estimate the covariance by a leave-one-group-out jackknife.

        Without ``places``, the rows are independent. Each refit is a single Newton step,
        ``(H - H_g)⁻¹ s_g``, where ``s_g`` and ``H_g`` are the group's score and information. Unlike
        the plain sandwich, this does not shrink when there are few groups for the number of
        coefficients. A penalty ``S`` adds ``H⁻¹ S H⁻¹``, which allows for the bias that smoothing
        brings.
        """
        cuts = len(fit.thresholds)
        derivatives = likelihood.row_derivatives(fit.thresholds, design @ fit.coefficients, classes)
        groups, times = (
            (np.arange(len(classes)), None) if places is None else groups_in_order(places)
        )
        penalty = np.pad(ridge, (cuts, 0))
        total = likelihood.information(derivatives, design, classes, cuts + 1) + np.diag(penalty)

        shifts, offset_scores, offset_information = [], [], []
        order = np.argsort(groups, kind="stable")
        for rows in np.split(order, np.cumsum(np.bincount(groups))[:-1]):
            with_offset = np.pad(design[rows], ((0, 0), (0, 1)), constant_values=1)
            terms = derivatives.select(rows), with_offset, classes[rows], cuts + 1
            score, own = likelihood.score(*terms), likelihood.information(*terms)
            shifts.append(positive_solver(total - own[:-1, :-1])(score[:-1]))
            offset_scores.append(score[-1])
            offset_information.append(own[-1].copy())

        solve, information = positive_solver(total), np.array(offset_information)
        bias, responses = solve(np.diag(np.sqrt(penalty))), solve(information[:, :-1].T)
        covariance = (len(shifts) - 1) * np.cov(shifts, rowvar=False, ddof=0) + bias @ bias.T
        self.covariance, self.responses = covariance[cuts:, cuts:], responses[cuts:]
        self.drift = None
        if times is not None:
            explained = information[:, :-1] @ responses
            self.drift = Drift(np.array(offset_scores), information[:, -1], explained, times)

    def margins(self, forms: np.ndarray, level: float) -> np.ndarray:
        """Return the half-width of the limits for each of the (..., coefficients) linear forms."""
        variances = (forms @ self.covariance * forms).sum(axis=-1).clip(min=0)
        margins = stdtrit(self.responses.shape[1] - 1, (1 + level) / 2) * np.sqrt(variances)
        return self.drift.widened(margins, forms @ self.responses, level) if self.drift else margins
