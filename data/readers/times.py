"""Read a column of times: numbers, clock times or dates."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from data.readers.text_table import to_numbers

_DAY_S = 86_400
_EPOCH = pd.Timestamp(0, unit="s", tz="UTC")
_SMALLEST_EPOCH_S = 1e8
_SMALLEST_EPOCH_MS = 1e11
_NO_ZONE = "The times name no time zone and were taken as UTC."


@dataclass(frozen=True)
class Times:
    """Seconds, since 1970 if ``dated``; NaN where a cell could not be read."""

    seconds: np.ndarray
    dated: bool = False
    warning: str | None = None


def epoch_seconds(
    texts: pd.Series, form: str | None = "ISO8601", day_first: bool = False
) -> np.ndarray:
    """Seconds since 1970. A time without a zone is taken as UTC."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # pandas remarks on the format it inferred
        moments = pd.to_datetime(texts, format=form, dayfirst=day_first, utc=True, errors="coerce")
    return (moments - _EPOCH).dt.total_seconds().to_numpy(float)


def read_times(column: pd.Series, unit_s: float = 1.0) -> Times:
    """Read a time column in whichever form it has. Plain numbers count ``unit_s`` seconds each."""
    if pd.api.types.is_numeric_dtype(column):
        return _counted_times(to_numbers(column), unit_s)
    filled = column.dropna()
    sample = filled.iloc[:: max(len(filled) // 20, 1)].astype(str).str.strip()

    def mostly(pattern: str) -> bool:
        return bool(sample.str.fullmatch(pattern).mean() > 0.5)

    if mostly(r"\d+(:\d\d){1,2}([.,]\d+)?"):
        return _clock_times(column.astype(str).str.strip())
    if mostly(r"\d{4}[-/]\d\d[-/]\d\d[T ].*"):
        zoned = mostly(r".*:\d\d.*(Z|UTC|[+-]\d\d(:?\d\d)?)")
        seconds = epoch_seconds(column.str.strip().str.removesuffix("UTC").str.rstrip())
        return Times(seconds, True, None if zoned else _NO_ZONE)
    if mostly(r"\d\d?[-/.]\d\d?[-/.]\d{2,4},? +\d\d?:\d\d.*"):
        return _day_or_month_first(column.str.strip())
    return _counted_times(to_numbers(column), unit_s)


def _counted_times(numbers: np.ndarray, unit_s: float) -> Times:
    typical = np.nanmedian(numbers) if np.isfinite(numbers).any() else 0.0
    if typical > _SMALLEST_EPOCH_MS:
        return Times(numbers / 1000, dated=True)
    if typical > _SMALLEST_EPOCH_S and unit_s == 1:
        return Times(numbers, dated=True)
    return Times(numbers * unit_s)


def _clock_times(texts: pd.Series) -> Times:
    """``h:mm:ss`` or ``mm:ss``, carried over midnight."""
    parts = texts.str.extract(r"^(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)$")
    hours, minutes, seconds = (to_numbers(parts[index]) for index in range(3))
    total = np.nan_to_num(hours) * 3600 + minutes * 60 + seconds
    read = ~np.isnan(total)
    total[read] += _DAY_S * np.cumsum(np.diff(total[read], prepend=0) < -_DAY_S / 2)
    return Times(total)


def _day_or_month_first(texts: pd.Series) -> Times:
    """The reading that fits. If both fit, the ride is left undated rather than misdated."""
    readings = [epoch_seconds(texts, None, day_first) for day_first in (True, False)]

    def misfit(seconds: np.ndarray) -> tuple[int, float]:
        read = seconds[~np.isnan(seconds)]
        return -len(read), float(np.ptp(read)) if len(read) else 0.0

    best, other = sorted(readings, key=misfit)
    if misfit(best) == misfit(other) and not np.array_equal(best, other, equal_nan=True):
        return Times(
            best,
            warning=f"The date in “{texts.dropna().iloc[0]}” could be day-first or month-first, "
            "so the session is undated. Write dates as 2025-03-04 to date it.",
        )
    return Times(best, True, _NO_ZONE)
