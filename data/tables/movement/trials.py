"""Gather a table's rows into trials, before their curves are resampled."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from data.errors import InputError
from data.tables.kinds import Layout
from data.tables.movement.columns import Columns, rows_by_group
from data.tables.movement.headers import channels_of
from data.tables.movement.study import FEWEST_SAMPLES, UNNAMED

SHAPES = (
    "Give a row for each curve under numbered headers such as p0 to p100, or a row for each point "
    "with a column of times and one of values"
)


class TimeSeries(NamedTuple):
    """One channel's points in order of time, and how many blanks lie between them.

    Missing points are left out.
    """

    times: np.ndarray
    values: np.ndarray
    blanks: int = 0


@dataclass
class RawTrial:
    """One subject's channels in one trial, at their own times."""

    subject: str
    label: str
    trial: str
    signals: dict[str, TimeSeries] = field(default_factory=dict)


_Piece = tuple[int, str, np.ndarray, np.ndarray]  # its first row, channel, times and values


def raw_trials(columns: Columns, layout: Layout) -> list[RawTrial]:
    """Gather the rows of a table into trials.

    Where a channel comes again for the same subject, label and trial, it is another trial.
    """
    if not layout["values"]:
        raise InputError(f"it has no columns that hold a curve. {SHAPES}")
    keys = [layout["subject"], layout["label"], *layout["trials"]]
    groups, subjects, labels = columns.groups(keys), *map(columns.names, keys[:2])
    pieces = _wide_pieces if layout["shape"] == "wide" else _long_pieces
    traces: dict[tuple[int, int], RawTrial] = {}
    seen: Counter[tuple[int, str]] = Counter()
    for row, column, times, values in pieces(columns, layout):
        parts = [columns.names(header)[row] for header in layout["channels"]]
        named = column if len(layout["values"]) > 1 or not parts else ""
        channel = " ".join(filter(None, [*parts, named])) or UNNAMED
        group = int(groups[row])
        seen[group, channel] += 1
        key = group, seen[group, channel]
        if key not in traces:
            trial = " ".join(columns.names(header)[row] for header in layout["trials"])
            trial = f"{trial} ({key[1]})" if trial and key[1] > 1 else trial or str(key[1])
            traces[key] = RawTrial(subjects[row], labels[row], trial)
        found = np.flatnonzero(np.isfinite(values))
        if len(found):
            blanks = int(found[-1] - found[0]) + 1 - len(found)
            traces[key].signals[channel] = TimeSeries(times[found], values[found], blanks)
    filled = [trace for trace in traces.values() if trace.signals]
    if not filled:
        raise InputError(f"there are no numbers under “{layout['values'][0]}” and the like")
    return filled


def _wide_pieces(columns: Columns, layout: Layout) -> Iterator[_Piece]:
    for channel, positions in channels_of(layout["values"]).items():
        headers = sorted(positions, key=positions.__getitem__)
        times = np.array([positions[header] for header in headers])
        values = np.column_stack([columns.numbers(header) for header in headers])
        for row, curve in enumerate(values):
            yield row, channel, times, curve


def _long_pieces(columns: Columns, layout: Layout) -> Iterator[_Piece]:
    keys = [layout["subject"], layout["label"], *layout["trials"], *layout["channels"]]
    groups = columns.groups(keys)
    if layout["time"]:
        times = columns.times(layout["time"])
        if np.isnan(times).all():
            raise InputError(f"its column “{layout['time']}” holds no times")
    else:  # rows count the time, so a condition that comes again later does so after a gap
        times = pd.Series(groups).groupby(columns.groups(layout["channels"])).cumcount()
        times = times.to_numpy(float)
    for group in rows_by_group(groups):
        for rows in _repeats(group[np.isfinite(times[group])], times):
            for header in layout["values"]:
                yield int(rows[0]), header, times[rows], columns.numbers(header)[rows]


def _repeats(rows: np.ndarray, times: np.ndarray) -> list[np.ndarray]:
    """Split rows into curves, each in order of time. Times that come again begin another curve."""
    curves = [rows]
    if len(np.unique(times[rows])) < 0.9 * len(rows):
        steps = np.diff(times[rows])
        curves = np.split(rows, np.flatnonzero(steps < 0) + 1)
        if len(rows) < FEWEST_SAMPLES * len(curves) or np.mean(steps == 0) > 0.4:
            curves = rows_by_group(pd.Series(rows).groupby(times[rows]).cumcount().to_numpy())
            curves = [rows[positions] for positions in curves]
    return [curve[np.unique(times[curve], return_index=True)[1]] for curve in curves if len(curve)]
