"""The sports. One record says what files call a sport, and which thresholds and loads it has."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from data.sessions.session import CYCLING, RUNNING, UNKNOWN_SPORT
from data.tables.headers import says
from data.text import plain


@dataclass(frozen=True)
class Threshold:
    """An athlete's reference effort, with the values that it can take and the zones that it sets.

    ``zones`` has each zone's name and its start in percent of the threshold, lowest first.
    """

    label: str
    unit: str
    limits: tuple[float, float]
    zones: dict[str, float]


_COGGAN = ("Recovery", "Endurance", "Tempo", "Threshold", "VO₂ max", "Anaerobic", "Sprint")
FTP = Threshold(
    "FTP", "W", (20, 1000), dict(zip(_COGGAN, (0, 55, 75, 90, 105, 120, 150), strict=True))
)


@dataclass(frozen=True)
class Sport:
    """One sport. Only its ``label`` must be given.

    A file's name for it holds one of the ``fragments``, or is one of the ``names`` as a whole. A
    header that holds one of ``columns`` occurs in no other sport. All three are words joined by
    ``|``, in lower case and with no spaces or punctuation.

    Sessions whose ``threshold`` is ``FTP`` have its zones, and enter the power models. Those with
    a ``load`` count towards fitness; ``power`` finds it from normalised power and the FTP. A
    ``paced`` sport has its speed given as a pace, for readers who prefer that.
    """

    label: str
    fragments: str = ""
    names: str = ""
    columns: str = ""
    threshold: Threshold | None = None
    load: Literal["power"] | None = None
    paced: bool = False
    in_menu: bool = True


# The first match wins: the power of an e-bike's rider does not explain its speed, and "Skilanglauf"
# is no "Lauf". Words are English, German, French, Spanish, Italian, Dutch and Portuguese. Numbers
# are from Strava's older GPX files.
SPORTS: dict[str, Sport] = {
    "e_biking": Sport("E-biking", "ebik|emountainbik|emtb|electri|eletri|elektr|elettri", "18"),
    "motorcycling": Sport("Motorcycling", "motor", in_menu=False),
    "transition": Sport("Transition", "transition", in_menu=False),
    "skiing": Sport("Skiing", "ski|esqui|langlauf|scialpin|scinordic|scidifondo", in_menu=False),
    "skating": Sport("Skating", "skat|schlittschuh|eislauf|patin", in_menu=False),
    "swimming": Sport(
        "Swimming", "swim|schwimm|natation|natacion|natacao|nuot|zwem", "16", "swolf"
    ),
    CYCLING: Sport(
        "Cycling",
        "cycl|bik|ride|spinning|gravel|mtb|radfahr|radsport|rennrad|velo|vtt|bici|cicl|fiets|pedal",
        names="spin|rad|1|17",
        threshold=FTP,
        load="power",
    ),
    RUNNING: Sport(
        "Running",
        "run|treadmill|jog|lauf|courseapied|coursevirtuelle|trail|carrera|corsa|corrida|hardlo",
        names="course|9",
        columns="stryd|formpower|groundtime|groundcontact|stancetime|verticaloscillation|runcad|"
        "cadencespm|runningpower|rcad",
        paced=True,
    ),
    "walking": Sport(
        "Walking", "walk|spazier|gehen|marche|caminata|caminhada|camminata|wandel", "10"
    ),
    "hiking": Sport("Hiking", "hik|wander|randonnee|senderismo|escursion", "4", in_menu=False),
    "rowing": Sport("Rowing", "rowing|virtualrow|ruder|aviron", "row", "strokerate", in_menu=False),
}

_SAYS_NOTHING = {"", "other", "generic", "all", "unknown", "uncategorized", "none", "activity"}


def sport_of(name: str) -> Sport:
    """Look up a stored sport. One without a record, such as ``yoga``, has only a label."""
    return SPORTS.get(name) or Sport(name.replace("_", " ").capitalize())


def may_use_ftp(name: str) -> bool:
    """Tell whether a sport's threshold is FTP, or may be because the sport is unknown."""
    return name == UNKNOWN_SPORT or sport_of(name).threshold is FTP


@lru_cache(maxsize=256)
def known_sport(label: str | None) -> str | None:
    """Find the key in ``SPORTS`` for a label such as ``VirtualRide`` or ``Radfahrt``, or None."""
    letters = plain((label or "")[:80])
    if "ebik" in letters and not says((label or "").lower(), r"e\w*"):
        return CYCLING  # such as "commute bike"
    whole = [key for key, sport in SPORTS.items() if letters and letters in sport.names.split("|")]
    partly = [key for key, s in SPORTS.items() if s.fragments and re.search(s.fragments, letters)]
    return next(iter(whole + partly), None)


def sport_name(label: str | None) -> str:
    """Name the sport to store for a label. One that is not known, such as ``yoga``, is kept."""
    if sport := known_sport(label):
        return sport
    letters = plain((label or "")[:80])
    if letters in _SAYS_NOTHING or letters.isdecimal():
        return UNKNOWN_SPORT
    return (label or "").strip().lower()[:40]


def sport_of_column(header: str) -> str | None:
    """Find the sport that alone has a column with this header, or None."""
    letters = plain(header[:80])
    return next((k for k, s in SPORTS.items() if s.columns and re.search(s.columns, letters)), None)
