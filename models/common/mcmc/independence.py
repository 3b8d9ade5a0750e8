"""A Metropolis proposal that can cross between modes: a mixture fitted during warm-up."""

import numpy as np

_FREEDOM = 8
_DRAWS_A_DIMENSION = 4


class IndependenceProposal:
    """An independence proposal from an equal mixture of Student t.

    One t is fitted to all draws, and one to each part of them. ``draws`` is (draws, parameters),
    and ``parts`` labels them. A small part is passed over.
    """

    def __init__(self, draws: np.ndarray, parts: np.ndarray) -> None:
        size = draws.shape[1]
        own = (draws[parts == part] for part in np.unique(parts))
        samples = [draws, *(some for some in own if len(some) >= _DRAWS_A_DIMENSION * size)]
        self._centres = np.array([some.mean(axis=0) for some in samples])
        covariances = np.array([np.cov(some.T) for some in samples])
        self._roots = np.linalg.cholesky(covariances + 1e-8 * np.eye(size)).mT
        self._inverse_roots = np.linalg.inv(self._roots)
        self._log_scales = np.linalg.slogdet(self._inverse_roots)[1][:, None]

    def propose(
        self, current: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return (chains, parameters) proposals, and the log of their Hastings factor."""
        chosen = rng.integers(len(self._centres), size=len(current))
        scales = np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (len(current), 1)))
        noise = scales * rng.standard_normal(current.shape)
        drawn = self._centres[chosen] + (noise[:, None] @ self._roots[chosen])[:, 0]
        return drawn, self._log_density(current) - self._log_density(drawn)

    def _log_density(self, points: np.ndarray) -> np.ndarray:
        distances = (((points - self._centres[:, None]) @ self._inverse_roots) ** 2).sum(axis=2)
        tails = (_FREEDOM + points.shape[1]) / 2 * np.log1p(distances / _FREEDOM)
        return np.asarray(np.logaddexp.reduce(self._log_scales - tails, axis=0))
