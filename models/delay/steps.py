"""The sampler's Griddy-Gibbs steps. Each keeps a grid, which ``focus`` moves during warm-up."""

import numpy as np
from scipy.sparse import csr_array

from models.delay.forms import (
    HIGHEST_EXPONENT,
    VARIANCE_SCALE,
    VARIANCE_SHAPE,
    DelaySpread,
    Form,
    log_spread_prior,
)
from models.delay.likelihood import EvidenceTable, pooling
from models.delay.state import History, Proposal, State
from models.mcmc.griddy import Grid, accepted, pairs, propose, propose_pair
from models.sparse_curves import SparseCurves

_LEAST_LOG_SD = np.log(1e-4)  # the prior's density here is exp(-1,000,000)


def _delay_grid(curves: SparseCurves, size: int, variables: int = 1) -> Grid:
    low, high = curves.x.min(), curves.x.max()
    return Grid(low, high, size, np.full(variables, low), high - low)


def _log_sd_grid(typical: float, size: int) -> Grid:
    return Grid(_LEAST_LOG_SD, np.log(1e3 * max(typical, 1)), size, np.log(typical), 1)


class CommonDelay:
    """Proposes the one delay, with the exponent if there is one. β and u are integrated out."""

    def __init__(self, form: Form, curves: SparseCurves) -> None:
        self._form, self._curves = form, curves
        self._delay = _delay_grid(curves, 28 if form.power else 128)
        self._exponent = Grid(0, HIGHEST_EXPONENT, 28, 1, 0.5)
        self._tabulate()

    def focus(self, history: History) -> None:
        self._delay = self._delay.focused(history["c"])
        self._exponent = self._exponent.focused(history["d"])
        self._tabulate()

    def propose(self, state: State, rng: np.random.Generator) -> Proposal:
        evidence = self._table(state.sigma, state.tau)
        if not self._form.power:
            c, log_factor = propose(self._delay, evidence, state.c, rng)
            return Proposal(c, state.d, state.nu, c[:, None], log_factor)
        current = np.column_stack([state.c, state.d])
        drawn, log_factor = propose_pair((self._delay, self._exponent), evidence, current, rng)
        return Proposal(drawn[:, 0], drawn[:, 1], state.nu, drawn[:, :1], log_factor)

    def _tabulate(self) -> None:
        nodes = self._delay.nodes[0]
        c, d = pairs(self._delay, self._exponent) if self._form.power else (nodes, nodes)
        self._table = EvidenceTable(self._form, self._curves, c, d)


class OwnDelays:
    """Draws every subject's delay, each on its own grid, with u integrated out."""

    def __init__(self, form: Form, curves: SparseCurves, chains: int) -> None:
        self._form, self._curves, self._chains = form, curves, chains
        points = np.arange(len(curves.x))
        self._by_subject = csr_array((np.ones(len(points), np.float32), (curves.owners, points)))
        self._level = curves.y.mean()  # taken off, so that single precision is enough
        self._ratings = (curves.y - self._level).astype(np.float32)[:, None]
        self._lay_out(_delay_grid(curves, 24, len(curves)))

    def focus(self, history: History) -> None:
        self._lay_out(self._grid.focused(history["delays"]))

    def update(self, state: State, residuals: np.ndarray, rng: np.random.Generator) -> None:
        """``residuals`` are those of the state as it stands, without u."""
        curves, weights = self._curves, pooling(self._curves.sizes, state.sigma, state.tau)

        def log_density(delays: np.ndarray, residuals: np.ndarray) -> np.ndarray:
            squares = curves.sums(residuals**2) - weights * curves.sums(residuals) ** 2
            scores = (delays - state.c[:, None]) / state.nu[:, None]
            return -0.5 * (squares / (state.sigma**2)[:, None] + scores**2)

        drawn, log_factor = propose(self._grid, self._at_nodes(state, weights), state.delays, rng)
        excess = curves.x - drawn[:, curves.owners]
        fitted = self._form.curve(excess, state.coefficients.T[:, :, None], state.d[:, None])
        gain = log_density(drawn, curves.y - fitted) - log_density(state.delays, residuals)
        state.delays = np.where(accepted(gain + log_factor, rng), drawn, state.delays)

    def _lay_out(self, grid: Grid) -> None:
        """As (points, chains × nodes): NumPy is quickest along long rows."""
        self._grid = grid
        excess = self._curves.x[:, None] - grid.nodes[self._curves.owners]
        past = np.tile(np.maximum(excess, 0).astype(np.float32), self._chains)
        with np.errstate(divide="ignore"):
            self._past = np.log(past) if self._form.power else past

    def _at_nodes(self, state: State, weights: np.ndarray) -> np.ndarray:
        """The log conditional, (chains, subjects, nodes). Its rounding only shapes a proposal."""
        size = self._grid.size
        rows = np.vstack([state.coefficients.T, state.d])
        rows[0] -= self._level
        a, *slopes, d = rows.astype(np.float32).repeat(size, axis=1)
        if self._form.power:
            errors = self._past * d
            np.exp(errors, out=errors)
            errors *= slopes[0]
        else:
            errors = self._past * slopes[1]
            errors += slopes[0]
            errors *= self._past
        errors += a
        errors -= self._ratings
        sums = (self._by_subject @ errors).reshape(-1, self._chains, size)
        errors *= errors
        squares = (self._by_subject @ errors).reshape(sums.shape)
        squares -= weights.T[:, :, None].astype(np.float32) * sums * sums
        scores = (self._grid.nodes - state.c[:, None, None]) / state.nu[:, None, None]
        return -0.5 * (squares.swapaxes(0, 1) / (state.sigma**2)[:, None, None] + scores * scores)


class DelayPopulation:
    """Draws c and nu together, given the delays. Truncation rules out a conjugate step."""

    def __init__(self, curves: SparseCurves) -> None:
        self._limits = curves.x.min(), curves.x.max()
        self._grids = _delay_grid(curves, 24), _log_sd_grid(np.ptp(curves.x) / 10, 28)
        self._subjects = len(curves)
        self._at_nodes = self._terms(*pairs(*self._grids))

    def focus(self, history: History) -> None:
        centre, spread = self._grids
        self._grids = centre.focused(history["c"]), spread.focused(np.log(history["nu"]))
        self._at_nodes = self._terms(*pairs(*self._grids))

    def update(self, state: State, rng: np.random.Generator) -> None:
        delays = state.delays
        sums = np.column_stack([np.ones(len(delays)), delays.sum(axis=1), (delays**2).sum(axis=1)])
        current = np.column_stack([state.c, np.log(state.nu)])
        drawn, log_factor = propose_pair(self._grids, sums @ self._at_nodes, current, rng)
        after, before = np.split(self._terms(*np.vstack([drawn, current]).T), 2, axis=1)
        moved = accepted((sums.T * (after - before)).sum(axis=0) + log_factor, rng)
        state.c = np.where(moved, drawn[:, 0], state.c)
        state.nu = np.where(moved, np.exp(drawn[:, 1]), state.nu)

    def _terms(self, c: np.ndarray, log_nu: np.ndarray) -> np.ndarray:
        """What multiplies 1, Σcᵢ and Σcᵢ² in the log conditional."""
        nu = np.exp(log_nu)
        each = log_nu + np.log(DelaySpread(c, nu, self._limits).mass) + 0.5 * (c / nu) ** 2
        return np.array([log_spread_prior(log_nu) - self._subjects * each, c / nu**2, -0.5 / nu**2])


class Variances:
    """Draws τ with u integrated out, since it sticks near 0 otherwise; then u, and σ given u."""

    def __init__(self, curves: SparseCurves) -> None:
        self._curves = curves
        self._grid = _log_sd_grid(max(curves.y.std(), 0.01) / 4, 40)
        self._sizes, self._counts = np.unique(curves.sizes, return_counts=True)
        self._by_size = (curves.sizes[:, None] == self._sizes) / self._sizes

    def focus(self, history: History) -> None:
        self._grid = self._grid.focused(np.log(history["tau"]))

    def update(self, state: State, residuals: np.ndarray, rng: np.random.Generator) -> None:
        curves, sums = self._curves, self._curves.sums(residuals)
        between = (sums**2 @ self._by_size)[:, :, None]

        def log_density(log_tau: np.ndarray) -> np.ndarray:
            shared = self._sizes[:, None] * np.exp(2 * log_tau)[:, None]
            variances = (state.sigma**2)[:, None, None] + shared
            deviance = self._counts[:, None] * np.log(variances) + between / variances
            return log_spread_prior(log_tau) - 0.5 * deviance.sum(axis=1)

        current = np.log(state.tau)
        drawn, log_factor = propose(self._grid, log_density(self._grid.nodes), current, rng)
        after, before = log_density(np.column_stack([drawn, current])).T
        state.tau = np.where(accepted(after - before + log_factor, rng), np.exp(drawn), state.tau)

        offsets = draw_offsets(curves.sizes, sums, state.sigma, state.tau, rng)
        squares = ((residuals - offsets[:, curves.owners]) ** 2).sum(axis=1)
        gamma = rng.standard_gamma(VARIANCE_SHAPE + len(curves.x) / 2, len(squares))
        state.sigma = np.sqrt((VARIANCE_SCALE + squares / 2) / gamma)


def draw_offsets(
    sizes: np.ndarray,
    sums: np.ndarray,
    sigma: np.ndarray,
    tau: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """The intercepts u, given each subject's sum of residuals: (chains, subjects)."""
    weights = pooling(sizes, sigma, tau)
    return weights * sums + sigma[:, None] * np.sqrt(weights) * rng.standard_normal(sums.shape)
