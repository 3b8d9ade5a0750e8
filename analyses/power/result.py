"""The outcome of a power-zone analysis: plain numbers, quick to load from the cache."""

from dataclasses import dataclass

import numpy as np

from analyses.power.settings import PowerSettings
from models.validation import Scores

# A difference in each channel that a coach can picture, in its shown unit.
STEPS = {
    "speed": 5,
    "slope": 1,
    "altitude": 100,
    "heart_rate": 10,
    "cadence": 10,
    "temperature": 5,
    "distance": 10,
}

_USEFUL_ERROR_RATIO = 0.95


@dataclass(frozen=True)
class Effect:
    """How the zone differs when a channel is one step higher throughout, the others being alike.

    Limits are 95 %, and NaN when the fit has none. Curves are over ``Coefficients.minutes``.
    """

    channel: str
    zones: float
    low: float
    high: float
    spread: float  # the size of the effect over one standard deviation of the windows' means
    beta: np.ndarray  # in logits for each unit of the channel, with time running from 0 to 1
    beta_limits: np.ndarray

    @property
    def clear(self) -> bool:
        return self.low > 0 or self.high < 0


@dataclass(frozen=True)
class Coefficients:
    """The model fitted to every window."""

    effects: list[Effect]  # the largest spread first
    minutes: np.ndarray
    zones_per_logit: float  # the mean slope of the expected zone against the linear predictor
    predictor_grid: np.ndarray  # 0 is the mean window
    zone_probabilities: np.ndarray  # (grid, 7)
    penalty: float
    log_likelihood: float
    converged: bool


@dataclass(frozen=True)
class ZoneCurves:
    """One zone's smoothed curves: (channels, points) and (examples, channels, points)."""

    mean: np.ndarray
    examples: np.ndarray


@dataclass(frozen=True)
class PowerResult:
    """``scores``, ``fold_rmse`` and ``confusion`` (rows true) are from held-out windows only."""

    settings: PowerSettings
    rides: int
    channels: tuple[str, ...]
    zone_counts: np.ndarray
    scores: Scores
    naive: Scores
    fold_rmse: np.ndarray
    confusion: np.ndarray
    coefficients: Coefficients
    curves_by_zone: dict[int, ZoneCurves]
    notes: tuple[str, ...]

    @property
    def windows(self) -> int:
        return int(self.zone_counts.sum())

    @property
    def beats_guessing(self) -> bool:
        return self.scores.rmse < _USEFUL_ERROR_RATIO * self.naive.rmse
