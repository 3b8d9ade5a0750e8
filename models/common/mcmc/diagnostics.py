"""Rank-normalised R-hat and effective sample size (Vehtari and others, 2021).

Every function takes the (chains, draws) of one quantity.
"""

from dataclasses import dataclass

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import ndtri
from scipy.stats import rankdata


@dataclass(frozen=True)
class Summary:
    """The posterior mean, standard deviation and convergence diagnostics of one quantity.

    ``ess`` is for the bulk of the posterior, and ``tail_ess`` for its 5 % and 95 % points.
    """

    mean: float
    sd: float
    ess: float
    tail_ess: float
    rhat: float


def summarise(draws: np.ndarray) -> Summary:
    halves = _split(draws)
    scores = _normal_scores(halves)
    folded = _normal_scores(np.abs(halves - np.median(draws)))
    tails = [_ess((halves <= point).astype(float)) for point in np.quantile(draws, [0.05, 0.95])]
    return Summary(
        float(draws.mean(dtype=float)),
        float(draws.std(dtype=float, ddof=1)),
        _ess(scores),
        min(tails),
        max(_rhat(scores), _rhat(folded)),
    )


def bulk(draws: np.ndarray) -> tuple[float, float]:
    """Return the ESS and R-hat of the bulk alone, which is quicker than ``summarise``."""
    scores = _normal_scores(_split(draws))
    return _ess(scores), _rhat(scores)


def _split(draws: np.ndarray) -> np.ndarray:
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: np.ndarray) -> np.ndarray:
    return ndtri((rankdata(draws).reshape(draws.shape) - 3 / 8) / (draws.size + 1 / 4))


def _rhat(chains: np.ndarray) -> float:
    """Return R-hat, which compares the variance between chains with that within them.

    Chains that never move get a huge R-hat, which unlike infinity can be written as JSON.
    """
    length = chains.shape[1]
    within, between = chains.var(axis=1, ddof=1).mean(), chains.mean(axis=1).var(ddof=1)
    return float(np.sqrt((length - 1) / length + between / within)) if within > 1e-12 else 1e6


def _ess(chains: np.ndarray) -> float:
    """Return the effective sample size of the chains.

    Autocorrelations are summed in pairs while those stay positive and falling (Geyer, 1992).
    """
    length = chains.shape[1]
    means = chains.mean(axis=1, keepdims=True)
    padded = next_fast_len(2 * length, real=True)
    power = (np.abs(rfft(chains - means, padded)) ** 2).mean(axis=0)
    covariances = irfft(power, padded)[:length] / length
    total = covariances[0] + means.var(ddof=1)
    if total <= 0:
        return 1.0
    correlations = 1 - (covariances[0] * length / (length - 1) - covariances) / total
    correlations[0] = 1
    sums = correlations[: 2 * (length // 2)].reshape(-1, 2).sum(axis=1)
    last = int(np.append(sums[:-1] <= 0, True).argmax())
    time = 2 * np.minimum.accumulate(sums[:last]).sum() - 1 + max(correlations[2 * last], 0)
    return float(chains.size / max(time, 1 / np.log10(chains.size)))
