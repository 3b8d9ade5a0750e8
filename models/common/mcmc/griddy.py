"""Griddy-Gibbs (Ritter & Tanner, 1992), with a Metropolis check that removes the grid's error."""

import numpy as np
from numpy.typing import ArrayLike

_NEGLIGIBLE = -60.0  # log density below the peak; a floor there keeps every cell reachable


class Grid:
    """An uneven grid on which a conditional density is tabulated.

    Its nodes run from ``low`` to ``high``, dense near ``centre`` and ever sparser beyond ``scale``.
    ``nodes`` is (variables, size): one row, unless ``centre`` has an entry for each variable.
    """

    def __init__(
        self, low: float, high: float, size: int, centre: ArrayLike, scale: ArrayLike
    ) -> None:
        self.low, self.high, self.size = low, high, size
        middle, spread = np.reshape(centre, (-1, 1)), np.reshape(scale, (-1, 1))
        first, last = np.arcsinh((low - middle) / spread), np.arcsinh((high - middle) / spread)
        self.nodes = middle + spread * np.sinh(first + (last - first) * np.linspace(0, 1, size))
        self.nodes[:, 0], self.nodes[:, -1] = low, high
        self.widths = np.diff(self.nodes)

    def adapted(self, draws: np.ndarray) -> "Grid":
        """Return this grid made dense where the (sweeps, chains[, variables]) draws lie."""
        scale = np.maximum(draws.std(axis=(0, 1)), 1e-6 * (self.high - self.low))
        return Grid(self.low, self.high, self.size, draws.mean(axis=(0, 1)), scale)

    def cell_of(self, values: np.ndarray) -> np.ndarray:
        return (values[..., None] >= self.nodes[:, 1:-1]).sum(axis=-1)

    def within(self, cells: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        rows = np.arange(len(self.nodes))
        return self.nodes[rows, cells] + self.widths[rows, cells] * rng.random(cells.shape)


def propose(
    grid: Grid, log_density: np.ndarray, current: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Draw from a density that is known at the nodes, and taken as constant between them.

    ``log_density`` is (chains, variables, nodes) and ``current`` is (chains, variables). Gives the
    draws, and ``log q(current) - log q(draw)`` for ``accepted``.
    """
    density = _relative(log_density)
    heights = density[..., 1:] + density[..., :-1]
    cells = draw_cells(heights * grid.widths, rng)
    return grid.within(cells, rng), _log_ratio(heights, grid.cell_of(current), cells)


def propose_pair(
    grids: tuple[Grid, Grid], log_density: np.ndarray, current: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Draw two variables together, as ``propose`` draws one.

    ``log_density`` is (chains, nodes × nodes), and ``current`` is (chains, 2).
    """
    first, second = grids
    density = _relative(log_density).reshape(-1, first.size, second.size)
    density = density[:, 1:] + density[:, :-1]
    heights = (density[:, :, 1:] + density[:, :, :-1]).reshape(len(density), -1)
    cells = draw_cells(heights * np.outer(first.widths, second.widths).ravel(), rng)
    rows, columns = np.divmod(cells, second.size - 1)
    before = first.cell_of(current[:, 0]) * (second.size - 1) + second.cell_of(current[:, 1])
    draws = np.column_stack([first.within(rows, rng), second.within(columns, rng)])
    return draws, _log_ratio(heights, before, cells)


def pairs(first: Grid, second: Grid) -> tuple[np.ndarray, np.ndarray]:
    """Return every pair of nodes, in the order that ``propose_pair`` expects."""
    return first.nodes[0].repeat(second.size), np.tile(second.nodes[0], first.size)


def accepted(log_ratio: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Make the Metropolis-Hastings decision. A ratio of NaN is refused."""
    return log_ratio > -rng.standard_exponential(log_ratio.shape)


def draw_cells(masses: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Draw an index along the last axis, with probability in proportion to its mass."""
    totals = masses.cumsum(axis=-1)
    return (totals >= totals[..., -1:] * rng.random((*totals.shape[:-1], 1))).argmax(axis=-1)


def _relative(log_density: np.ndarray) -> np.ndarray:
    return np.exp(np.fmax(log_density - log_density.max(axis=-1, keepdims=True), _NEGLIGIBLE))


def _log_ratio(heights: np.ndarray, before: np.ndarray, after: np.ndarray) -> np.ndarray:
    starts = np.arange(0, heights.size, heights.shape[-1]).reshape(after.shape)
    flat = heights.ravel()
    return np.log(flat[starts + before] / flat[starts + after])
