"""What the headers of a table of step tests say about their columns."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

# Patterns for whole words, in English and the commoner European languages.
ATHLETE = (
    r"athlet\w*|atleta|subj\w*|sujet|sujeto|particip\w*|proband\w*|name|nom|nombre|rider|runner|"
    r"cyclist|player|person|patient|child|kid|who|id|idnum|[psu]id"
)
TEST = r"test|testid|trial|session|assessment"
OCCASION = r"date|datum|fecha|day|week|month|timepoint|point|occasion|visit|phase|period|when"
RATING = (
    r"rpe\w*|borg\w*|cr|omni|ratings?|exertion|perceived|anstrengung|legs?|beine|breath\w*|"
    r"atmung|dyspn\w*"
)
VAGUE_RATING = r"effort|feel\w*|score|value|response|y"
WATTS = r"w|watts?|power|leistung|puissance|potencia|[wp]max|[wp]peak|ppo|map"
SPEED = r"speed|velocity|geschwindigkeit|vitesse|velocidad|kmh|kph|km|mph|vmax|vpeak|mas"
RELATIVE = r"%|pct\w*|perc|percent\w*|prozent|frac\w*|rel|relative|proportion|share"
LOAD = r"work\w*|load|intensity|belastung|charge|carga|resistance|x"
STAGE = r"stage|step|stufe|palier|level"
NOT_A_LOAD = r"age|alter|years?|months?|weeks?|days?"
MAXIMUM = r"[wpv]?max\w*|[wpv]?peak|ppo|map|mas"
OTHER_MEASURE = (
    r"hr\w*|hf\w*|heart|bpm|puls\w*|la|bla|la[ck]t\w*|vo|ve|rer|cadence|rpm|weight|mass|height|bmi"
)
SITE = r"legs?|breath\w*|dyspn\w*|overall|chest|arms?"

BLANKS = frozenset(("", "-", "–", ".", "?", "na", "n/a", "#n/a", "nan", "null", "none"))
SUMMARIES = frozenset(("total", "sum", "mean", "average", "median", "sd", "mittelwert", "summe"))

_LAST_NUMBER = re.compile(r"(.*?)(\d+(?:[.,]\d+)?)(\D*)", re.DOTALL)


def says(header: str, *patterns: str) -> bool:
    """Whether any word of the header, in ``snake_case`` or ``camelCase`` too, fits a pattern."""
    plain = unicodedata.normalize("NFKD", header).encode("ascii", "ignore").decode()
    words = re.findall(r"[a-z]+|%", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower())
    return any(re.fullmatch(pattern, word) for pattern in patterns for word in words)


def numbered(header: str) -> tuple[str, float] | None:
    """``legs_150W`` as ("legs W", 150): the header without its last number, and that number."""
    match = _LAST_NUMBER.fullmatch(header)
    if match is None:
        return None
    stem = re.sub(r"[\s_.@()\[\]-]+", " ", f"{match[1]} {match[3]}").strip()
    return stem, float(match[2].replace(",", "."))


def families(headers: Iterable[str]) -> dict[str, list[str]]:
    """Three or more headers that differ only in a number, by what they share."""
    found = defaultdict(list)
    for header in headers:
        if parts := numbered(header):
            found[parts[0]].append(header)
    return {stem: members for stem, members in found.items() if len(members) >= 3}


def rating_name(stem: str) -> str:
    """A family's name without its unit."""
    words = [word for word in stem.split() if not says(word, WATTS, SPEED, RELATIVE, STAGE, "x|at")]
    return " ".join(words) or "rating"


def named_unit(header: str) -> str | None:
    squeezed = re.sub(r"[^a-z/]", "", header.lower())
    if says(header, RELATIVE):
        return "percent"
    if says(header, WATTS, "wkg"):
        return "w/kg" if "kg" in squeezed else "watts"
    if says(header, "mph"):
        return "mph"
    if says(header, "ms|mps") or "m/s" in squeezed:
        return "m/s"
    if says(header, SPEED):
        return "km/h"
    return "none" if says(header, NOT_A_LOAD) else None
