"""Fill in a movement table's layout."""

from collections.abc import Callable
from typing import Any

import numpy as np

from data.errors import InputError
from data.tables.headers import best_named
from data.tables.kinds import Layout
from data.tables.movement import roles
from data.tables.movement.columns import Columns
from data.tables.movement.cutting import first_channel, period, usual_window
from data.tables.movement.headers import TIME, numbered_channels
from data.tables.movement.reading import order_of
from data.tables.movement.study import FEWEST_SAMPLES
from data.tables.movement.trials import RawTrial, raw_trials
from data.tables.sheet import Sheet

_SURELY_WIDE = 20
_SURELY_A_RECORDING = 5000
_PERHAPS_A_RECORDING = 300
_CYCLES_IN_A_RECORDING = 8


def guess_layout(sheet: Sheet, given: Layout) -> Layout:
    """Complete a movement table's layout.

    An entry that is given is kept, even if it is None or empty.
    """
    columns = Columns(sheet)
    layout: Layout = {"order": "", "measure": "", "excluded": [], **given}

    def fill(name: str, guess: Callable[[list[str]], Any]) -> None:
        if name not in given and not layout.get(name):
            single = [layout.get(role) for role in ("subject", "label", "time")]
            several = [h for role in ("values", "trials", "channels") for h in layout.get(role, [])]
            taken = {*single, *several}
            layout[name] = guess([header for header in sheet.headers if header not in taken])

    wide = given["shape"] == "wide" if "shape" in given else _is_wide(columns, given)
    if wide:
        fill("values", lambda free: _sample_columns(columns, free))
    fill("subject", lambda free: roles.named_subject(columns, free))
    fill(
        "label", lambda free: roles.named_label(columns, free, layout["subject"], order_of(layout))
    )
    fill("time", lambda free: None if wide else roles.time_column(columns, free))
    fill("subject", lambda free: roles.likely_subject(columns, free, layout["label"]))
    fill("label", lambda free: roles.likely_label(columns, free, layout["subject"]))
    keys = [layout["subject"], layout["label"]]
    fill("channels", lambda free: roles.channel_columns(columns, free, keys))
    keys += layout["channels"]
    if wide:
        fill("trials", lambda free: roles.named_trials(columns, free))
    else:
        fill("trials", lambda free: roles.trial_columns(columns, free, keys, layout["time"]))
        fill("values", lambda free: roles.value_columns(columns, free, keys + layout["trials"]))

    try:
        traces = raw_trials(columns, layout | {"shape": "wide" if wide else "long"})
    except InputError:
        traces = []
    layout.setdefault(
        "shape", "wide" if wide else "recording" if _are_recordings(traces) else "long"
    )
    layout.setdefault("ends", _ends(traces))
    layout.setdefault("cut", "windows")
    if "window" not in given:
        layout["window"] = usual_window(traces) if layout["shape"] == "recording" else None
    return layout


def _is_wide(columns: Columns, given: Layout) -> bool:
    """Tell whether the table has a row for each curve.

    A few numbered columns beside one of times are channels, such as emg1 to emg8.
    """
    headers = columns.sheet.headers
    if given.get("time") or 0 < len(given.get("values", ())) < FEWEST_SAMPLES:
        return False
    longest = max(map(len, numbered_channels(headers).values()), default=0)
    if longest >= _SURELY_WIDE:
        return True
    time = best_named(headers, TIME)
    if time and roles.steps_evenly(columns.times(time)):
        return False
    return longest > 0 or (not time and len(_sample_columns(columns, headers)) >= _SURELY_WIDE)


def _sample_columns(columns: Columns, free: list[str]) -> list[str]:
    """The numbered headers, or else the longest run of columns of numbers."""
    numbered = [header for run in numbered_channels(free).values() for header in run]
    if numbered:
        numeric = set(numbered) - {h for h in numbered[:4] if not _numeric_or_empty(columns, h)}
        return [header for header in free if header in numeric]
    runs: list[list[str]] = [[]]
    for header in free:
        runs[-1].append(header) if columns.is_numeric(header) else runs.append([])
    return max(runs, key=len)


def _numeric_or_empty(columns: Columns, header: str) -> bool:
    return columns.is_numeric(header) or not columns.distinct(header)


def _are_recordings(traces: list[RawTrial]) -> bool:
    """Tell whether the trials are recordings of many cycles, and not single curves."""
    signals = [first_channel(trace) for trace in traces[:: len(traces) // 20 + 1]]
    length = np.median([len(signal.values) for signal in signals]) if signals else 0
    if not _PERHAPS_A_RECORDING <= length < _SURELY_A_RECORDING:
        return bool(length >= _SURELY_A_RECORDING)
    cycles = [len(s.values) / found if (found := period(s.values)) else 0 for s in signals]
    return bool(np.median(cycles) >= _CYCLES_IN_A_RECORDING)


def _ends(traces: list[RawTrial]) -> str:
    """Guess whether curves that end early are ``shorter`` or have points ``missing``.

    Points are missing if most curves span the same times, and the others nearly do.
    """
    first = next((name for trace in traces for name in trace.signals), "")
    spans = np.array([t.signals[first].times[[0, -1]] for t in traces if first in t.signals])
    if not len(spans) or not np.ptp(spans):
        return "shorter"
    shortfalls = 1 - np.diff(spans)[:, 0] / np.ptp(spans)
    short = shortfalls[shortfalls > 1e-9]
    nearly = not len(short) or np.median(short) <= 0.1
    return "missing" if len(short) <= len(spans) / 2 and nearly else "shorter"
