"""Arrange a long or a wide table with a row for each runner."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from data.errors import InputError
from data.tables.durations import read_durations
from data.tables.kinds import Layout
from data.tables.race import headers
from data.tables.sheet import Sheet
from data.text import count

MAX_CELLS = 5_000_000
"""Runners times steps: a six-day track race of 500 people has a quarter of this."""

_NO_TIME = {"", "-", "--", "–", "—", "na", "n/a", "nan", "null", "none", "dnf", "dns", "dq", "dsq"}


@dataclass(frozen=True)
class RunnerRows:
    """A race table's numbers, with a row for each runner and a column for each step.

    ``rows`` gives each runner's first row in the sheet.

    ``values`` holds (runners, steps) arrays of numbers as written, under the layout's name for the
    column, or ``columns`` for a wide table. ``marks`` are the steps' km or hours, if known.
    """

    runners: list[str]
    rows: np.ndarray
    values: dict[str, np.ndarray]
    marks: np.ndarray | None
    warnings: list[str]


def arrange(sheet: Sheet, layout: Layout) -> RunnerRows:
    return _wide(sheet, layout) if layout["shape"].startswith("wide") else _long(sheet, layout)


def _wide(sheet: Sheet, layout: Layout) -> RunnerRows:
    columns = list(layout.get("columns") or [])
    if len(columns) < 2:
        raise InputError("it needs two or more columns of times, such as Lap 1 and Lap 2")
    marks: list[float | None] = [headers.distance_km(column) for column in columns]
    if layout["shape"] == "wide_hourly":
        marks = [headers.number_in(column) or n + 1.0 for n, column in enumerate(columns)]
    elif marks.count(None) == 1 and len(marks) > 2:
        if not layout.get("finish_km"):
            finish = columns[marks.index(None)]
            raise InputError(f"the distance at “{finish}” is needed: give the race’s length")
        marks[marks.index(None)] = layout["finish_km"]
    known = None if None in marks else np.array(marks)
    if known is None:
        columns.sort(key=lambda column: headers.number_in(column) or np.inf)
    else:
        columns, known = [columns[i] for i in np.argsort(known)], np.sort(known)
        if (np.diff(known) <= 0).any() or known[0] < 0:
            raise InputError("two of its columns of times are for the same point of the race")
    _check_size(len(sheet), len(columns))
    warnings: list[str] = []
    values = _numbers(np.column_stack([sheet.texts(column) for column in columns]), warnings)
    names = sheet.texts(layout["runner"]) if layout.get("runner") else np.full(len(sheet), "")
    runners = pd.Series([name or f"Row {row}" for row, name in enumerate(names, 1)])
    repeat = runners.groupby(runners).cumcount() + 1
    if (repeat > 1).any():
        warnings.append(
            f"Rows that share a name, such as {runners[repeat > 1].iloc[0]}, are numbered."
        )
        runners = runners.where(repeat == 1, runners + " (" + repeat.astype(str) + ")")
    return RunnerRows(runners.tolist(), np.arange(len(sheet)), {"columns": values}, known, warnings)


def _long(sheet: Sheet, layout: Layout) -> RunnerRows:
    hourly = layout["shape"] == "long_hourly"
    wanted = [n for n in (("count",) if hourly else ("lap_time", "passage")) if layout.get(n)]
    if not layout.get("runner"):
        raise InputError("it has no column that names the runner, such as runner or bib")
    if not wanted or (hourly and not layout.get("hour")):
        raise InputError(
            "it needs a column of hours and one of laps"
            if hourly
            else "it has no column of lap times or passage times"
        )
    warnings: list[str] = []
    table = pd.DataFrame({name: _numbers(sheet.texts(layout[name]), warnings) for name in wanted})
    table["runner"] = sheet.texts(layout["runner"])
    place = layout["hour"] if hourly else layout.get("distance") or layout.get("lap")
    table["place"] = sheet.numbers(place) if place else 0.0
    usable = (table["runner"] != "") & np.isfinite(table["place"]) & (table["place"] >= 0)
    if not usable.any():
        raise InputError(f"no row has both a runner and a number under “{place or wanted[0]}”")
    if not usable.all():
        warnings.append(f"Left out {count((~usable).sum(), 'row')} with no runner, lap or hour.")
    table = table[usable]
    if place:
        table = _without_repeats(table, place, warnings)
    who, runners = pd.factorize(table["runner"])
    marks = None
    if hourly or layout.get("distance"):
        marks, step = np.unique(table["place"].to_numpy(), return_inverse=True)
        marks = marks if hourly else marks * headers.distance_unit_km(layout["distance"])
    elif place:
        _check_size(len(runners), table["place"].max())
        step = (table["place"] - min(table["place"].min(), 1)).to_numpy().round().astype(int)
    else:
        step = table.groupby("runner").cumcount().to_numpy()
    _check_size(len(runners), step.max() + 1)
    values = {name: np.full((len(runners), step.max() + 1), np.nan) for name in wanted}
    for name, cells in values.items():
        cells[who, step] = table[name]
    rows = table.index.to_numpy()[np.unique(who, return_index=True)[1]]
    return RunnerRows(list(runners), rows, values, marks, warnings)


def _without_repeats(table: pd.DataFrame, place: str, warnings: list[str]) -> pd.DataFrame:
    """Drop the rows that repeat a runner's lap, with a warning.

    A lap that is listed twice was read twice. Many such mean that the columns are wrong.
    """
    distinct = table.drop_duplicates()
    again = distinct.duplicated(["runner", "place"])
    if again.mean() > 0.2:
        first = distinct[again].iloc[0]
        raise InputError(
            f"{first['runner']} and others have several rows with the same “{place}”; check which "
            "column names the runner, and that the table holds one race"
        )
    kept = distinct[~again]
    if len(kept) < len(table):
        first = table.drop(kept.index).iloc[0]
        warnings.append(
            f"Left out {count(len(table) - len(kept), 'doubled row')} repeating a runner’s "
            f"“{place}”, such as {first['place']:g} of {first['runner']}."
        )
    return kept


def _numbers(texts: np.ndarray, warnings: list[str]) -> np.ndarray:
    values = read_durations(texts)
    unread = [text for text in texts[~(values >= 0)] if text.lower() not in _NO_TIME]
    if len(unread) > np.isfinite(values).sum():
        raise InputError(f"its times cannot be read; one of them is “{unread[0][:40]}”")
    if unread:
        warnings.append(
            f"There is no usable time in {count(len(unread), 'cell')}, such as “{unread[0][:40]}”."
        )
    return np.where(values >= 0, values, np.nan)


def _check_size(runners: int, steps: float) -> None:
    if runners * steps > MAX_CELLS:
        raise InputError(
            f"{runners:,} runners by {steps:,.0f} laps is over the limit of {MAX_CELLS:,}; check "
            "the columns of runners and laps"
        )
