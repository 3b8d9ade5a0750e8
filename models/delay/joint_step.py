"""A Metropolis step that moves the spread of the levels and that of the delays together.

Without a flat start, a higher level looks much like an earlier delay. Under a weak prior the
posterior is then a long ridge between the two, along which the other steps only creep.
"""

import numpy as np

from models.common.mcmc.griddy import accepted, draw_cells
from models.common.mcmc.independence import IndependenceProposal
from models.common.sparse_curves import SparseCurves
from models.delay.forms import COEFFICIENT_VARIANCE, HIGHEST_EXPONENT, CurveShape, DelaySpread
from models.delay.levels import pooling_weights
from models.delay.state import History, State
from models.delay.steps import by_subject

_STRATA = 10
_PROPOSALS = 4
_EDGE = 1e-6
_ANGLES = (0.35, 0.7, 1.0, 1.3)


class JointStep:
    """Updates β, c, d, nu and the subjects' own spread of level, with the delays summed out.

    A delay is a stratum of equal prior mass and a place within it. The places stay as they are, so
    the sum over strata is exact. The two spreads move as an angle and a log size.
    """

    def __init__(self, form: CurveShape, curves: SparseCurves) -> None:
        self._form, self._curves, self._limits = form, curves, curves.limits
        self._slope = max(float(np.ptp(curves.y)), 0.01) / np.ptp(curves.x)
        self._x, self._by_subject = curves.x[:, None].astype(np.float32), by_subject(curves)
        self._phases: list[np.ndarray] = []
        self._proposal: IndependenceProposal | None = None

    def adapt(self, history: History) -> None:
        """Fit the proposal to the last two phases of warm-up."""
        self._phases = [*self._phases[-1:], np.concatenate(self._position(history))]
        draws = np.concatenate(self._phases)
        self._proposal = IndependenceProposal(draws, np.digitize(draws[:, 1], _ANGLES))

    def update(self, state: State, rng: np.random.Generator) -> None:
        if self._proposal is None:
            return
        spread = DelaySpread(state.c[:, None], state.nu[:, None], self._limits)
        places = (_STRATA * spread.share_below(state.delays).clip(_EDGE, 1 - _EDGE)) % 1
        shares = (np.arange(_STRATA)[:, None] + places.T[:, None]) / _STRATA
        ratings = (self._curves.y - state.levels[:, self._curves.owners]).T[:, None]
        given = shares, ratings, state.sigma
        position = self._position(vars(state))
        density, delays, fits = self._log_density(position, *given)
        for _ in range(_PROPOSALS):
            drawn, log_factor = self._proposal.propose(position, rng)
            allowed = self._allowed(drawn)
            drawn = np.where(allowed[:, None], drawn, position)
            after = self._log_density(drawn, *given)
            moved = allowed & accepted(after[0] - density + log_factor, rng)
            position[moved], density[moved] = drawn[moved], after[0][moved]
            delays, fits = np.where(moved, after[1], delays), np.where(moved, after[2], fits)
        strata = draw_cells(fits.transpose(2, 0, 1), rng)
        state.delays = np.take_along_axis(delays.transpose(2, 0, 1), strata[..., None], 2)[..., 0]
        state.c, state.nu, state.own_sd, state.d, state.coefficients = self._parameters(position)

    def _position(self, values: History) -> np.ndarray:
        by_delay, by_level = self._slope * values["nu"], values["own_sd"]
        spreads = np.arctan2(by_delay, by_level), np.log(np.hypot(by_delay, by_level))
        others = np.stack([values["c"], *spreads, *[values["d"]] * self._form.power], axis=-1)
        return np.concatenate([others, values["coefficients"]], axis=-1)

    def _parameters(self, position: np.ndarray) -> tuple[np.ndarray, ...]:
        """Unpack a position into c, nu, the own spread of level, d and the coefficients."""
        c, angle, size = position[:, 0], position[:, 1], np.exp(position[:, 2])
        d = position[:, 3] if self._form.power else np.ones(len(c))
        coefficients = position[:, -len(self._form.coefficients) :]
        return c, size * np.sin(angle) / self._slope, size * np.cos(angle), d, coefficients

    def _allowed(self, position: np.ndarray) -> np.ndarray:
        bounds = [self._limits, (_EDGE, np.pi / 2 - _EDGE), (-9, 9), (0, HIGHEST_EXPONENT)]
        low, high = np.transpose(bounds[: 3 + self._form.power])
        return ((low < position[:, : len(low)]) & (position[:, : len(low)] < high)).all(axis=1)

    def _log_density(
        self, position: np.ndarray, shares: np.ndarray, ratings: np.ndarray, sigma: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return each chain's log posterior, and the candidate delays with their likelihoods.

        The last two are (subjects, strata, chains). ``ratings`` are given less their
        athlete's level. The long arrays are single precision.
        """
        curves, prior, single = self._curves, self._form.prior, np.float32
        c, nu, own, d, coefficients = self._parameters(position)
        delays = DelaySpread(c, nu, self._limits).quantile(shares)
        each = delays.astype(single).reshape(len(curves), -1)[curves.owners]
        *slopes, exponent = np.tile(np.vstack([coefficients.T[1:], d]).astype(single), _STRATA)
        errors = np.tile((coefficients[:, 0] - ratings[:, 0]).astype(single), _STRATA)
        for slope, term in zip(slopes, self._form.terms(self._x - each, exponent), strict=True):
            errors += slope * term
        sums, squares = ((self._by_subject @ e).reshape(delays.shape) for e in (errors, errors**2))
        pooled = pooling_weights(curves.sizes, sigma, own).T
        fits = (squares - pooled[:, None] * sums**2) / (-2 * sigma**2)

        best = fits.max(axis=1)
        fits = np.exp(fits - best[:, None])
        shrinkage = np.sqrt(1 - curves.sizes[:, None] * pooled)
        total = (best + np.log(fits.sum(axis=1) * shrinkage)).sum(axis=0)
        total += prior.of_delays(np.log(nu)) + prior.of_levels(np.log(own))
        total -= np.log(np.sin(2 * position[:, 1]))  # from the log spreads to angle and size
        return total - (coefficients**2).sum(axis=1) / (2 * COEFFICIENT_VARIANCE), delays, fits
