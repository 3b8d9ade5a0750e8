"""Metropolis moves of the exponent and of every delay at once, with β and u integrated out.

One at a time the delays could only creep, since β pins them and they pin β.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit, logit

from models.common.mcmc.crank_nicolson import CrankNicolsonProposal
from models.delay.forms import HIGHEST_EXPONENT, CurveShape, DelaySpread
from models.delay.state import History, Proposal, State

_BOUND = 25.0  # on an unbounded scale; beyond it a position would be lost to rounding


@dataclass
class Move(ABC):
    """A Metropolis move in a few summaries of the delays, and in the exponent if there is one."""

    form: CurveShape
    limits: tuple[float, float]
    start: State

    def __post_init__(self) -> None:
        centre = self._position(vars(self.start)).mean(axis=0)
        self.kernel = CrankNicolsonProposal(centre, np.full(len(centre), 0.5))

    def adapt(self, history: History) -> None:
        self.kernel.adapt(self._position(history))

    @abstractmethod
    def propose(self, state: State, rng: np.random.Generator) -> Proposal: ...

    @abstractmethod
    def _location(self, values: History) -> list[np.ndarray]:
        """Return the summaries of the delays that this move changes, on unbounded scales."""

    def _position(self, values: History) -> np.ndarray:
        exponent = [logit(values["d"] / HIGHEST_EXPONENT)] if self.form.power else []
        return np.stack([*self._location(values), *exponent], axis=-1).clip(-_BOUND, _BOUND)

    def _spread_odds(self, log_nu: np.ndarray, log_before: np.ndarray) -> np.ndarray:
        return self.form.prior.of_delays(log_nu) - self.form.prior.of_delays(log_before)

    def _propose_position(self, state: State, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        """Return the position before and after, the new exponent, and the log factor so far."""
        before = self._position(vars(state))
        after, log_factor = self.kernel.propose(before, rng)
        log_factor[np.abs(after).max(axis=1) > _BOUND] = -np.inf
        after, d = after.clip(-_BOUND, _BOUND), state.d
        if self.form.power:
            d = HIGHEST_EXPONENT * expit(after[:, -1])
            log_factor += _log_uniform(after[:, -1]) - _log_uniform(before[:, -1])
        return before, after, d, log_factor


class QuantileMove(Move):
    """Moves c and nu, and keeps each subject at the same quantile among the delays.

    It does best when the ratings say little about each delay, or the delays crowd at a limit.
    """

    def _location(self, values: History) -> list[np.ndarray]:
        low, high = self.limits
        spread = [np.log(values["nu"])] if self.form.varying else []
        return [logit((values["c"] - low) / (high - low)), *spread]

    def propose(self, state: State, rng: np.random.Generator) -> Proposal:
        before, after, d, log_factor = self._propose_position(state, rng)
        log_factor += _log_uniform(after[:, 0]) - _log_uniform(before[:, 0])
        low, high = self.limits
        c = low + (high - low) * expit(after[:, 0])
        if not self.form.varying:
            return Proposal(c, d, state.nu, c[:, None], log_factor)
        log_factor += self._spread_odds(after[:, 1], before[:, 1])
        nu = np.exp(after[:, 1])
        present = DelaySpread(state.c[:, None], state.nu[:, None], self.limits)
        proposed = DelaySpread(c[:, None], nu[:, None], self.limits)
        return Proposal(c, d, nu, proposed.quantile(present.share_below(state.delays)), log_factor)


class AffineMove(Move):
    """Shifts and rescales the delays, with c and nu, to a new mean and standard deviation.

    It does best when the ratings pin each delay. The Jacobian cancels the normal densities, which
    leaves their truncation and the prior on nu.
    """

    def _location(self, values: History) -> list[np.ndarray]:
        return [values["delays"].mean(axis=-1), np.log(values["delays"].std(axis=-1))]

    def propose(self, state: State, rng: np.random.Generator) -> Proposal:
        before, after, d, log_factor = self._propose_position(state, rng)
        ratio = np.exp(after[:, 1] - before[:, 1])
        shift = after[:, 0] - ratio * before[:, 0]
        moved = shift[:, None] + ratio[:, None] * np.column_stack([state.c, state.delays])
        kept = moved.clip(*self.limits)
        log_factor[(kept != moved).any(axis=1)] = -np.inf
        c, nu = kept[:, 0], state.nu * ratio
        present = DelaySpread(state.c, state.nu, self.limits)
        proposed = DelaySpread(c, nu, self.limits)
        log_factor += state.delays.shape[1] * np.log(present.mass / proposed.mass.clip(min=1e-300))
        log_factor += self._spread_odds(np.log(nu), np.log(state.nu))
        return Proposal(c, d, nu, kept[:, 1:], log_factor)


class ExponentMove(Move):
    """Moves the exponent alone, which does best when the delays lie close to the stages."""

    def _location(self, values: History) -> list[np.ndarray]:
        return []

    def propose(self, state: State, rng: np.random.Generator) -> Proposal:
        _, _, d, log_factor = self._propose_position(state, rng)
        return Proposal(state.c, d, state.nu, state.delays, log_factor)


def _log_uniform(position: np.ndarray) -> np.ndarray:
    """Return the log density of the logit of a uniform variable."""
    return log_expit(position) + log_expit(-position)
