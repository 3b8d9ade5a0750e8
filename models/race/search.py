"""Find the best fit for each number of clusters in turn."""

from collections.abc import Iterator

import numpy as np

from models.common.em import Run, best_of, iterate, posterior
from models.race.components import PacingComponents, Parameters, statuses_seen
from models.race.starts import partitions, traits

_SAMPLE = 2000  # the starts of a larger field are tried on so many of its runners
_COVARIANCE_ROUNDS = 8


def best_runs(
    components: PacingComponents, n_init: int, max_iter: int, seed: int | None
) -> Iterator[Run[Parameters]]:
    """Yield the fits with 1, 2, 3… clusters. Each helps to start the next."""
    laps, basis, random = components.laps, components.basis, np.random.default_rng(seed)
    sample, trial = laps, components
    if len(laps) > _SAMPLE:
        sample = laps.take(random.choice(len(laps), _SAMPLE, replace=False))
        trial = PacingComponents(sample, basis, statuses_seen(laps), components.correlated)
    table, fewer = traits(sample), None
    for k in range(1, len(sample) + 1):
        starts = partitions(table, k, n_init, fewer, random)
        tolerance = _tolerance(trial)
        run = best_of(trial, starts, trial_iterations=8, iterations=200, tolerance=tolerance)
        run = _converged(trial, run.parameters, max_iter)
        fewer = run.membership.argmax(axis=1)
        trial.serial = run.parameters.persistence, run.parameters.noise
        yield run if trial is components else _converged(components, run.parameters, max_iter)


def _tolerance(components: PacingComponents) -> float:
    return 1e-3 + 1e-6 * len(components.events)


def _converged(
    components: PacingComponents, parameters: Parameters, max_iter: int
) -> Run[Parameters]:
    """Run EM to convergence, taking turns with the covariance if there is one."""
    tolerance, path = _tolerance(components), [-np.inf]
    for _ in range(_COVARIANCE_ROUNDS):
        if components.correlated:
            membership = posterior(components.log_joint(parameters))[0]
            parameters = components.with_best_covariance(membership, parameters)
        membership, each = posterior(components.log_joint(parameters))
        start = Run(parameters, membership, [float(each.sum())], converged=False)
        run = iterate(components, start, max_iter, tolerance)
        parameters = run.parameters
        path.append(run.log_likelihood)
        if not components.correlated or path[-1] - path[-2] < 50 * tolerance:
            break
    return run
