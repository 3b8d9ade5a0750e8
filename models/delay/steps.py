"""The Griddy-Gibbs steps for the delays. Each keeps a grid, which ``adapt`` moves in warm-up."""

import numpy as np
from scipy.sparse import csr_array

from models.common.mcmc.griddy import Grid, accepted, pairs, propose, propose_pair
from models.common.sparse_curves import SparseCurves
from models.delay.forms import HIGHEST_EXPONENT, CurveShape, DelaySpread
from models.delay.levels import pooling_weights
from models.delay.likelihood import EvidenceTable
from models.delay.state import History, Proposal, State

_LEAST_LOG_SD = np.log(1e-4)  # a spread this small is as good as none


def by_subject(curves: SparseCurves) -> csr_array:
    """Build the matrix that sums single-precision rows of points into rows of subjects."""
    points = np.arange(len(curves.x))
    return csr_array((np.ones(len(points), np.float32), (curves.owners, points)))


def _delay_grid(curves: SparseCurves, size: int, variables: int = 1) -> Grid:
    low, high = curves.limits
    return Grid(low, high, size, np.full(variables, low), high - low)


def log_sd_grid(typical: float, size: int) -> Grid:
    return Grid(_LEAST_LOG_SD, np.log(1e3 * max(typical, 1)), size, np.log(typical), 1)


class CommonDelay:
    """Proposes the one delay, with the exponent if there is one. β and u are integrated out."""

    def __init__(self, form: CurveShape, curves: SparseCurves) -> None:
        self._form, self._curves = form, curves
        self._delay = _delay_grid(curves, 28 if form.power else 128)
        self._exponent = Grid(0, HIGHEST_EXPONENT, 28, 1, 0.5)
        self._tabulate()

    def adapt(self, history: History) -> None:
        self._delay = self._delay.adapted(history["c"])
        self._exponent = self._exponent.adapted(history["d"])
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
    """Draws every subject's delay, each on its own grid, with their own level integrated out."""

    def __init__(self, form: CurveShape, curves: SparseCurves, chains: int) -> None:
        self._form, self._curves, self._chains = form, curves, chains
        self._by_subject = by_subject(curves)
        self._level = curves.y.mean()  # taken off, so that single precision is enough
        self._ratings = (curves.y - self._level).astype(np.float32)[:, None]
        self._set_grid(_delay_grid(curves, 24, len(curves)))

    def adapt(self, history: History) -> None:
        self._set_grid(self._grid.adapted(history["delays"]))

    def update(self, state: State, residuals: np.ndarray, rng: np.random.Generator) -> None:
        """Draw each subject's delay anew.

        ``residuals`` are those of the state as it stands, without u.
        """
        curves, weights = (
            self._curves,
            pooling_weights(self._curves.sizes, state.sigma, state.own_sd),
        )
        levels = state.levels[:, curves.owners]

        def log_density(delays: np.ndarray, residuals: np.ndarray) -> np.ndarray:
            residuals = residuals - levels
            squares = curves.sums(residuals**2) - weights * curves.sums(residuals) ** 2
            scores = (delays - state.c[:, None]) / state.nu[:, None]
            return -0.5 * (squares / (state.sigma**2)[:, None] + scores**2)

        drawn, log_factor = propose(self._grid, self._at_nodes(state, weights), state.delays, rng)
        excess = curves.x - drawn[:, curves.owners]
        fitted = self._form.curve(excess, state.coefficients.T[:, :, None], state.d[:, None])
        gain = log_density(drawn, curves.y - fitted) - log_density(state.delays, residuals)
        state.delays = np.where(accepted(gain + log_factor, rng), drawn, state.delays)

    def _set_grid(self, grid: Grid) -> None:
        """Tabulate how far each workload is past each node of a new grid.

        The table is (points, chains × nodes), since NumPy is quickest along long rows.
        """
        self._grid = grid
        excess = self._curves.x[:, None] - grid.nodes[self._curves.owners]
        past = np.tile(np.maximum(excess, 0).astype(np.float32), self._chains)
        with np.errstate(divide="ignore"):
            self._past = np.log(past) if self._form.power else past

    def _at_nodes(self, state: State, weights: np.ndarray) -> np.ndarray:
        """Evaluate the log conditional of the delays, as (chains, subjects, nodes).

        Its rounding only shapes a proposal.
        """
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
        if self._form.athletes:
            levels = state.levels.T[:, :, None].astype(np.float32)
            shifts = self._curves.sizes[:, None, None].astype(np.float32) * levels
            squares += levels * (2 * sums + shifts)
            sums += shifts
        squares -= weights.T[:, :, None].astype(np.float32) * sums * sums
        scores = (self._grid.nodes - state.c[:, None, None]) / state.nu[:, None, None]
        return -0.5 * (squares.swapaxes(0, 1) / (state.sigma**2)[:, None, None] + scores * scores)


class DelayPopulation:
    """Draws c and nu together, given the delays. Truncation rules out a conjugate step."""

    def __init__(self, form: CurveShape, curves: SparseCurves) -> None:
        self._prior, self._limits = form.prior, curves.limits
        self._grids = _delay_grid(curves, 24), log_sd_grid(np.ptp(curves.x) / 10, 28)
        self._subjects = len(curves)
        self._at_nodes = self._terms(*pairs(*self._grids))

    def adapt(self, history: History) -> None:
        centre, spread = self._grids
        self._grids = centre.adapted(history["c"]), spread.adapted(np.log(history["nu"]))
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
        """Return the factors of 1, Σcᵢ and Σcᵢ² in the log conditional."""
        nu = np.exp(log_nu)
        each = log_nu + np.log(DelaySpread(c, nu, self._limits).mass) + 0.5 * (c / nu) ** 2
        constant = self._prior.of_delays(log_nu) - self._subjects * each
        return np.array([constant, c / nu**2, -0.5 / nu**2])
