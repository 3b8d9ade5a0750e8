"""Rides as tables: a row per sample, with the columns told from their headers."""

import numpy as np
import pandas as pd

from data.errors import InputError
from data.readers.csv_columns import Column, recognise
from data.readers.text_table import Table, read_table, to_numbers
from data.readers.times import Times, read_times
from data.resampling import STOP_S
from data.session import UNKNOWN_SPORT, Recording

_SPEED_UNITS = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704}
_DISTANCE_UNITS = {"metres": 1.0, "kilometres": 1000.0, "miles": 1609.344}
_UNIT_MISMATCH = np.log(1.25)
_FASTEST_USUAL_M_S = 15.0
_SLOWEST_USUAL_M_S = 0.1
_STEP_RATE_UNIT = "spm"


def read_csv(content: bytes) -> Recording:
    table = read_table(content, _count_known)
    if table is None:
        raise InputError(
            "it is not FIT, TCX or GPX, and has no CSV header with columns such as time, power "
            "or heart_rate"
        )
    columns = {
        index: column for index, header in enumerate(table.headers) if (column := recognise(header))
    }
    warnings = list(table.warnings)
    channels, with_unit = _read_channels(table, columns, warnings)
    if not channels:
        raise InputError(
            "none of its columns holds numbers for power, heart rate, speed or the like"
        )

    times = _choose_times(table, columns, channels)
    if times.warning:
        warnings.append(times.warning)
    _settle_units(times.seconds, channels, with_unit, warnings)
    running = any(column.unit == _STEP_RATE_UNIT for column in columns.values())
    sport = "running" if running else UNKNOWN_SPORT
    return Recording(times.seconds, channels, times.dated, sport, warnings=warnings)


def _count_known(headers: list[str]) -> int:
    return sum(bool(header[:1].isalpha() and recognise(header)) for header in headers)


def _read_channels(
    table: Table, columns: dict[int, Column], warnings: list[str]
) -> tuple[dict[str, np.ndarray], set[str]]:
    """The first usable column of each channel, and the channels whose header gave the unit."""
    channels, with_unit = {}, set()
    for index, column in columns.items():
        if column.channel == "time" or column.channel in channels:
            continue
        header, cells = table.headers[index], table.cells[index]
        if column.unit and column.factor is None:
            warnings.append(f"Left out the column “{header}”: its unit cannot be converted.")
            continue
        values = to_numbers(cells)
        if unread := int((np.isnan(values) & cells.notna().to_numpy()).sum()):
            warnings.append(
                f"{unread:,} cell(s) of “{header}” are not numbers and count as missing."
            )
        if np.isfinite(values).any():
            channels[column.channel] = (values - column.zero) * (column.factor or 1)
            if column.factor:
                with_unit.add(column.channel)
    return channels, with_unit


def _choose_times(
    table: Table, columns: dict[int, Column], channels: dict[str, np.ndarray]
) -> Times:
    """Of the time columns that advance sample by sample, prefer one that has the date."""
    filled: list[tuple[pd.Series, float]] = [
        (table.cells[index], column.factor or 1.0)
        for index, column in columns.items()
        if column.channel == "time" and table.cells[index].notna().any()
    ]
    if not filled:
        if "power" not in channels and "heart_rate" not in channels:
            raise InputError("it has no time column")
        seconds = np.arange(len(table.cells), dtype=float)
        return Times(seconds, warning="There is no time column, so each row was taken as a second.")

    candidates = [read_times(cells, unit_s) for cells, unit_s in filled]
    if len(filled) > 1:  # perhaps the date and the time of day, in a column each
        first, second = (cells.astype(str) for cells, _ in filled[:2])
        if not any(times.dated and _advances(times.seconds) for times in candidates):
            joined = [read_times(first + " " + second), read_times(second + " " + first)]
            candidates += [times for times in joined if times.dated]
    usable = [times for times in candidates if _advances(times.seconds)]
    if not usable:
        raise InputError(
            f"its time column does not advance in steps under {STOP_S} seconds, as a ride's does"
        )
    return max(usable, key=lambda times: times.dated)


def _advances(seconds: np.ndarray) -> bool:
    moments = np.unique(seconds[np.isfinite(seconds)])
    return len(moments) > 1 and bool(np.median(np.diff(moments)) < STOP_S)


def _settle_units(
    seconds: np.ndarray, channels: dict[str, np.ndarray], with_unit: set[str], warnings: list[str]
) -> None:
    """Convert speed and distance whose headers name no unit, by making the two agree."""
    moving_speed = _median_positive(channels.get("speed"))
    distance_rate = _distance_rate(seconds, channels.get("distance"))
    speed_units = {"": 1.0} if "speed" in with_unit else _SPEED_UNITS
    distance_units = {"": 1.0} if "distance" in with_unit else _DISTANCE_UNITS

    agreeing = [
        (speed_unit, distance_unit)
        for speed_unit, speed_factor in speed_units.items()
        for distance_unit, distance_factor in distance_units.items()
        if moving_speed
        and distance_rate
        and abs(np.log(moving_speed * speed_factor / (distance_rate * distance_factor)))
        < _UNIT_MISMATCH
    ]
    if agreeing:
        speed_unit, distance_unit = agreeing[0]
    else:
        speed_unit = "km/h" if moving_speed > _FASTEST_USUAL_M_S else "m/s"
        distance_unit = "kilometres" if 0 < distance_rate < _SLOWEST_USUAL_M_S else "metres"

    for channel, unit, factors, moved in (
        ("speed", speed_unit, _SPEED_UNITS, moving_speed),
        ("distance", distance_unit, _DISTANCE_UNITS, distance_rate),
    ):
        if moved and channel not in with_unit:
            channels[channel] *= factors[unit]
            if len(agreeing) != 1:
                warnings.append(
                    f"The {channel} column names no unit and was taken as {unit}. If that is "
                    f"wrong, put the unit in its header, as in “{channel} ({unit})”."
                )


def _distance_rate(seconds: np.ndarray, distance: np.ndarray | None) -> float:
    """Typical distance per second while moving, over spans long enough to outgrow rounding."""
    if distance is None:
        return 0.0
    known = np.isfinite(seconds) & np.isfinite(distance)
    seconds, distance = seconds[known], distance[known]
    span = min(20, max(len(seconds) // 2, 1))
    elapsed = seconds[span:] - seconds[:-span]
    forward = elapsed != 0
    return _median_positive((distance[span:] - distance[:-span])[forward] / elapsed[forward])


def _median_positive(values: np.ndarray | None) -> float:
    positive = np.array([]) if values is None else values[(values > 0) & np.isfinite(values)]
    return float(np.median(positive)) if positive.size else 0.0
