"""The header words of step tests, and the stages and units that headers name."""

import re
from collections.abc import Iterable

from data.sessions.channels import CHANNELS
from data.tables import headers as shared
from data.tables.headers import numbered_series, says, split_at_number

# Patterns for whole words, in English and the commoner European languages.
TEST = r"test|testid|trial|session|assessment"
OCCASION = r"date|datum|fecha|day|week|month|timepoint|point|occasion|visit|phase|period|when"
RATING = (
    r"rpe\w*|borg\w*|cr|omni|ratings?|exertion|perceived|anstrengung|legs?|beine|breath\w*|"
    r"atmung|dyspn\w*"
)
VAGUE_RATING = r"effort|feel\w*|score|value|response|y"
WATTS = rf"{shared.WATTS}|{CHANNELS['power'].headers}|[wp]max|[wp]peak|ppo|map"
SPEED = f"{CHANNELS['speed'].headers}|{shared.KMH}|km|vmax|vpeak|mas"
RELATIVE = rf"{shared.PERCENT}|pct\w*|percent\w*|frac\w*|rel|relative|proportion|share"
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


def names_person(header: str) -> bool:
    """Tell whether a header names who was tested, as ``rower`` does and ``rower_watts`` not."""
    is_load = says(header, WATTS, SPEED, RELATIVE, MAXIMUM, "load|workload")
    return says(header, shared.PERSON, shared.IDENTIFIER) and not is_load


def numbered(header: str) -> tuple[str, float] | None:
    """Split a header into its stem and its last number: ``legs_150W`` gives ("legs W", 150)."""
    parts = split_at_number(header, -1)
    return parts and (_stem(parts[0], parts[2]), parts[1])


def stage_series(headers: Iterable[str]) -> dict[str, list[str]]:
    """Group by their stem the headers of which three or more differ only in their last number."""
    series = numbered_series(headers, -1, _stem)
    return {stem: list(members) for stem, members in series.items() if len(members) >= 3}


def _stem(before: str, after: str) -> str:
    return re.sub(r"[\s_.@()\[\]-]+", " ", f"{before} {after}").strip()


def rating_name(stem: str) -> str:
    """Name a rating after the stem of its series of columns, without the unit."""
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
