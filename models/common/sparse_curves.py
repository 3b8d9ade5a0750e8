"""A few points from each of many subjects, which the delay models and the clustering share."""

import hashlib

import numpy as np
from numpy.typing import ArrayLike


class SparseCurves:
    """Checked points, sorted by subject. ``order`` gives each one's place in the input."""

    def __init__(self, X: ArrayLike, y: ArrayLike, subjects: ArrayLike | None) -> None:
        positions, values = as_positions(X), np.asarray(y, dtype=float)
        labels = np.zeros(len(positions), int) if subjects is None else np.asarray(subjects)
        if not len(positions) or not positions.shape == values.shape == labels.shape:
            raise ValueError("X, y and subjects need one entry each for every observation")
        if not np.isfinite(values).all():
            raise ValueError("y must be finite; leave out the observations that are missing")
        self.labels, owners, self.sizes = np.unique(labels, return_inverse=True, return_counts=True)
        self.order = np.argsort(owners, kind="stable")
        self.x, self.y, self.owners = positions[self.order], values[self.order], owners[self.order]
        self._starts = self.sizes.cumsum() - self.sizes

    def __len__(self) -> int:
        return len(self.sizes)

    def sums(self, values: np.ndarray, axis: int = -1) -> np.ndarray:
        """Each subject's total, along the axis that runs over the points."""
        return np.add.reduceat(values, self._starts, axis=axis)


def as_positions(X: ArrayLike) -> np.ndarray:
    """From a vector or a single column."""
    positions = np.atleast_1d(np.asarray(X, dtype=float))
    if positions.shape[1:] not in ((), (1,)):
        raise ValueError(f"X must be a vector or one column, not of shape {positions.shape}")
    if not np.isfinite(positions).all():
        raise ValueError("X must be finite; leave out the observations that are missing")
    return positions.ravel()


def place_of(subject: object, labels: np.ndarray) -> int:
    try:
        return labels.tolist().index(subject)
    except ValueError:
        raise ValueError(f"{subject!r} is not one of the subjects fitted") from None


def own_stream(seed: int | None, x: np.ndarray, y: np.ndarray, name: str) -> np.random.Generator:
    """Random numbers for one curve: the same each time, and independent of any other curve's."""
    content = hashlib.sha256(x.tobytes() + y.tobytes() + name.encode(errors="replace")).digest()
    key = np.frombuffer(content, np.uint32).tolist()
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
