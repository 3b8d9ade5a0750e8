"""Tell from a CSV header which channel a column holds, and in which unit."""

import re
import unicodedata
from dataclasses import dataclass

_MILE_M = 1609.344

_NAMES = {
    "time": "time timestamp datetime date secs sec seconds minutes elapsed elapsedtime zeit temps",
    "power": "power watts watt pwr leistung puissance",
    "speed": "speed kph kmh mph velocity velocitysmooth enhancedspeed geschwindigkeit vitesse",
    "slope": "slope grade gradient gradesmooth hillslope steigung pente",
    "altitude": "altitude alt elevation ele enhancedaltitude hohe",
    "heart_rate": "heartrate hr hrate bpm pulse puls herzfrequenz fc frequencecardiaque",
    "cadence": "cadence cad rpm trittfrequenz",
    "temperature": "temperature temp temperatur",
    "distance": "distance dist km miles strecke distanz",
    "latitude": "latitude lat",
    "longitude": "longitude lon lng",
}
_CHANNEL_BY_NAME = {name: channel for channel, names in _NAMES.items() for name in names.split()}


def _spellings(factors: dict[str, float]) -> dict[str, float]:
    return {unit: factor for units, factor in factors.items() for unit in units.split()}


# A value in a unit, times its factor, is in the stored unit. Fahrenheit also has an offset.
_FACTORS = {
    "time": _spellings({"s sec secs seconds lsec utc": 1, "min minutes": 60, "ms": 0.001}),
    "power": _spellings({"w watt watts": 1}),
    "speed": _spellings({"ms mps": 1, "kph kmh": 1 / 3.6, "mph": _MILE_M / 3600}),
    "slope": _spellings({"pct percent": 1}),
    "altitude": _spellings({"m meter meters metres": 1, "ft feet": 0.3048}),
    "heart_rate": _spellings({"bpm 1min": 1}),
    "cadence": _spellings({"rpm spm 1min umin trmin": 1}),
    "temperature": _spellings({"c degc celsius": 1, "f degf fahrenheit": 5 / 9}),
    "distance": _spellings({"m meter meters metres": 1, "km": 1000, "mi miles": _MILE_M}),
    "latitude": _spellings({"deg degrees": 1}),
    "longitude": _spellings({"deg degrees": 1}),
}


@dataclass(frozen=True)
class Column:
    """``unit`` is empty if the header names none; ``factor`` is None unless the unit is known."""

    channel: str
    unit: str
    factor: float | None

    @property
    def zero(self) -> float:
        """The value that is 0 in the stored unit."""
        return 32.0 if self.channel == "temperature" and self.factor not in (None, 1) else 0.0


def recognise(header: str) -> Column | None:
    """Understand ``watts``, ``Speed (km/h)``, ``speed_kph`` or ``Grade, %``; None for the rest."""
    name, bracketed = re.match(r"([^(\[]*)(.*)", header, re.DOTALL).groups()  # type: ignore[union-attr]
    words, unit = _words(name), "".join(_words(bracketed))
    for length in range(len(words), 0, -1):
        stem, suffix = "".join(words[:length]), "".join(words[length:])
        channel = _CHANNEL_BY_NAME.get(stem)
        if channel is None:
            continue
        factors = _FACTORS[channel]
        if suffix and suffix not in factors:
            return None  # another quantity, such as "Power Zone"
        unit = unit or suffix or (stem if stem in factors else "")
        return Column(channel, unit, factors.get(unit))
    return None


def _words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.findall(r"[a-z0-9]+", plain.lower())
