"""Guess what a race's times mean: their kind and unit, the start and the time limit."""

import numpy as np

from data.measures import DAY_S
from data.tables.durations import UNIT_SECONDS, clock_text, unit_in_header
from data.tables.kinds import Layout
from data.tables.race.by_runner import RunnerRows
from data.tables.race.clock import likely_start, over_midnight
from data.tables.race.reader import PLAUSIBLE_KMH, is_fixed_distance
from data.tables.race.timing import step_times, written_times


def guess_times(table: RunnerRows, layout: Layout) -> None:
    """Add what the times mean to the layout, in place.

    What was added stays if an ``InputError`` ends the guessing.
    """
    wide = "columns" in table.values
    cells = table.values.get("columns", table.values.get("passage", table.values.get("count")))
    if layout["shape"].endswith("hourly"):
        assert cells is not None
        falls = (np.diff(cells, axis=1) < 0).sum() > 0.02 * np.isfinite(cells).sum()
        grows = _median(cells[:, -1]) > 1.5 * _median(cells[:, 0]) or np.isnan(cells[:, -1]).any()
        layout.setdefault("times", "elapsed" if grows and not falls else "lap")
        return
    lengths = layout.get("lap_km") if table.marks is None else np.diff(table.marks, prepend=0)
    lengths = np.nan if lengths is None else lengths
    if wide and not _rises(cells):
        layout.setdefault("times", "lap")
    laps = cells if wide and layout.get("times") == "lap" else table.values.get("lap_time")
    if laps is not None:
        header = layout["columns"][0] if wide else layout["lap_time"]
        layout.setdefault("lap_time_unit", _unit(laps, lengths, header))
    if cells is not None and laps is not cells:
        header = layout["columns"][0] if wide else layout["passage"]
        ordered = wide or layout.get("lap") or layout.get("distance")
        rising = cells if ordered else np.sort(cells, axis=1)
        steps = np.diff(rising, axis=1, prepend=np.nan)
        layout.setdefault("passage_unit", _unit(steps, lengths, header))
        unit = UNIT_SECONDS[layout["passage_unit"]]
        clock = _is_clock(cells * unit, rising * unit, lengths)
        layout.setdefault("times", "clock" if clock else "elapsed")
    layout.setdefault("times", "elapsed")
    guessed = layout["guessed"] = dict(layout.get("guessed", {}))
    if layout["times"] == "clock" and "start" not in layout:
        layout["start"] = guessed["start"] = _start(table, layout, lengths)
    if table.marks is None and "hours" not in layout:
        layout["hours"] = _limit(*step_times(table, layout, [])[:2])
        if layout["hours"]:
            guessed["hours"] = layout["hours"]


def _median(values: np.ndarray) -> float:
    values = values[np.isfinite(values)]
    return float(np.median(values)) if values.size else np.nan


def _rises(cells: np.ndarray | None) -> bool:
    """Tell whether a wide table holds passage times.

    Tiring runners' lap times rise too, but slowly.
    """
    assert cells is not None
    steps = np.diff(np.where(cells > 0, cells, np.nan), axis=1)
    if (steps > 0).sum() < 0.9 * np.isfinite(steps).sum():
        return False
    return _median(steps) > 0.2 * _median(cells[:, 0]) or _median(cells[:, 0]) > 3 * 3600


def _unit(steps: np.ndarray, lengths: np.ndarray | float, header: str) -> str:
    """Choose the unit of time that gives a plausible speed.

    The header's unit wins if it does so, or if none does.
    """
    per_km = _median(np.where(steps > 0, steps, np.nan) / np.where(lengths, lengths, np.nan))
    stated = unit_in_header(header) or "s"
    low, high = PLAUSIBLE_KMH
    fitting = (
        u for u in (stated, *UNIT_SECONDS) if low <= 3600 / (per_km * UNIT_SECONDS[u]) <= high
    )
    return next(fitting, stated)


def _is_clock(written: np.ndarray, rising: np.ndarray, lengths: np.ndarray | float) -> bool:
    """Tell whether passages are times of day.

    Those pass midnight, or begin far later than a first lap can end.
    """
    steps = np.diff(written, axis=1)
    forward = (steps > 0).sum() >= (steps < 0).sum()
    in_order = min((steps > 0).sum(), (steps < 0).sum()) < 0.25 * np.isfinite(steps).sum()
    back = (steps < -DAY_S / 2) if forward else (steps > DAY_S / 2)
    if in_order and back.any(axis=1).mean() > 0.2 and np.nanmax(written) <= DAY_S:
        return True
    return _median(rising[:, 0]) > 3 * _median(_first_step(rising, lengths)) + 900


def _first_step(passages: np.ndarray, lengths: np.ndarray | float) -> np.ndarray:
    """Estimate how long each runner's first step took, from their second."""
    if passages.shape[1] < 2:
        return np.full(len(passages), np.nan)
    ratio = lengths[0] / lengths[1] if isinstance(lengths, np.ndarray) else 1.0
    return (passages[:, 1] - passages[:, 0]) * ratio


def _start(table: RunnerRows, layout: Layout, lengths: np.ndarray | float) -> str:
    laps, passages = written_times(table, layout)
    if passages is None or not np.isfinite(passages[:, 0]).any():
        return ""
    rising = over_midnight(passages)
    start = likely_start(rising, laps, _first_step(rising, lengths))
    return "" if np.isnan(start) else clock_text(start % DAY_S)


def _limit(lap_s: np.ndarray, elapsed: np.ndarray) -> float | None:
    """Guess the time limit: the whole hour at which many runners are stopped, if there is one."""
    last = np.fmax.reduce(elapsed, axis=1)
    last, lap = last[np.isfinite(last)], _median(lap_s)
    hours = round(float(np.quantile(last, 0.9)) / 3600)
    stopped = (last > hours * 3600 - 3 * lap) & (last < hours * 3600 + lap)
    found = hours and stopped.mean() >= 0.3 and not is_fixed_distance(elapsed)
    return float(hours) if found else None
