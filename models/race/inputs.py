"""Read scikit-fda curves of speed by distance as a field's laps."""

import numpy as np

from models.common.fdata import Curves, from_fdata, is_fdata
from models.race.laps import Course, Laps


def as_laps(X: Curves, course: Course | None = None) -> Laps:
    """Return ``Laps`` as they are, or make them from an ``FDataGrid`` of speeds.

    The grid must be that of ``course`` if there is one, and is else a race over a fixed distance.
    """
    if isinstance(X, Laps):
        return X
    if not is_fdata(X) or X.dim_codomain != 1:
        raise ValueError("X must be Laps, or an FDataGrid with one curve of speed for each runner")
    values, marks, _ = from_fdata(X)
    speed, course = values[:, 0], course or Course(marks)
    if marks[0] <= 0:
        raise ValueError("X's grid must hold the km at which each step ends, so start above 0")
    if course.by_hour or course.interval_h:
        raise ValueError("a race that is counted by the hour or started on signals needs Laps")
    if len(marks) != len(course.marks) or not np.allclose(marks, course.marks):
        raise ValueError("X's grid must hold the km marks of the course that was fitted")
    unseen = np.isnan(speed)
    if (speed <= 0).any() or np.isinf(speed).any() or (unseen[:, :-1] > unseen[:, 1:]).any():
        raise ValueError("speeds must be positive, with NaN only after a runner's last passage")
    hours = np.cumsum(course.lengths / speed, axis=1)
    return Laps.from_passages(course, hours, np.where(unseen, np.nan, marks), speed)
