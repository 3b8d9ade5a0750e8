"""Check and shape what is passed to the estimator."""

import numpy as np
from numpy.typing import ArrayLike


def as_curves(X: ArrayLike, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """Floats of shape (rows, channels, samples), the last two being ``shape`` if that is given."""
    curves = np.asarray(X, dtype=float)
    if curves.ndim == 2:
        curves = curves[:, None, :]
    if curves.ndim != 3 or curves.size == 0:
        raise ValueError(f"X must be (rows, channels, samples) and not empty; it is {curves.shape}")
    if shape is not None and curves.shape[1:] != shape:
        raise ValueError(f"X has (channels, samples) {curves.shape[1:]}, but the fit had {shape}")
    if not np.isfinite(curves).all():
        raise ValueError("X holds NaN or infinity; fill the gaps or leave those rows out")
    return curves


def as_labels(y: ArrayLike, n_rows: int) -> np.ndarray:
    labels = np.asarray(y)
    if labels.shape != (n_rows,):
        raise ValueError(f"y must have one label for each of the {n_rows} rows of X")
    # Words would be put in alphabetical order, which is rarely their order.
    if labels.dtype.kind not in "iuf" or not np.isfinite(labels).all():
        raise ValueError("y must hold finite numbers that give the order of the classes")
    if labels.min() == labels.max():
        raise ValueError("y must hold at least two classes")
    return labels


def as_groups(groups: ArrayLike | None, n_rows: int) -> np.ndarray:
    """Groups numbered from 0. Without any, each row is its own."""
    if groups is None:
        return np.arange(n_rows)
    if np.shape(groups) != (n_rows,):
        raise ValueError(f"groups must have one entry for each of the {n_rows} rows of X")
    return np.unique(np.asarray(groups), return_inverse=True)[1]


def as_places(groups: ArrayLike, order: ArrayLike | None, n_rows: int) -> np.ndarray:
    """Groups numbered from 0 by the earliest ``order`` of their rows, and then by their labels."""
    numbers = as_groups(groups, n_rows)
    if order is None:
        return numbers
    if np.shape(order) != (n_rows,):
        raise ValueError(f"group_order must have one entry for each of the {n_rows} rows of X")
    earliest = np.full(numbers.max() + 1, n_rows)
    np.minimum.at(earliest, numbers, as_groups(order, n_rows))
    return np.argsort(np.argsort(earliest, kind="stable"))[numbers]
