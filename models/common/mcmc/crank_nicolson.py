"""A Metropolis proposal for a few correlated parameters, shaped during warm-up."""

import numpy as np

_FREEDOM = 5
_WANTED_ACCEPTANCE = 0.35


class CrankNicolsonProposal:
    """A Crank-Nicolson proposal that leaves a Student t, fitted to earlier draws, unchanged.

    With ``step_size`` 1 it draws from that t afresh, which is best when the t is close to the
    target. Warm-up shortens the step, toward a random walk, until enough proposals are accepted.
    """

    def __init__(self, centre: np.ndarray, spread: np.ndarray) -> None:
        self.step_size = 0.5
        self._shape(centre, np.diag(spread**2))

    def adapt(self, draws: np.ndarray) -> None:
        """Fit the t to (sweeps, chains, parameters) draws."""
        flat = draws.reshape(-1, draws.shape[-1])
        self._shape(flat.mean(axis=0), np.atleast_2d(np.cov(flat.T)))

    def tune(self, acceptance: float) -> None:
        change = np.exp(0.3 * (acceptance - _WANTED_ACCEPTANCE))
        self.step_size = float(np.clip(self.step_size * change, 1e-3, 1))

    def propose(
        self, current: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return (chains, parameters) proposals, and the log of their Hastings factor."""
        before = (current - self._centre) @ self._inverse_root
        power = (_FREEDOM + before.shape[1]) / 2
        distance = _FREEDOM + (before**2).sum(axis=1)
        scale = np.sqrt(distance / (2 * rng.standard_gamma(power, len(before))))
        noise = scale[:, None] * rng.standard_normal(before.shape)
        after = np.sqrt(1 - self.step_size**2) * before + self.step_size * noise
        log_factor = power * np.log((_FREEDOM + (after**2).sum(axis=1)) / distance)
        return self._centre + after @ self._root, log_factor

    def _shape(self, centre: np.ndarray, covariance: np.ndarray) -> None:
        self._centre = centre
        self._root = np.linalg.cholesky(covariance + 1e-10 * np.eye(len(centre))).T
        self._inverse_root = np.linalg.inv(self._root)
