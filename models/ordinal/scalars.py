"""Terms beside the curves: scalar covariates, and an effect for each athlete."""

import numpy as np
from numpy.typing import ArrayLike

from models.design import Standardiser

_COVARIATE_RIDGE = 1.0  # a normal prior of sd 1 logit for each sd of a covariate


class ScalarTerms:
    """Learns its scales and its athletes from the training rows."""

    def __init__(
        self, n_rows: int, covariates: ArrayLike | None, athletes: ArrayLike | None
    ) -> None:
        self.standardiser = Standardiser.of(_as_columns(covariates, n_rows))
        self.athletes = np.unique([] if athletes is None else np.asarray(athletes))

    def columns(
        self, n_rows: int, covariates: ArrayLike | None, athletes: ArrayLike | None
    ) -> np.ndarray:
        """Standardised covariates, then a 0/1 column per athlete. A new athlete has all zeros."""
        values, expected = _as_columns(covariates, n_rows), len(self.standardiser.means)
        if values.shape[1] != expected:
            raise ValueError(f"the fit had {expected} covariates, not {values.shape[1]}")
        if athletes is None:
            members = np.zeros((n_rows, len(self.athletes)))
        elif np.shape(athletes) == (n_rows,):
            members = np.asarray(athletes)[:, None] == self.athletes
        else:
            raise ValueError(f"athletes must have one entry for each of the {n_rows} rows of X")
        return np.hstack([self.standardiser.apply(values), members])

    def ridge(self, athlete_sd: float) -> np.ndarray:
        counts = (len(self.standardiser.means), len(self.athletes))
        return np.repeat([_COVARIATE_RIDGE, athlete_sd**-2], counts)


def _as_columns(covariates: ArrayLike | None, n_rows: int) -> np.ndarray:
    if covariates is None:
        return np.empty((n_rows, 0))
    values = np.asarray(covariates, dtype=float)
    if values.ndim != 2 or len(values) != n_rows or np.isinf(values).any():
        raise ValueError("covariates must be (rows, covariates), with NaN for what is unknown")
    return values
