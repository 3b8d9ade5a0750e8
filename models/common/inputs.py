"""Checks on the labels and settings that the estimators are given."""

from collections.abc import Callable, Collection
from functools import wraps
from numbers import Real
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import column_or_1d

Method = TypeVar("Method", bound=Callable[..., object])


def with_aliases(**usual_names: str) -> Callable[[Method], Method]:
    """Let a method take other names for its keyword arguments, given as ``alias="usual name"``.

    If a call has both, the alias counts: metadata routing sends ``groups`` without being asked.
    """

    def decorate(method: Method) -> Method:
        @wraps(method)
        def aliased(*arguments: object, **keywords: object) -> object:
            for alias in usual_names.keys() & keywords.keys():
                keywords[usual_names[alias]] = keywords.pop(alias)
            return method(*arguments, **keywords)

        return cast(Method, aliased)

    return decorate


def per_row(values: ArrayLike | None, n_rows: int, name: str) -> np.ndarray:
    """Return the argument called ``name`` as an array, which must have an entry for each row."""
    if (array := np.asarray(values)).shape != (n_rows,):
        raise ValueError(f"{name} must have one label for each of the {n_rows} rows of X")
    return array


def as_groups(groups: ArrayLike | None, n_rows: int, name: str = "groups") -> np.ndarray:
    """Number the rows' groups from 0, as their labels sort. Without any, each row is its own."""
    if groups is None:
        return np.arange(n_rows)
    return np.unique(per_row(groups, n_rows, name), return_inverse=True)[1]


def as_labels(y: ArrayLike, n_rows: int) -> np.ndarray:
    """Return the class of each row, from a vector or, with a warning, from a single column."""
    return per_row(column_or_1d(y, warn=True), n_rows, "y")


def as_ordered_labels(y: ArrayLike, n_rows: int) -> np.ndarray:
    """Return the labels of ordered classes, which must be numbers and not all alike."""
    labels = as_labels(y, n_rows)
    # Words would be put in alphabetical order, which is rarely their order.
    if labels.dtype.kind not in "iuf" or not np.isfinite(labels).all():
        raise ValueError("y must hold finite numbers that give the order of the classes")
    if labels.min() == labels.max():
        raise ValueError("y must hold at least two classes, not one class")
    return labels


def check_choices(estimator: object, **choices: Collection[str]) -> None:
    """Refuse an estimator if one of the named settings is not among its choices."""
    for name, allowed in choices.items():
        if (value := getattr(estimator, name)) not in allowed:
            raise ValueError(f"{name} must be one of {', '.join(allowed)}, not {value!r}")


def check_penalty(penalty: object) -> None:
    if penalty != "cv" and not (isinstance(penalty, Real) and 0 <= float(penalty) < np.inf):
        raise ValueError(f'penalty must be "cv" or a number from 0 up, not {penalty!r}')


def check_level(level: float) -> None:
    if not 0 < level < 1:
        raise ValueError(f"level must lie between 0 and 1, not {level}")
