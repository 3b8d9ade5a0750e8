"""The units in which results are shown. Everything is stored and computed in metric."""

from contextvars import ContextVar
from dataclasses import dataclass, replace
from datetime import date, datetime, tzinfo
from typing import Any

from data.measures import MILE_KM, POUND_KG
from data.sessions.channels import CHANNELS, Channel
from data.store import SessionSummary


@dataclass(frozen=True)
class Units:
    """A reader's choice of units and time zone.

    Without a ``zone``, times are in the machine's own.
    """

    imperial: bool = False
    pace: bool = False
    zone: tzinfo | None = None

    def channel(self, name: str) -> Channel:
        channel = CHANNELS[name]
        if not (self.imperial and channel.imperial):
            return channel
        unit, scale, zero = channel.imperial
        return replace(channel, unit=unit, scale=scale, zero=zero)

    def converted(self, name: str, metric: Any) -> Any:
        """Convert a channel's value or values from its metric unit to the shown one."""
        shown = self.channel(name)
        return metric * (shown.scale / CHANNELS[name].scale) + shown.zero

    def difference(self, name: str, metric: float) -> str:
        shown = self.channel(name)
        return f"{self.converted(name, metric) - shown.zero:.3g}\u00a0{shown.unit}"

    def today(self) -> date:
        return datetime.now(self.zone).date()

    def local(self, session: SessionSummary) -> datetime:
        """A dated session's start. One whose file gave no zone is in local time already."""
        assert session.start
        return session.start if "zone" in session.assumed else session.start.astimezone(self.zone)

    @property
    def kg(self) -> float:
        """The size of a kg in the unit of weight."""
        return 1 / POUND_KG if self.imperial else 1.0

    @property
    def weight_unit(self) -> str:
        return "lb" if self.imperial else "kg"

    @property
    def km(self) -> float:
        """The size of a km in the unit of distance."""
        return 1 / MILE_KM if self.imperial else 1.0

    @property
    def distance_unit(self) -> str:
        return self.channel("distance").unit

    @property
    def speed_unit(self) -> str:
        return self.channel("speed").unit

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
        """Write a speed with its unit, or as a pace if that is preferred."""
        if self.pace:
            return f"{self.minutes_per_unit(kmh)}\u00a0{self.pace_unit}"
        return f"{kmh * self.km:.1f}\u00a0{self.speed_unit}"


CHOSEN: ContextVar[Units] = ContextVar("units")
"""The reader's choice, for the length of a request. Cached results must not depend on it."""


def units() -> Units:
    return CHOSEN.get(Units())
