"""Standard errors from the observed information, by Louis's (1982) identity.

The variance parameters are held at their estimates, to which the others are nearly orthogonal.
"""

import numpy as np
from scipy.linalg import block_diag

from models.race.components import PacingComponents, Parameters
from models.race.speed import with_response


def covariance(
    components: PacingComponents, parameters: Parameters, membership: np.ndarray
) -> np.ndarray:
    """Return the covariance of the estimates of β, γ and δ, flattened in that order.

    It is NaN for those that the data do not determine.
    """
    information = _complete_information(components, parameters, membership)
    mean_score = np.zeros((len(membership), len(information)))
    for cluster, weights in enumerate(membership.T):
        scores = _scores(components, parameters, cluster)
        information -= (scores.T * weights) @ scores
        mean_score += scores * weights[:, None]
    information += mean_score.T @ mean_score
    scale = 1 / np.sqrt(np.maximum(np.abs(np.diag(information)), 1e-300))
    values, vectors = np.linalg.eigh(information * scale * scale[:, None])
    firm = values > 1e-12
    loose = (vectors[:, ~firm] ** 2).sum(axis=1) > 0.01
    root = vectors[:, firm] / np.sqrt(values[firm]) * np.where(loose, np.nan, scale)[:, None]
    return np.asarray(root @ root.T)


def _complete_information(
    components: PacingComponents, parameters: Parameters, membership: np.ndarray
) -> np.ndarray:
    speed = components.marginal(parameters)[0].weighted(membership)[:, :-1, :-1]
    status, prior = components.status, components.prior
    at_risk = membership.T @ components.events.sum(axis=1)
    runners = np.bincount(components.profile)[None].astype(float)
    blocks = [
        *speed / parameters.variance,
        *status.information(np.exp(status.log_probabilities(parameters.gamma)), at_risk),
        *prior.information(np.exp(prior.log_probabilities(parameters.delta)), runners),
    ]
    return np.asarray(block_diag(*blocks))


def _scores(components: PacingComponents, parameters: Parameters, cluster: int) -> np.ndarray:
    """Return the (runners, parameters) gradients of the log joint density in one cluster."""
    events, profile = components.events, components.profile
    beta = np.zeros((len(events), *parameters.beta.shape))
    squares = components.marginal(parameters)[0].squares[:-1]
    beta[:, cluster] = (with_response(parameters.beta)[cluster] @ squares).T / parameters.variance

    gamma = np.zeros((len(events), *parameters.gamma.shape))
    chances = np.exp(components.status.log_probabilities(parameters.gamma))[cluster]
    surprises = events - chances * events.sum(axis=1, keepdims=True)
    gamma[:, cluster] = surprises[:, 1:] @ components.status.design

    priors = np.exp(components.prior.log_probabilities(parameters.delta))[0].T[profile]
    leaning = (np.arange(priors.shape[1]) == cluster) - priors
    delta = leaning[:, 1:, None] * components.prior.design[profile][:, None]
    return np.hstack([block.reshape(len(events), -1) for block in (beta, gamma, delta)])
