"""Curves of a few points each, which the delay models and the sparse clustering take."""

import hashlib
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from models.common.fdata import Curves, domain_of, from_fdata, is_fdata
from models.common.inputs import per_row


class SparseCurves:
    """The observations of sparse curves, checked and sorted by subject.

    ``X`` and ``y`` have an entry for each observation, or ``X`` is a scikit-fda object with a row
    for each curve. ``groups`` names each row's subject. Without it, arrays are one subject's, and
    each curve is a subject of its own. ``order`` gives each observation's place in the input, and
    ``rows`` the row of ``X`` that it came from.
    """

    def __init__(self, X: Curves, y: ArrayLike | None, groups: ArrayLike | None) -> None:
        positions, values, rows = as_points(X, y)
        if not len(positions) or positions.shape != values.shape:
            raise ValueError("X and y need one entry each for every observation")
        if not np.isfinite(values).all():
            raise ValueError("y must be finite; leave out the observations that are missing")
        labels = rows * is_fdata(X) if groups is None else per_point(groups, rows, "groups")
        self.labels, owners, self.sizes = np.unique(labels, return_inverse=True, return_counts=True)
        self.order = np.argsort(owners, kind="stable")
        self.x, self.y, self.owners = positions[self.order], values[self.order], owners[self.order]
        self.rows, self._starts = rows[self.order], self.sizes.cumsum() - self.sizes
        self.limits = float(self.x.min()), float(self.x.max())
        self.domain = domain_of(X) if is_fdata(X) else self.limits
        # Results come for each curve of a scikit-fda object, and else for each subject.
        firsts = np.unique(rows, return_index=True)[1]
        self.result_rows = owners[firsts] if is_fdata(X) else np.arange(len(self))

    @classmethod
    def single(cls, X: Curves, y: ArrayLike | None) -> Self:
        """Read the observations of one subject."""
        if len(curves := cls(X, y, None)) > 1:
            raise ValueError(f"X must hold one curve, not {len(curves)}")
        return curves

    def __len__(self) -> int:
        return len(self.sizes)

    def sums(self, values: np.ndarray, axis: int = -1) -> np.ndarray:
        """Sum values for each subject, along the axis that runs over the observations."""
        return np.add.reduceat(values, self._starts, axis=axis)

    def split(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Return each subject's positions and values."""
        return list(zip(*(np.split(a, self._starts[1:]) for a in (self.x, self.y)), strict=True))


def as_points(X: Curves, y: ArrayLike | None = None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each observation's position, its value and its row of ``X``.

    A scikit-fda object brings its own values. NaN in an ``FDataGrid`` is a point not observed.
    """
    if not is_fdata(X):
        positions = as_positions(X)
        return positions, np.asarray(y, dtype=float), np.arange(len(positions))
    if X.dim_domain != 1 or X.dim_codomain != 1:
        raise ValueError("X must hold curves of one variable, with one value at each point")
    if hasattr(X, "start_indices"):
        rows = np.repeat(np.arange(len(X)), np.diff(X.start_indices, append=len(X.points)))
        positions, values = X.points, X.values[:, 0]
    else:
        on_grid, points, _ = from_fdata(X)
        rows, columns = np.nonzero(~np.isnan(on_grid[:, 0]))
        positions, values = points[columns], on_grid[rows, 0, columns]
    if len(np.unique(rows)) < len(X):
        raise ValueError("every curve of X needs at least one observation")
    return as_positions(positions), values.astype(float), rows


def per_point(labels: ArrayLike, rows: np.ndarray, name: str) -> np.ndarray:
    """Give each observation the label of its row of ``X``."""
    return per_row(labels, rows.max() + 1, name)[rows]


def as_positions(X: ArrayLike) -> np.ndarray:
    """Return a vector of finite positions, from a vector or a single column."""
    positions = np.atleast_1d(np.asarray(X, dtype=float))
    if positions.shape[1:] not in ((), (1,)):
        raise ValueError(f"X must be a vector or one column, not of shape {positions.shape}")
    if not np.isfinite(positions).all():
        raise ValueError("X must be finite; leave out the observations that are missing")
    return positions.ravel()


def curve_rng(seed: int | None, x: np.ndarray, y: np.ndarray, name: str) -> np.random.Generator:
    """Make a generator for one curve: the same each time, and independent of any other curve's."""
    content = hashlib.sha256(x.tobytes() + y.tobytes() + name.encode(errors="replace")).digest()
    key = np.frombuffer(content, np.uint32).tolist()
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
