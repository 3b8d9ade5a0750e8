"""Expectation-maximisation for finite mixtures. The loop knows nothing of the components."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

Parameters = TypeVar("Parameters")


class Components(Protocol[Parameters]):
    """What EM needs of a mixture: its log densities and its M-step."""

    def log_joint(self, parameters: Parameters) -> np.ndarray:
        """Return the log of each cluster's prior times its density, as (subjects, clusters)."""

    def maximise(self, membership: np.ndarray, previous: Parameters | None) -> Parameters:
        """Return parameters that are no worse than ``previous``, which is None at a start."""


@dataclass(frozen=True)
class Run(Generic[Parameters]):
    """The result of running EM from one start.

    ``path`` is the log-likelihood after each iteration.
    """

    parameters: Parameters
    membership: np.ndarray
    path: list[float]
    converged: bool

    @property
    def log_likelihood(self) -> float:
        return self.path[-1]


def posterior(log_joint: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each subject's membership probabilities and log-likelihood."""
    top = log_joint.max(axis=1, keepdims=True)
    weights = np.exp(log_joint - top)
    total = weights.sum(axis=1, keepdims=True)
    return weights / total, (top + np.log(total))[:, 0]


def iterate(
    components: Components[Parameters],
    start: np.ndarray | Run[Parameters],
    iterations: int,
    tolerance: float,
) -> Run[Parameters]:
    """Run EM until an iteration gains under ``tolerance``, or the iterations are used up.

    ``start`` is a matrix of memberships, or an earlier run to continue.
    """
    if isinstance(start, Run) and start.converged:
        return start
    parameters = start.parameters if isinstance(start, Run) else None
    membership = start.membership if isinstance(start, Run) else start
    path = list(start.path) if isinstance(start, Run) else []
    while True:
        parameters = components.maximise(membership, parameters)
        membership, each = posterior(components.log_joint(parameters))
        path.append(float(each.sum()))
        converged = len(path) > 1 and abs(path[-1] - path[-2]) < tolerance
        iterations -= 1
        if converged or iterations <= 0 or not np.isfinite(path[-1]):
            return Run(parameters, membership, path, converged)


def best_of(
    components: Components[Parameters],
    starts: Iterable[np.ndarray],
    trial_iterations: int,
    iterations: int,
    tolerance: float,
    finalists: int = 3,
) -> Run[Parameters]:
    """Run EM from several starts, and return the run with the highest likelihood.

    Every start runs briefly, and the most promising run on to convergence.
    """

    def rank(run: Run[Parameters]) -> float:
        return -run.log_likelihood if np.isfinite(run.log_likelihood) else np.inf

    trials = sorted((iterate(components, s, trial_iterations, tolerance) for s in starts), key=rank)
    finished = (iterate(components, trial, iterations, tolerance) for trial in trials[:finalists])
    return min(finished, key=rank)


def entropy(membership: np.ndarray) -> float:
    """Return the entropy −ΣΣ z log z, which is 0 when every subject's cluster is certain."""
    return float(-(membership * np.log(np.maximum(membership, 1e-300))).sum()) + 0.0
