"""Guess the shape of a race table, and which column is which."""

import numpy as np
import pandas as pd

from data.tables.durations import read_durations
from data.tables.headers import named
from data.tables.kinds import Layout
from data.tables.race import headers
from data.tables.race.covariates import find_column
from data.tables.sheet import Sheet

_SAMPLE_ROWS = 20_000


def guess_columns(sheet: Sheet, given: Layout) -> Layout:
    sample = Sheet(sheet.cells.iloc[:_SAMPLE_ROWS])
    layout = dict(given)
    series = _series(sample)
    layout.setdefault("runner", _runner(sample, [h for h in sheet.headers if h not in series]))
    layout.setdefault("shape", _shape(sample, series, layout))
    if layout["shape"].startswith("wide"):
        layout.setdefault("columns", series)
        if 39 <= max((headers.distance_km(h) or 0 for h in layout["columns"]), default=0) <= 42:
            layout.setdefault("finish_km", headers.MARATHON_KM)
    elif layout["shape"] == "long_hourly":
        layout.setdefault("hour", _first(named(sheet.headers, headers.HOUR)))
        counts = named(sheet.headers, headers.COUNT) + named(sheet.headers, headers.DISTANCE)
        layout.setdefault("count", _first(counts))
        layout.setdefault("lap_km", _lap_km_of_counts(sample, layout["count"]))
    else:
        layout = _long_columns(sample, layout)
    usual = named(sheet.headers, headers.AGE)[:1] + named(sheet.headers, headers.SEX)[:1]
    layout["covariates"] = [find_column(sheet, name) for name in layout.get("covariates", usual)]
    return layout


def _first(found: list[str]) -> str | None:
    return next(iter(found), None)


def _series(sheet: Sheet) -> list[str]:
    """Find the columns in which a table with a row for each runner would have its times."""
    splits = [h for h in sheet.headers if headers.distance_km(h) and _holds_times(sheet, h)]
    splits = [h for h in splits if not named([h], r".*\b(pace|speed|rank|pos\w*|place)\b.*")]
    numbered = headers.step_columns(sheet.headers)
    if len(splits) < 2 or len(numbered) > 2 * len(splits):
        return numbered if len(numbered) > 1 else []
    splits.sort(key=lambda header: headers.distance_km(header) or 0)
    last = read_durations(sheet.texts(splits[-1]))
    finish = [
        header
        for header in named(sheet.headers, headers.FINISH)
        if (read_durations(sheet.texts(header)) > 1.01 * last).mean() > 0.5
    ]
    return splits + finish[:1]


def _runner(sheet: Sheet, others: list[str]) -> str | None:
    """Choose the likely column that tells most people apart, since names can repeat."""
    likely = named(others, headers.RUNNER) or [h for h in others if not _holds_times(sheet, h)][:1]
    people = [h for h in likely if sheet.cells[h].nunique() < len(sheet)]  # not a row number
    ranked = people if len(others) == len(sheet.headers) and people else likely
    return max(ranked, key=lambda header: sheet.cells[header].nunique(), default=None)


def _shape(sheet: Sheet, series: list[str], layout: Layout) -> str:
    repeats = layout["runner"] and sheet.cells[layout["runner"]].nunique() <= len(sheet) / 2
    if series and not repeats:
        return "wide_hourly" if headers.counts_hours(series[0]) else "wide"
    hour = _first(named(sheet.headers, headers.HOUR))
    counted = named(sheet.headers, headers.COUNT) + named(sheet.headers, headers.DISTANCE)
    timed = named(sheet.headers, f"{headers.LAP_TIME}|.*elapsed.*")
    whole = hour and (sheet.numbers(hour) % 0.25 == 0).mean() > 0.9
    return "long_hourly" if whole and counted and not timed else "long"


def _lap_km_of_counts(sheet: Sheet, count: str | None) -> float | None:
    """Work out the lap length from a column of distances beside the counts.

    If the counts are themselves distances, it is their unit.
    """
    distances = named(sheet.headers, headers.DISTANCE)
    if count in distances:
        return headers.distance_unit_km(count)
    for distance in distances:
        for counted in named(sheet.headers, headers.COUNT):
            laps = sheet.numbers(counted)
            ratios = sheet.numbers(distance)[laps > 0] / laps[laps > 0]
            if ratios.size and np.ptp(ratios) < 0.05 * np.median(ratios):
                return round(float(np.median(ratios)) * headers.distance_unit_km(distance), 4)
    return None


def _long_columns(sheet: Sheet, layout: Layout) -> Layout:
    if not layout["runner"]:
        return layout
    runner = sheet.texts(layout["runner"])
    laps = [h for h in named(sheet.headers, headers.LAP) if _numbers_laps(sheet, h, runner)]
    layout.setdefault("lap", _first(laps))
    distance = _first(named(sheet.headers, headers.DISTANCE))
    marks = np.unique(sheet.numbers(distance)) if distance else np.array([])
    marks = marks[marks > 0]
    lengths = np.diff(marks, prepend=0)
    even = distance and marks.size and np.ptp(lengths) < 0.02 * lengths.mean() + 0.011
    if distance and even:
        layout.setdefault(
            "lap_km", round(float(lengths.mean()) * headers.distance_unit_km(distance), 4)
        )
    uneven = 1 < marks.size <= len(sheet) / 2 and not even and not layout.get("lap_km")
    layout.setdefault("distance", distance if uneven else None)

    place = layout["distance"] or layout["lap"] or distance
    order = np.argsort(sheet.numbers(place), kind="stable") if place else np.arange(len(sheet))
    taken = {layout.get(name) for name in ("runner", "lap", "distance", "lap_time", "passage")}
    found: dict[str, str] = {}
    for header in _time_columns(sheet, taken):
        values = pd.Series(read_durations(sheet.texts(header))[order])
        steps = values.groupby(runner[order]).diff().dropna()
        steps = steps[steps != 0]
        if len(steps) or named([header], headers.LAP_TIME):
            one_way = abs((steps > 0).mean() - 0.5) > 0.4
            passage = one_way or named([header], headers.PASSAGE)
            lap_time = named([header], headers.LAP_TIME) and not named([header], headers.PASSAGE)
            found.setdefault("passage" if passage and not lap_time else "lap_time", header)
    return {"lap_time": found.get("lap_time"), "passage": found.get("passage")} | layout


def _numbers_laps(sheet: Sheet, header: str, runner: np.ndarray) -> bool:
    numbers = pd.Series(sheet.numbers(header))
    starts = numbers.groupby(runner).min()
    return bool((numbers % 1 == 0).mean() > 0.9 and starts.median() <= 2)


def _time_columns(sheet: Sheet, taken: set[str | None]) -> list[str]:
    """List the columns that are named or written as times, the best named first.

    Failing those, any columns of numbers are listed.
    """
    excluded = taken | set(named(sheet.headers, f"{headers.NOT_A_TIME}|{headers.RUNNER}"))
    usable = [h for h in sheet.headers if h not in excluded and _holds_times(sheet, h)]
    written = [h for h in usable if sheet.cells[h].str.contains(":").mean() > 0.5]
    by_name = [
        h for p in (headers.LAP_TIME, headers.PASSAGE, headers.TIME) for h in named(usable, p)
    ]
    return list(dict.fromkeys(by_name + written)) or usable


def _holds_times(sheet: Sheet, header: str) -> bool:
    texts = sheet.texts(header)
    texts = texts[texts != ""][:500]
    return bool(len(texts) and np.isfinite(read_durations(texts)).mean() > 0.5)
