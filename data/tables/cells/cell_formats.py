"""Write a workbook's stored numbers as their cell formats show them.

A spreadsheet keeps dates, times and bib 007 as plain numbers. The format says which it is.
"""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

_DAY_MS = 86_400_000
_FIRST_REAL_DATE = 367  # lower numbers fall in 1900, and are durations shown as dates
# The formats that a workbook names by number alone. Only their kind matters here.
_BUILT_IN = {
    **dict.fromkeys([*range(14, 18), *range(27, 32), 36, *range(50, 59)], "d"),
    **dict.fromkeys([*range(18, 22), *range(32, 36), 45, 47], "h"),
    22: "d h",
    46: "[h]",
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm')


def cell_writer(number: int, code: str | None, from_1904: bool) -> Callable[[str], str]:
    """Make the function that writes a stored number in one format.

    It gives 2025-03-04, 2025-03-04 09:30:00, 26:05:12, 007 or the number itself.
    """
    code = (code or _BUILT_IN.get(number, ""))[:255].lower().partition(";")[0]
    if re.fullmatch("0{2,20}", code):
        digits = len(code)
        return lambda value: _plain(value).zfill(digits)
    code = _LITERALS.sub("", code)
    if "[" in code:
        return _duration
    timed = bool(re.search("[hs]", code))
    if timed or re.search("[ymd]", code):
        epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        return partial(_moment, epoch, timed)
    return _plain


def _plain(value: str) -> str:
    """Write a number to the 15 digits that a spreadsheet shows, so that 0.1 + 0.2 is 0.3."""
    return value if value.isdecimal() else f"{float(value):.15g}"


def _duration(value: str) -> str:
    total_ms = round(float(value) * _DAY_MS)
    minutes, ms = divmod(abs(total_ms), 60_000)
    seconds = f"{ms / 1000:06.3f}".rstrip("0").rstrip(".")
    return f"{'-' * (total_ms < 0)}{minutes // 60}:{minutes % 60:02d}:{seconds}"


def _moment(epoch: datetime, timed: bool, value: str) -> str:
    days = float(value)
    if days < _FIRST_REAL_DATE:
        return _duration(value) if timed or days % 1 else _plain(value)
    try:
        moment = epoch + timedelta(milliseconds=round(days * _DAY_MS))
    except OverflowError:
        return _plain(value)
    if not timed and not days % 1:
        return moment.date().isoformat()
    return moment.isoformat(" ", "milliseconds" if moment.microsecond else "seconds")
