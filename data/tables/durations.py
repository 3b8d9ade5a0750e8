"""Durations and times of day, however a timing company spells them."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa

from data.measures import DAY_S
from data.tables.cells.numerals import to_numbers

UNIT_SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "ms": 0.001, "day": float(DAY_S)}

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_COLONS = re.compile(
    rf"(?:(\d+) ?(?:d|days?|j)?[, .:] ?(?=\d+:\d+:))?(?:(\d+):)?(\d+):{_NUMBER} ?([ap]m)?"
)
_LETTERS = re.compile(
    rf"(?:(\d+) ?[dj] ?)?(?:{_NUMBER} ?h ?)?(?:{_NUMBER} ?(?:min|mn|m|'|′) ?)?"
    rf"(?:{_NUMBER} ?(sec|s|\"|''|″)?)?"
)
_DATED = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[t, ]+(\d\d?:\d\d.*?) ?(z|utc|[+-]\d\d:?\d\d)?")
_HEADER_UNITS = {
    "ms": r"ms|millis\w*",
    "s": r"s|secs?|seconds?|secondes|sekunden",
    "min": r"mins?|minutes?|minuten",
    "h": r"h|hrs|hours|heures|stunden",
}


def read_durations(texts: np.ndarray) -> np.ndarray:
    """Seconds, or a plain number as it stands; NaN for anything else. Keeps the array's shape.

    Two parts are minutes and seconds. Of a date with a time, the time of day is taken.
    """
    codes, spellings = pd.factorize(texts.ravel())
    values = to_numbers(pa.array(spellings, pa.large_string()))
    for position in np.flatnonzero(~np.isfinite(values)):
        values[position] = _spelled(spellings[position].lower())
    return values[codes].reshape(texts.shape)


def time_of_day(text: str) -> float:
    """Seconds since midnight, where two parts are hours and minutes. NaN if it is no time."""
    text = re.sub(r"^(\d\d?)[:h](\d\d)(?![:\d])", r"\1:\2:00", text.strip().lower())
    return _spelled(text) if ":" in text else np.nan


def unit_in_header(header: str) -> str | None:
    words = re.findall(r"[a-z]+", header.lower())
    found = (u for u, spelt in _HEADER_UNITS.items() if any(re.fullmatch(spelt, w) for w in words))
    return next(found, None)


def clock_text(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02d}:{second:02d}"


def _spelled(text: str) -> float:
    if dated := _DATED.fullmatch(text):
        return time_of_day(dated[1])
    if match := _COLONS.fullmatch(text):
        days, hours, minutes, seconds = map(_number, match.groups()[:4])
        if seconds >= 60 or (match[2] and minutes >= 60):
            return np.nan
        if match[5]:
            if not match[2]:
                hours, minutes, seconds = minutes, seconds, 0
            hours = hours % 12 + 12 * (match[5] == "pm")
    elif text and (match := _LETTERS.fullmatch(text)):
        days, hours, minutes, seconds = map(_number, match.groups()[:4])
        if match[2] and not match[3] and not match[5]:  # 1h05
            minutes, seconds = seconds, 0
    else:
        return np.nan
    return days * DAY_S + hours * 3600 + minutes * 60 + seconds


def _number(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0
