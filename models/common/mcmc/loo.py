"""Leave-one-out prediction by Pareto-smoothed importance sampling (Vehtari and others, 2017)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

RELIABLE_SHAPE = 0.7


@dataclass(frozen=True)
class LeaveOneOut:
    """How well a model predicts each observation when that one is left out.

    For each, it holds the log predictive density, the error and the Pareto k.
    """

    log_densities: np.ndarray
    errors: np.ndarray
    shapes: np.ndarray

    @property
    def elpd(self) -> float:
        """The expected log predictive density. Higher is better."""
        return float(self.log_densities.sum())

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.errors**2)))

    @property
    def unreliable(self) -> int:
        """The number of observations that sway the fit too much for importance sampling."""
        return int((self.shapes > RELIABLE_SHAPE).sum())

    def difference(self, other: "LeaveOneOut") -> tuple[float, float]:
        """Return this ``elpd`` less the other's, and the standard error of that."""
        gaps = self.log_densities - other.log_densities
        return float(gaps.sum()), float(np.sqrt(len(gaps) * gaps.var(ddof=1)))


def leave_one_out(log_likelihood: np.ndarray, errors: np.ndarray) -> LeaveOneOut:
    """Estimate leave-one-out predictions from the draws of a single fit.

    Both arguments are (draws, observations), and the draws are taken to be nearly independent.
    """
    densities, mean_errors, shapes = np.empty((3, log_likelihood.shape[1]))
    for index, column in enumerate(log_likelihood.T):
        log_weights, shapes[index] = _smoothed(-column)
        weights = np.exp(log_weights)
        densities[index] = np.logaddexp.reduce(log_weights + column) - np.log(weights.sum())
        mean_errors[index] = weights @ errors[:, index] / weights.sum()
    return LeaveOneOut(densities, mean_errors, shapes)


def _smoothed(log_ratios: np.ndarray) -> tuple[np.ndarray, float]:
    """Return Pareto-smoothed log importance weights, and the Pareto k.

    The largest weights give way to quantiles of a generalised Pareto fitted to them.
    """
    log_weights = log_ratios - log_ratios.max()
    size = int(np.ceil(min(0.2 * len(log_weights), 3 * np.sqrt(len(log_weights)))))
    order = np.argsort(log_weights)
    tail, cutoff = order[-size:], np.exp(log_weights[order[-size - 1]])
    excesses = np.exp(log_weights[tail]) - cutoff
    if size < 5 or excesses[int(size / 4 + 0.5) - 1] < 1e-200:
        return log_weights, np.inf
    shape, scale = _pareto(excesses)
    quantiles = scale * np.expm1(-shape * np.log1p(-(np.arange(size) + 0.5) / size)) / shape
    log_weights[tail] = np.minimum(np.log(cutoff + quantiles), 0)
    return log_weights, shape


def _pareto(excesses: np.ndarray) -> tuple[float, float]:
    """Fit a generalised Pareto to sorted values, and return its shape and scale.

    This is Zhang and Stephens's estimate, with the shape drawn a little to 0.5.
    """
    size, points = len(excesses), 30 + int(np.sqrt(len(excesses)))
    quartile = excesses[int(size / 4 + 0.5) - 1]
    rates = 1 / excesses[-1] + (1 - np.sqrt(points / (np.arange(points) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-rates[:, None] * excesses).mean(axis=1)
    rate = softmax(size * (np.log(-rates / shapes) - shapes - 1)) @ rates
    shape = np.log1p(-rate * excesses).mean()
    return float((size * shape + 5) / (size + 10)), float(-shape / rate)
