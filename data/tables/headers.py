"""Split a header into words and match it, for rides, races, movement studies and step tests.

A vocabulary is a regular expression of lower-case words without accents, joined by ``|``. Those
that several kinds of table share are here, and each kind keeps only its own.
"""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TypeVar

from data.text import folded

Value = TypeVar("Value")

# The likeliest words come first.
PERSON = (
    r"subj(?!ective)\w*|particip(?!ation)\w*|athlet(?!ic)\w*|atleta|person|patient|volunteer|"
    r"individual|child|kid|runner|laufer|coureur|competitor|rider|cyclist|player|swimmer|rower|"
    r"skier|walker|user|proband\w*|sujet|sujeto|[psu]id|who"
)
IDENTIFIER = "id|idnum|name|nom|nombre"
TIME = "time|timestamp|zeit|zeitstempel|temps|horodatage|tiempo|tijd"

TIME_UNITS = {
    "ms": "ms|msec|millis|millisec|millisecs|millisecond|milliseconds|millisecondes|millisekunden",
    "s": "s|sec|secs|second|seconds|secondes|sek|sekunden|lsec",
    "min": "min|mins|minute|minutes|minuten",
    "h": "h|hrs|hours|heures|stunden",
}
METRES, FEET = "m|meter|meters|metre|metres", "ft|feet"
KILOMETRES, MILES = "km|kilometers|kilometres", "mi|mile|miles"
KMH, WATTS = "kph|kmh|kmph|kmhr", "w|watt|watts"
PERCENT = "%|percent|pct|perc|percentage|prozent"

_WORD = re.compile(r"[a-z]+|\d+(?:[.,]\d+)?|%|[^\W\d_a-z]+")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?(?:[eE][-+]\d+)?")
_FILLER = re.compile(rf"{IDENTIFIER}|no|number|code|[\d.,]+")


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """Split a header into words, numbers and percent signs, in lower case and without accents.

    ``HöheMax_2 (%)`` gives ``hohe``, ``max``, ``2`` and ``%``.
    """
    return tuple(_WORD.findall(folded(re.sub(r"(?<=[a-zà-ÿ])(?=[A-Z])", " ", header))))


def phrase(header: str) -> str:
    """Join a header's Latin words and its numbers with single spaces."""
    return " ".join(word for word in words(header) if word.isascii() and word != "%")


def says(header: str, *vocabularies: str) -> bool:
    """Tell whether any one word of a header is in any of the vocabularies."""
    return any(re.fullmatch(known, word) for known in vocabularies for word in words(header))


def named(headers: Iterable[str], pattern: str) -> list[str]:
    """Pick the headers whose whole ``phrase`` fits a pattern, whether or not capitals split it."""
    return [h for h in headers if any(re.fullmatch(pattern, phrase(t)) for t in (h, h.lower()))]


def rank(header: str, vocabulary: str) -> tuple[bool, int] | None:
    """Score how well a header fits a vocabulary of single words: lower is better, None is no fit.

    The score is whether the header has other words too, then the place of its earliest word in the
    vocabulary. Numbers and words such as ``id`` are not other words, and ``trialid`` is ``trial``.
    """
    known = f"(?:({vocabulary.replace('|', ')|(')}))(?:id)?"
    matches = {word: re.fullmatch(known, word) for word in words(header)}
    others = any(not match and not _FILLER.fullmatch(word) for word, match in matches.items())
    places = [match.lastindex or 0 for match in matches.values() if match]
    return (others, min(places)) if places else None


def best_named(headers: Iterable[str], vocabulary: str) -> str | None:
    """Pick the header of the best ``rank``, or None if none fits."""
    ranks = {header: found for header in headers if (found := rank(header, vocabulary))}
    return min(ranks, key=ranks.__getitem__, default=None)


def split_at_number(header: str, which: int) -> tuple[str, float, str] | None:
    """Split a header around its first (0) or last (-1) number, or give None if it has none."""
    if not (numbers := list(_NUMBER.finditer(header))):
        return None
    number = numbers[which]
    return header[: number.start()], float(number[0].replace(",", ".")), header[number.end() :]


def numbered_series(
    headers: Iterable[str], which: int, stem: Callable[[str, str], Value]
) -> dict[Value, dict[str, float]]:
    """Group the headers that differ only in their first (0) or last (-1) number, as Lap 1, Lap 2.

    ``stem`` makes a series' key from the text before and after the number. Each series gives the
    number of each of its headers.
    """
    series: dict[Value, dict[str, float]] = {}
    for header in headers:
        if parts := split_at_number(header, which):
            series.setdefault(stem(parts[0], parts[2]), {})[header] = parts[1]
    return series


def by_word(values: dict[str, Value]) -> dict[str, Value]:
    """Expand a table keyed by vocabularies of plain words into one keyed by each word."""
    return {word: value for known, value in values.items() for word in known.split("|") if word}
