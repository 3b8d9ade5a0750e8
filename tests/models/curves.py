"""Curves and ordered labels drawn from a known model."""

import numpy as np
from scipy.stats import logistic, norm

TIMES = np.linspace(0, 1, 80)
BETA = np.array([3 * np.sin(2 * np.pi * TIMES), 2 * TIMES])
THRESHOLDS = np.array([-1.5, 0.0, 2.0])


def draw(n, seed, per_group=1, shared=0.0):
    """``shared`` is the share of the variance, in curves and in noise, common to a group."""
    rng = np.random.default_rng(seed)
    groups = np.arange(n) // per_group

    def normal(*shape):
        common = rng.normal(size=(groups.max() + 1, *shape))[groups]
        return np.sqrt(shared) * common + np.sqrt(1 - shared) * rng.normal(size=(n, *shape))

    waves = np.cos(np.pi * np.arange(24)[:, None] * TIMES) / (1 + np.arange(24)[:, None] / 4)
    curves = normal(2, 24) @ waves
    predictor = np.trapezoid(curves * BETA, TIMES).sum(axis=1)
    noise = logistic.ppf(norm.cdf(normal()))
    return curves, np.searchsorted(THRESHOLDS, predictor + noise) + 1, groups
