"""What the headers of a race table say about their columns."""

import re
import unicodedata
from collections import defaultdict

from data.measures import MILE_KM

MARATHON_KM = 42.195

RUNNER = (
    r"(runner|athlete|participant|competitor|rider|coureur|laufer|team)( id| name)?|(full )?name"
    r"|nom|bib( number| no)?|dossard|startn\w*|chip( id)?|tag|transponder|id|number|no|nr|subject"
)
LAP = r"(lap|loop|round|yard|tour|runde|vuelta|split|checkpoint)( ?(no|nr|number|num|index|id))?"
HOUR = r"hours?|hr|h|heure|stunde"
COUNT = r"(n |num |cum |total )?(laps?|tours|runden|loops)( count| done| completed)?|count"
DISTANCE = r"(cum |total |split )?(distance|dist|km|miles?)( km| m| mi| miles)?"
LAP_TIME = r".*((lap|loop|tour|runden?)( ?time| ?zeit| s\b| ?sec| ?min)|temps.*tour|duration).*"
PASSAGE = r".*(elapsed|cum|total|race time|clock|time of day|tod|passage|stamp|gesamt|uhrzeit).*"
TIME = r".*(time|zeit|temps|split|sec|min).*"
NOT_A_TIME = r".*\b(rest|pause|pace|speed|kmh|rank|pos\w*|place|km|dist\w*|age|laps|heart|gap)\b.*"
FINISH = r"(official|finish|final|net|chip|gun|result|total)( time)?|time|ziel|arrivee"
AGE = r"age|alter|edad"
SEX = r"sex|gender|sexe|geschlecht|sexo|m f"


def plain(header: str) -> str:
    """Lower case, without accents, and with single spaces for punctuation."""
    letters = unicodedata.normalize("NFKD", header).encode("ascii", "ignore").decode().lower()
    return " ".join(re.findall(r"[a-z]+|\d+(?:[.,]\d+)?", letters))


def named(headers: list[str], pattern: str) -> list[str]:
    return [header for header in headers if re.fullmatch(pattern, plain(header))]


def distance_km(header: str) -> float | None:
    """The distance in a header such as ``10k``, ``s_at_21.0975km``, ``mile 5`` or ``half``."""
    text = plain(header).replace(",", ".")
    if re.search(r"\b(half|halb\w*|semi)\b", text):
        return MARATHON_KM / 2
    for unit, km in (("km?", 1.0), ("mi|miles?", MILE_KM), ("m", 0.001)):
        match = re.search(rf"([\d.]+) (?:{unit})\b", text) or re.match(
            rf"(?:{unit}) ([\d.]+)", text
        )
        if match and float(match[1]) * km >= 0.025:
            return float(match[1]) * km
    return MARATHON_KM if text == "marathon" else None


def distance_unit_km(header: str) -> float:
    words = plain(header).split()
    return MILE_KM if {"mi", "mile", "miles"} & set(words) else 0.001 if "m" in words else 1.0


def number_in(header: str) -> float | None:
    match = re.search(r"\d+(?:[.,]\d+)?", header)
    return float(match[0].replace(",", ".")) if match else None


def numbered_series(headers: list[str]) -> list[str]:
    """The longest run of headers that differ only in a number, such as Lap 1, Lap 2 and so on."""
    series = defaultdict(list)
    for header in headers:
        if number_in(header) is not None and not re.fullmatch(r"column \d+", header):
            series[re.sub(r"[\d.,]+", "#", plain(header), count=1)].append(header)
    ranked = sorted(
        series, key=lambda form: (bool(re.fullmatch(NOT_A_TIME, form)), -len(series[form]))
    )
    return sorted(series[ranked[0]], key=lambda header: number_in(header) or 0) if ranked else []


def counts_hours(header: str) -> bool:
    return bool(re.search(rf"\b({HOUR}) \d|^\d+ ({HOUR})$", plain(header)))
