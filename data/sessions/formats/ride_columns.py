"""Tell from a header which channel a column holds, and in which unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from data.measures import FOOT_M, MILE_M
from data.sessions.session import RUNNING
from data.tables.durations import SECONDS_BY_WORD
from data.tables.headers import words
from data.text import plain

_NAMES = {
    "time": "time timestamp datetime date secs sec seconds minutes mins elapsed elapsedtime "
    "timeoffset timertime duration t epoch unixtime zeit zeitstempel uhrzeit datum dauer sekunden "
    "minuten temps heure horodatage duree secondes tiempo tijd",
    "power": "power watts watt pwr instpwr powerwatts leistung puissance potencia potenza vermogen",
    "speed": "speed kph kmh mph velocity velocitysmooth instspeed spd geschwindigkeit vitesse "
    "velocidad velocita snelheid",
    "pace": "pace allure",
    "slope": "slope grade gradient gradesmooth hillslope steigung pente",
    "altitude": "altitude alt elevation elev ele hohe hoehe altitud hoogte",
    "heart_rate": "heartrate hr hrate bpm pulse puls herzfrequenz hf fc frequencecardiaque "
    "frecuenciacardiaca hartslag pouls",
    "cadence": "cadence cad rpm trittfrequenz kadenz cadencia cadenza cadans",
    "temperature": "temperature temperatures temp temperatur temperatura",
    "distance": "distance distances dist km miles strecke distanz entfernung distancia afstand",
    "latitude": "latitude lat positionlat latitudedegrees breitengrad",
    "longitude": "longitude lon lng long positionlong longitudedegrees langengrad",
}
_CHANNEL_BY_NAME = {name: channel for channel, names in _NAMES.items() for name in names.split()}
# Whose reading it is, as in "Stryd Speed", "enhanced_speed" or "record.power".
_SOURCES = {"record", "enhanced", "watch", "stryd", "gps", "bike", "run", "running", "current"}
_SOURCES |= {"pwr", "hr", "cad", "spd"}
_SPORT_BY_FRAGMENT = {
    **dict.fromkeys(("stryd", "formpower", "groundtime", "groundcontact", "stancetime"), RUNNING),
    **dict.fromkeys(("verticaloscillation", "runcad", "cadencespm", "runningpower"), RUNNING),
    "rcad": RUNNING,
    "strokerate": "rowing",
    "swolf": "swimming",
}


def _spellings(factors: dict[str, float]) -> dict[str, float]:
    return {unit: factor for units, factor in factors.items() for unit in units.split()}


_METRES = "m meter meters metre metres"
_DEGREES = _spellings({"deg degree degrees": 1, "semicircles": 180 / 2**31})
# A value in a unit, times its factor, is in the stored unit. Fahrenheit also has an offset.
_FACTORS = {
    "time": SECONDS_BY_WORD | _spellings({"utc local hhmmss hmmss mmss": 1}),
    "power": _spellings({"w watt watts wkg wattskg wperkg perkg": 1}),
    "speed": _spellings({"ms mps msec": 1, "kph kmh kmph kmhr": 1 / 3.6, "mph mih": MILE_M / 3600}),
    "pace": _spellings({"minkm": 1000, "minmi minmile": MILE_M}),
    "slope": _spellings({"pct percent": 1}),
    "altitude": _spellings({_METRES: 1, "ft feet": FOOT_M}),
    "heart_rate": _spellings({"bpm 1min min smin battmin ppm": 1}),
    "cadence": _spellings({"rpm spm 1min umin trmin": 1}),
    "temperature": _spellings({"c degc oc celsius": 1, "f degf of fahrenheit": 5 / 9}),
    "distance": _spellings(
        {_METRES: 1, "km kilometers kilometres": 1000, "mi mile miles": MILE_M, "ft feet": FOOT_M}
    ),
    "latitude": _DEGREES,
    "longitude": _DEGREES,
}
_USUAL_UNITS = {"velocitysmooth": "ms", "enhancedspeed": "ms"}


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


@lru_cache(maxsize=1024)
def recognise(header: str) -> Column | None:
    """Understand ``watts``, ``Speed (km/h)``, ``speed_kph`` or ``Grade, %``; None for the rest."""
    if len(header) > 80 or not header.lstrip("# ")[:1].isalpha():
        return None
    name, *bracketed = re.split(r"[(\[]", header)
    said = [word for word in words(name) if word != "%"]
    unit = plain(bracketed[0]) if bracketed else _USUAL_UNITS.get("".join(said), "")
    unit = "" if unit.isdecimal() else unit  # a repeated header is numbered
    return _column(said, unit) or (_column(said[1:], unit) if said[0] in _SOURCES else None)


def sport_of_column(header: str) -> str | None:
    """The sport that alone has such a column."""
    letters = plain(header[:80])
    return next((sport for part, sport in _SPORT_BY_FRAGMENT.items() if part in letters), None)


def _column(said: list[str], unit: str) -> Column | None:
    for length in range(len(said), 0, -1):
        stem, suffix = "".join(said[:length]), "".join(said[length:])
        channel = _CHANNEL_BY_NAME.get(stem)
        if channel is None:
            continue
        factors = _FACTORS[channel]
        if suffix and suffix not in factors:
            return None  # another quantity, such as "Power Zone"
        unit = unit or suffix or (stem if stem in factors else "")
        per_kg = channel == "power" and unit.endswith("kg")
        return Column("power_per_kg" if per_kg else channel, unit, factors.get(unit))
    return None
