"""Respell dates, however people write them, as 2025-03-04 or 2025-03-04 09:30:00."""

import re
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from data.text import plain

# How each month begins in English, German, French, Spanish, Italian, Dutch and Portuguese.
_MONTHS = (
    "jan|ene|gen", "feb|fev", "mar|mrz|maa|mrt", "apr|avr|abr", "may|mai|mag|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic",
)  # fmt: skip
_PART = r"(\d{1,4}|[^\W\d_]{3,10})"
_DAY = re.compile(rf"{_PART}(?:\.? |[-/.]){_PART}(?:[.,]? |[-/.])(\d{{1,4}})")
_CLOCK = re.compile(
    r"(?:T|,? +)(\d\d?):(\d\d)(:\d\d(?:[.,]\d+)?)? ?([AaPp])?\.?[Mm]?\.? ?"
    r"(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?"
)
_ISO = r"^(\d{4}-\d\d-\d\d([T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?)?)?$"
_LONGEST_EVENT_DAYS = 10
_SAMPLE = 9

_Readings = tuple[date | None, date | None]  # day first, and month first


def respell_dates(cells: pa.Array) -> tuple[pa.Array, bool]:
    """Respell a column's dates, and tell whether day and month could be either way round.

    If they could, the column is given back as it was.
    """
    filled = cells.filter(pc.not_equal(cells, ""))
    sample = filled[:: max(len(filled) // _SAMPLE, 1)].to_pylist()
    if 2 * sum(_split(text) is not None for text in sample) <= len(sample):
        return cells, False
    if pc.all(pc.match_substring_regex(filled, _ISO)).as_py():
        return cells, False
    spelled = _spellings(filled)
    if len(spelled) > 1:
        return cells, True
    return _replace(cells, spelled[0]), False


def either_reading(cells: pa.Array) -> pa.Array:
    """Respell ambiguous dates day first, for a caller that needs only the time between them."""
    return _replace(cells, _spellings(cells)[0])


def _replace(cells: pa.Array, spelled: dict[str, str]) -> pa.Array:
    found = pc.index_in(cells, pa.array(spelled, cells.type))
    return pc.coalesce(pa.array(spelled.values(), cells.type).take(found), cells)


def _spellings(cells: pa.Array) -> list[dict[str, str]]:
    """Each cell's new text, under each reading that the column allows."""
    parts = {text: split for text in cells.unique().to_pylist() if (split := _split(text))}
    days = {day: _readings(day) for day in {day for day, _ in parts.values()}}
    orders = [{day: read[order] for day, read in days.items() if read[order]} for order in (0, 1)]
    most = max(map(len, orders))
    orders = [order for order in orders if len(order) == most]
    if orders[0] == orders[-1]:
        orders = orders[:1]
    elif any(clock for _, clock in parts.values()):
        # Times that pass midnight move on by a day, and not by a month.
        ordinals = [[day.toordinal() for day in order.values() if day] for order in orders]
        brief = [max(found) - min(found) <= _LONGEST_EVENT_DAYS for found in ordinals]
        orders = [orders[brief.index(True)]] if sum(brief) == 1 else orders
    return [
        {text: f"{order[day]}{clock}" for text, (day, clock) in parts.items() if day in order}
        for order in orders
    ]


def _split(text: str) -> tuple[str, str] | None:
    """Split a cell into its date as written and its time of day respelled, or give None."""
    day = _DAY.match(text) if len(text) < 60 else None
    if day is None:
        return None
    if day.end() == len(text):
        # Without a time, 1.02.24 may be a duration, and 1 234 567 a number.
        could_be_other = re.fullmatch(r"\d\d?[.-]\d\d?[.-]\d\d?|[\d ]+", text)
        return None if could_be_other or not any(_readings(text)) else (text, "")
    clock = _CLOCK.fullmatch(text, day.end())
    if clock is None:
        return None
    hour, minute, second, half, zone = clock.groups()
    hours = int(hour) % 12 + 12 * (half in "Pp") if half else int(hour)
    zone = "Z" if zone in ("UTC", "GMT") else zone or ""
    return day[0], f" {hours:02d}:{minute}{(second or ':00').replace(',', '.')}{zone}"


def _readings(text: str) -> _Readings:
    first, second, last = _DAY.fullmatch(text).groups()  # type: ignore[union-attr]
    if len(first) == 4 and first.isdecimal():
        return (_date(first, second, last),) * 2
    if not first.isdecimal():
        return (_date(last, first, second),) * 2
    if not second.isdecimal() or "." in text:  # nobody writes the month first with points
        return (_date(last, second, first),) * 2
    return _date(last, second, first), _date(last, first, second)


def _date(year: str, month: str, day: str) -> date | None:
    named = (n for n, starts in enumerate(_MONTHS, 1) if re.match(starts, plain(month)))
    try:
        whole_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
        found = date(whole_year, int(month) if month.isdecimal() else next(named, 0), int(day))
    except ValueError:
        return None
    return found if len(year) in (2, 4) and 1900 <= whole_year < 2200 else None
