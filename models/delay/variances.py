"""The sampler's step for σ, the spreads of the levels, and the levels themselves."""

from collections.abc import Callable

import numpy as np

from models.common.mcmc.griddy import Grid, accepted, propose
from models.common.sparse_curves import SparseCurves
from models.delay.forms import CurveShape
from models.delay.levels import athlete_weights, draw_levels, pooling_weights
from models.delay.priors import VARIANCE_SCALE
from models.delay.state import History, State
from models.delay.steps import log_sd_grid


class Variances:
    """The Gibbs step for the spreads of the levels, the levels, and σ.

    It draws each spread with the levels integrated out, since it sticks near 0 otherwise. Then it
    draws the levels, and σ given those.
    """

    def __init__(self, form: CurveShape, curves: SparseCurves) -> None:
        self._prior, self._athletes, self._curves = form.prior, form.athletes, curves
        typical = max(curves.y.std(), 0.01) / 4
        self._own = self._shared = log_sd_grid(typical, 20 if form.athletes else 40)
        self._sizes, self._counts = np.unique(curves.sizes, return_counts=True)
        self._by_size = (curves.sizes[:, None] == self._sizes) / self._sizes

    def adapt(self, history: History) -> None:
        self._own = self._own.adapted(np.log(history["own_sd"]))
        if self._athletes:
            self._shared = self._shared.adapted(np.log(history["shared_sd"]))

    def update(self, state: State, residuals: np.ndarray, rng: np.random.Generator) -> None:
        curves, sums = self._curves, self._curves.sums(residuals)
        if self._athletes:
            self._update_shared(state, sums, rng)
        else:
            state.own_sd = self._redrawn(self._own, state.own_sd, self._alone(state, sums), rng)
        pooled = pooling_weights(curves.sizes, state.sigma, state.own_sd)
        own = draw_levels(pooled, sums - curves.sizes * state.levels, state.sigma, rng)
        squares = ((residuals - (state.levels + own)[:, curves.owners]) ** 2).sum(axis=1)
        gamma = rng.standard_gamma(self._prior.noise_shape + len(curves.x) / 2, len(squares))
        state.sigma = np.sqrt((VARIANCE_SCALE + squares / 2) / gamma)

    def _alone(self, state: State, sums: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """Return the deviance as a function of the levels' variance, if no subjects share a level.

        The function takes (chains or 1, nodes) variances.
        """
        between = (sums**2 @ self._by_size)[:, :, None]

        def deviance(own: np.ndarray) -> np.ndarray:
            variances = (state.sigma**2)[:, None, None] + self._sizes[:, None] * own[:, None]
            return (self._counts[:, None] * np.log(variances) + between / variances).sum(axis=1)

        return deviance

    def _update_shared(self, state: State, sums: np.ndarray, rng: np.random.Generator) -> None:
        athletes, sizes = self._athletes, self._curves.sizes
        assert athletes
        means, noise = (sums / sizes)[:, None], (state.sigma**2)[:, None, None] / sizes

        def deviance(own: np.ndarray, shared: np.ndarray) -> np.ndarray:
            precisions = 1 / (noise + own[..., None])
            inflation = 1 + shared[..., None] * athletes.sums(precisions)
            explained = shared[..., None] * athletes.sums(precisions * means) ** 2 / inflation
            each = (precisions * means**2 - np.log(precisions)).sum(axis=-1)
            return each + (np.log(inflation) - explained).sum(axis=-1)

        state.own_sd = self._redrawn(
            self._own, state.own_sd, lambda own: deviance(own, state.shared_sd[:, None] ** 2), rng
        )
        state.shared_sd = self._redrawn(
            self._shared, state.shared_sd, lambda v: deviance(state.own_sd[:, None] ** 2, v), rng
        )
        weights, pooled = athlete_weights(
            athletes, sizes, state.sigma, state.own_sd, state.shared_sd
        )
        levels = draw_levels(pooled, athletes.sums(weights * sums), state.sigma, rng)
        state.levels = levels[:, athletes.owners]

    def _redrawn(
        self,
        grid: Grid,
        spread: np.ndarray,
        deviance: Callable[[np.ndarray], np.ndarray],
        rng: np.random.Generator,
    ) -> np.ndarray:
        def log_density(log_sd: np.ndarray) -> np.ndarray:
            return self._prior.of_levels(log_sd) - 0.5 * deviance(np.exp(2 * log_sd))

        current = np.log(spread)
        drawn, log_factor = propose(grid, log_density(grid.nodes), current, rng)
        after, before = log_density(np.column_stack([drawn, current])).T
        return np.where(accepted(after - before + log_factor, rng), np.exp(drawn), spread)
