"""The units in which results are shown. Everything is stored and computed in metric."""

from contextvars import ContextVar
from dataclasses import dataclass

KM_PER_MILE = 1.609344


@dataclass(frozen=True)
class Units:
    imperial: bool = False
    pace: bool = False

    @property
    def km(self) -> float:
        """The size of a km in the unit of distance."""
        return 1 / KM_PER_MILE if self.imperial else 1.0

    @property
    def distance_unit(self) -> str:
        return "mi" if self.imperial else "km"

    @property
    def speed_unit(self) -> str:
        return "mph" if self.imperial else "km/h"

    @property
    def pace_unit(self) -> str:
        return f"min/{self.distance_unit}"

    def distance(self, km: float, digits: int = 1) -> str:
        return f"{km * self.km:,.{digits}f}\u00a0{self.distance_unit}"

    def minutes_per_unit(self, kmh: float) -> str:
        if not kmh > 0.1:
            return "–"
        minutes, seconds = divmod(round(3600 / (kmh * self.km)), 60)
        return f"{minutes}:{seconds:02d}"

    def speed(self, kmh: float) -> str:
        """As a pace, if that is preferred."""
        if self.pace:
            return f"{self.minutes_per_unit(kmh)}\u00a0{self.pace_unit}"
        return f"{kmh * self.km:.1f}\u00a0{self.speed_unit}"


CHOSEN: ContextVar[Units] = ContextVar("units")
"""The reader's choice, for the length of a request. Cached results must not depend on it."""


def units() -> Units:
    return CHOSEN.get(Units())
