"""The four models, and the priors of Huebner and others (2014)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

COEFFICIENT_VARIANCE = 1e3
VARIANCE_SHAPE, VARIANCE_SCALE = 2.0, 0.01  # of the inverse gamma on σ², τ² and ν²
HIGHEST_EXPONENT = 20.0


@dataclass(frozen=True)
class Form:
    """Past the delay, by ``z``, the rating rises by ``b₂ zᵈ`` (power) or ``b₁ z + b₂ z²``."""

    power: bool
    varying: bool

    @property
    def coefficients(self) -> tuple[str, ...]:
        return ("a", "b2") if self.power else ("a", "b1", "b2")

    @property
    def parameters(self) -> tuple[str, ...]:
        exponent, spread = ("d",) * self.power, ("nu",) * self.varying
        return (*self.coefficients, "c", *exponent, "sigma", "tau", *spread)

    def terms(self, excess: np.ndarray, exponent: np.ndarray) -> list[np.ndarray]:
        """What the coefficients after ``a`` multiply, from the workload less the delay."""
        past = np.maximum(excess, 0)
        if not self.power:
            return [past, past * past]
        return [np.exp(exponent * np.log(past + (past == 0))) * (past > 0)]

    def curve(
        self, excess: np.ndarray, coefficients: np.ndarray, exponent: np.ndarray
    ) -> np.ndarray:
        """``coefficients`` has a row for each of them, which broadcasts against ``excess``."""
        total = coefficients[0]
        for coefficient, term in zip(coefficients[1:], self.terms(excess, exponent), strict=True):
            total = total + coefficient * term
        return total


FORMS = {
    "MQD": Form(power=False, varying=False),
    "MQDV": Form(power=False, varying=True),
    "MPD": Form(power=True, varying=False),
    "MPDV": Form(power=True, varying=True),
}


def log_spread_prior(log_sd: np.ndarray) -> np.ndarray:
    """The inverse gamma on a variance, as a density of the log of its standard deviation."""
    return -2 * VARIANCE_SHAPE * log_sd - VARIANCE_SCALE * np.exp(-2 * log_sd)


class DelaySpread:
    """The subjects' delays: N(centre, sd²), truncated to ``limits``, which hold the centre."""

    def __init__(self, centre: np.ndarray, sd: np.ndarray, limits: tuple[float, float]) -> None:
        self._centre, self._sd, self._limits = centre, sd, limits
        self._below = ndtr((limits[0] - centre) / sd)
        self.mass = ndtr((limits[1] - centre) / sd) - self._below

    def share_below(self, delays: np.ndarray) -> np.ndarray:
        return (ndtr((delays - self._centre) / self._sd) - self._below) / self.mass

    def quantile(self, shares: np.ndarray) -> np.ndarray:
        scores = ndtri(np.minimum(self._below + shares * self.mass, 1))
        return (self._centre + self._sd * scores).clip(*self._limits)
