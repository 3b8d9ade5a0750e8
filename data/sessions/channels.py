"""The channels of a session, the units they are stored in and the units they are shown in."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Channel:
    """One measured quantity. A stored value times ``scale``, plus ``zero``, is in ``unit``."""

    label: str
    unit: str
    scale: float = 1.0
    zero: float = 0.0


CHANNELS: dict[str, Channel] = {
    "power": Channel("Power", "W"),
    "speed": Channel("Speed", "km/h", 3.6),  # stored in m/s
    "slope": Channel("Slope", "%"),
    "altitude": Channel("Altitude", "m"),
    "heart_rate": Channel("Heart rate", "bpm"),
    "cadence": Channel("Cadence", "rpm"),
    "temperature": Channel("Temperature", "°C"),
    "distance": Channel("Distance", "km", 0.001),  # stored in m
}
