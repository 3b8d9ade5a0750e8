"""The four delay models of Huebner and others (2014), and the distribution of the delays."""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr, ndtri

from models.delay.levels import SharedLevels
from models.delay.priors import Prior

COEFFICIENT_VARIANCE = 1e3
HIGHEST_EXPONENT = 20.0


@dataclass(frozen=True)
class CurveShape:
    """The specification of one delay model: the shape of its rise, and whether delays vary.

    Past the delay, by ``z``, the rating rises by ``b₂ zᵈ`` (power) or ``b₁ z + b₂ z²``. With
    ``athletes``, the subjects who are one athlete's tests share part of their level.
    """

    power: bool
    varying: bool
    prior: Prior = field(default_factory=Prior)
    athletes: SharedLevels | None = None

    @property
    def coefficients(self) -> tuple[str, ...]:
        return ("a", "b2") if self.power else ("a", "b1", "b2")

    @property
    def parameters(self) -> tuple[str, ...]:
        exponent, spread = ("d",) * self.power, ("nu",) * self.varying
        daily = ("omega",) * bool(self.athletes)
        return (*self.coefficients, "c", *exponent, "sigma", "tau", *daily, *spread)

    def terms(self, excess: np.ndarray, exponent: np.ndarray) -> list[np.ndarray]:
        """Return the terms that the coefficients after ``a`` multiply.

        ``excess`` is the workload less the delay.
        """
        past = np.maximum(excess, 0)
        if not self.power:
            return [past, past * past]
        return [np.exp(exponent * np.log(past + (past == 0))) * (past > 0)]

    def curve(
        self, excess: np.ndarray, coefficients: np.ndarray, exponent: np.ndarray
    ) -> np.ndarray:
        """Return the expected rating, where the workload exceeds the delay by ``excess``.

        ``coefficients`` has a row for each coefficient, which broadcasts against ``excess``.
        """
        total = coefficients[0]
        for coefficient, term in zip(coefficients[1:], self.terms(excess, exponent), strict=True):
            total = total + coefficient * term
        return total


FORMS = {
    "MQD": CurveShape(power=False, varying=False),
    "MQDV": CurveShape(power=False, varying=True),
    "MPD": CurveShape(power=True, varying=False),
    "MPDV": CurveShape(power=True, varying=True),
}


class DelaySpread:
    """The distribution of the subjects' delays.

    It is N(centre, sd²), truncated to ``limits``, which hold the centre.
    """

    def __init__(self, centre: np.ndarray, sd: np.ndarray, limits: tuple[float, float]) -> None:
        self._centre, self._sd, self._limits = centre, sd, limits
        self._below = ndtr((limits[0] - centre) / sd)
        self.mass = ndtr((limits[1] - centre) / sd) - self._below

    def share_below(self, delays: np.ndarray) -> np.ndarray:
        return (ndtr((delays - self._centre) / self._sd) - self._below) / self.mass

    def quantile(self, shares: np.ndarray) -> np.ndarray:
        scores = ndtri(np.minimum(self._below + shares * self.mass, 1))
        return (self._centre + self._sd * scores).clip(*self._limits)
