"""Confidence limits that allow for an offset which drifts from one ride to the next.

Form, weather and a meter's calibration change slowly, so neighbouring rides err alike. The rides'
offsets are taken to have covariance ``s² (h ρ^|i - j| + (1 - h) noise)``. A season says little
about ρ and h, so limits average over their posterior on a grid, by restricted likelihood. The
nodes weigh alike and crowd toward 1, since a short series looks less persistent than it is.
"""

import numpy as np
from scipy.special import softmax, stdtr, stdtrit

_MOST_GROUPS = 300
_PERSISTENCE = np.array([0, 0.3, 0.5, 0.63, 0.73, 0.81, 0.88, 0.93, 0.965])  # ρ
_SHARES = np.array([0.03, 0.3, 0.55, 0.75, 0.88, 0.95, 0.99])  # h
_SCORES = np.sinh(np.linspace(0, 8, 800))


def groups_in_order(places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the groups in order of time, and return each row's group and each group's place.

    Beyond 300 groups, neighbours are joined, which bounds the cost of ``Drift``.
    """
    distinct, groups = np.unique(places, return_inverse=True)
    if len(distinct) <= _MOST_GROUPS:
        return groups, distinct
    return groups * _MOST_GROUPS // len(distinct), np.arange(_MOST_GROUPS)


class Drift:
    """The posterior of the groups' drifting offsets, given a fit's residuals.

    ``log_evidence`` and ``variances`` have a row for each ρ and a column for each h.
    """

    def __init__(
        self, residuals: np.ndarray, weights: np.ndarray, explained: np.ndarray, places: np.ndarray
    ) -> None:
        """Learn from each group's summed residuals, its summed weights, and its place in time.

        ``explained`` is (groups, groups): the part of an offset in one group that the fit takes up
        in another's sum. With group indicators Z and the hat matrix H, it is ``ZᵀHZ``.
        """
        weights = np.maximum(weights, 1e-6 * weights.max())
        lags, typical = np.abs(np.subtract.outer(places, places)), weights.mean()
        sizes, directions = np.linalg.eigh((np.diag(weights) - explained) / typical)
        free = sizes > 1e-6
        roots, directions = np.sqrt(sizes[free]), directions[:, free]
        contrasts, responses = residuals @ directions / roots / typical, directions * roots
        evidence, variances = np.zeros((2, len(_PERSISTENCE), len(_SHARES)))
        for row, rho in enumerate(_PERSISTENCE if contrasts.any() else ()):
            values, vectors = np.linalg.eigh(responses.T @ rho**lags @ responses)
            spreads = np.outer(_SHARES, values) + (1 - _SHARES)[:, None]
            variances[row] = ((contrasts @ vectors) ** 2 / spreads).mean(axis=1)
            evidence[row] = -(np.log(spreads * variances[row][:, None])).sum(axis=1) / 2
        self.lags, self.noise = lags, typical / weights
        self.log_evidence, self.variances = evidence, variances
        self.freedom = max(int(free.sum()) - 1, 1)  # one is spent on ρ

    def widened(self, margins: np.ndarray, loadings: np.ndarray, level: float) -> np.ndarray:
        """Widen margins that took the groups as independent, by what drift adds to them.

        ``loadings`` is (..., groups): how far each estimate moves with each group's offset.
        """
        flat = loadings.reshape(-1, len(self.noise))
        drifting = np.stack([(flat @ rho**self.lags * flat).sum(axis=1) for rho in _PERSISTENCE], 1)
        noise = (flat**2 @ self.noise)[:, None, None]
        shapes = drifting[..., None] * _SHARES + noise * (1 - _SHARES)
        errors = np.sqrt((shapes * self.variances).clip(min=1e-300))
        whole = self._margins(errors.reshape(len(flat), -1), self.log_evidence.ravel(), level)
        independent = self._margins(errors[:, 0], self.log_evidence[0], level)
        added = np.maximum(whole**2 - independent**2, 0).reshape(margins.shape)
        return np.asarray(np.sqrt(margins**2 + added))

    def _margins(self, errors: np.ndarray, log_evidence: np.ndarray, level: float) -> np.ndarray:
        """Bisect for the half-width that holds ``level`` of each row's mixture of Student t."""
        chances, held = softmax(log_evidence), 2 * stdtr(self.freedom, _SCORES) - 1
        quantile = stdtrit(self.freedom, (1 + level) / 2)
        low, high = quantile * errors.min(axis=1), quantile * errors.max(axis=1)
        for _ in range(16):
            middle = np.sqrt(low) * np.sqrt(high)
            enough = np.interp(middle[:, None] / errors, _SCORES, held) @ chances > level
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return np.asarray(high)
