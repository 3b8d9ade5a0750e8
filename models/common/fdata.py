"""Conversions between arrays and scikit-fda's objects.

Importing scikit-fda takes seconds, so it is imported only when one of its objects is asked for.
"""

import sys
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from skfda import FDataGrid

Curves: TypeAlias = Any
"""An array-like or a scikit-fda object. Type checkers see nothing of scikit-fda's classes."""

Domain = tuple[float, float]


def is_fdata(X: object) -> bool:
    """Tell whether ``X`` is a scikit-fda object, which it cannot be before that is imported."""
    return isinstance(X, getattr(sys.modules.get("skfda"), "FData", ()))


def domain_of(X: Curves) -> Domain:
    """Return the ends of a scikit-fda object's domain, which must be an interval."""
    if X.dim_domain != 1:
        raise ValueError(f"X must hold curves, not functions of {X.dim_domain} variables")
    return float(X.domain_range[0][0]), float(X.domain_range[0][1])


def from_fdata(X: Curves) -> tuple[np.ndarray, np.ndarray, Domain]:
    """Return a scikit-fda object's (rows, channels, points) values, its grid and its domain."""
    domain, on_grid = domain_of(X), X if hasattr(X, "data_matrix") else X.to_grid()
    points = np.asarray(on_grid.grid_points[0], dtype=float)
    if len(points) < 2 or not (np.diff(points) > 0).all():
        raise ValueError("X needs two or more grid points, in increasing order")
    return np.ascontiguousarray(on_grid.data_matrix.swapaxes(1, 2), dtype=float), points, domain


def to_fdata(values: np.ndarray, points: np.ndarray, domain: Domain) -> "FDataGrid":
    """Make an ``FDataGrid`` from (rows, channels, points) or (rows, points) values."""
    from skfda import FDataGrid

    return FDataGrid(np.moveaxis(values, -1, 1), points, domain_range=domain)
