"""The race into which every layout of table is read."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

Step = Literal["lap", "split", "hour"]


@dataclass(frozen=True)
class ChipFlag:
    """A passage that looks misread. ``lap`` counts from 1."""

    runner: str
    lap: int
    kind: Literal["doubled", "missed"]
    seconds: float
    usual_seconds: float
    mended: bool


@dataclass(frozen=True)
class Race:
    """Every runner's passages in one race.

    The arrays are (runners, steps), and NaN after a runner's last passage.

    A step is a lap, a split, or an hour in which laps were counted. ``elapsed_s`` and ``km`` are
    totals at its end. ``speed`` is in km/h, and also NaN where a missed read hides it.

    ``limit_s`` is when the race ended, or None if it ended at the last of ``marks``, which are the
    ends of the steps: in hours if they are hours, and otherwise in km. ``interval_s`` is set where
    every lap starts on a signal, as in a backyard ultra.
    """

    runners: list[str]
    step: Step
    marks: np.ndarray
    elapsed_s: np.ndarray
    km: np.ndarray
    speed: np.ndarray
    laps: int
    limit_s: float | None
    interval_s: float | None = None
    covariates: dict[str, np.ndarray] = field(default_factory=dict)
    flags: list[ChipFlag] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def steps_done(self) -> np.ndarray:
        return np.isfinite(self.elapsed_s).sum(axis=1)
