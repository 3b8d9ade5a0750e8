"""One name for each sport, whatever a format or a language calls it."""

from functools import lru_cache

from data.sessions.session import CYCLING, RUNNING, UNKNOWN_SPORT
from data.tables.headers import says
from data.text import plain

# First match wins: the power of an e-bike's rider does not explain its speed, and "Skilanglauf" is
# no "Lauf". Fragments are English, German, French, Spanish, Italian, Dutch and Portuguese.
_FRAGMENTS = {
    "e_biking": "ebik emountainbik emtb electri eletri elektr elettri",
    "motorcycling": "motor",
    "transition": "transition",
    "skiing": "ski esqui langlauf scialpin scinordic scidifondo",
    "skating": "skat schlittschuh eislauf patin",
    "swimming": "swim schwimm natation natacion natacao nuot zwem",
    CYCLING: "cycl bik ride spinning gravel mtb radfahr radsport rennrad velo vtt bici cicl fiets "
    "pedal",
    RUNNING: "run treadmill jog lauf courseapied coursevirtuelle trail carrera corsa corrida "
    "hardlo",
    "walking": "walk spazier gehen marche caminata caminhada camminata wandel",
    "hiking": "hik wander randonnee senderismo escursion",
    "rowing": "rowing virtualrow ruder aviron",
}
# Strava's older GPX files give the sport as a number.
_STRAVA_CODES = {
    "1": CYCLING,
    "4": "hiking",
    "9": RUNNING,
    "10": "walking",
    "16": "swimming",
    "17": CYCLING,
    "18": "e_biking",
}
_WHOLE_WORDS = {"course": RUNNING, "spin": CYCLING, "rad": CYCLING, "row": "rowing"}
_SAYS_NOTHING = {"", "other", "generic", "all", "unknown", "uncategorized", "none", "activity"}


@lru_cache(maxsize=256)
def known_sport(label: str | None) -> str | None:
    """The sport for a label such as ``Biking``, ``VirtualRide`` or ``Radfahrt``, if it is known."""
    letters = plain((label or "")[:80])
    if letters in _WHOLE_WORDS or letters in _STRAVA_CODES:
        return (_WHOLE_WORDS | _STRAVA_CODES)[letters]
    if "ebik" in letters and not says((label or "").lower(), r"e\w*"):
        return CYCLING  # such as "commute bike"
    for sport, fragments in _FRAGMENTS.items():
        if any(fragment in letters for fragment in fragments.split()):
            return sport
    return None


def sport_name(label: str | None) -> str:
    """As ``known_sport``, but a label that is not known, such as ``yoga``, stands for itself."""
    if sport := known_sport(label):
        return sport
    letters = plain((label or "")[:80])
    if letters in _SAYS_NOTHING or letters.isdecimal():
        return UNKNOWN_SPORT
    return (label or "").strip().lower()[:40]
