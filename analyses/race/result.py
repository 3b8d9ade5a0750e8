"""What a race's fit gives to pages and commands."""

from dataclasses import dataclass

import numpy as np

from analyses.race.field import Field
from analyses.race.settings import RaceSettings
from data.tables.race.race import ChipFlag, Step
from models.race.estimator import PacingMixture
from models.race.forecast import Outlook
from models.race.timeline import Profile


@dataclass(frozen=True)
class Strategy:
    """A cluster. Its trajectories, shape and speeds are simulated from the fit.

    ``outcome`` (km, or hours for a fixed distance), ``rest_h`` and ``quit_share`` are its members'.
    """

    number: int
    members: int
    by_step: Profile
    by_hour: Profile
    shape: str
    opening_kmh: float
    slowest_kmh: float
    closing_kmh: float
    outcome: float
    rest_h: float
    quit_share: float

    @property
    def name(self) -> str:
        return f"Group {self.number}"

    @property
    def fade(self) -> float:
        return 1 - self.slowest_kmh / self.opening_kmh


@dataclass(frozen=True)
class RaceResult:
    """``edges`` bound the periods, in hours. ``autocorrelations`` has one for each runner.

    The clusters are ``distinct`` if every two have a clear gap between them.
    """

    settings: RaceSettings
    field: Field
    step: Step
    laps_counted: int
    model: PacingMixture
    strategies: list[Strategy]
    edges: np.ndarray
    autocorrelations: np.ndarray
    flags: list[ChipFlag]
    notes: list[str]
    distinct: bool

    @property
    def timed(self) -> bool:
        return self.field.laps.course.limit_h is not None

    @property
    def autocorrelation(self) -> float | None:
        known = self.autocorrelations[np.isfinite(self.autocorrelations)]
        return float(np.median(known)) if known.size else None


@dataclass(frozen=True)
class ForecastResult:
    """Every runner's forecast at an hour from the other runners, and its errors.

    The errors are mean absolute ones, in km or, for a fixed distance, in hours.
    """

    hour: float
    outlook: Outlook
    actual: np.ndarray
    runners: int
    error: float
    held_pace_error: float
    coverage: float
