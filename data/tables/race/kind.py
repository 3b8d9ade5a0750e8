"""Races as a kind of uploaded table."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from data.demo.race import demo_race
from data.errors import InputError
from data.tables.durations import clock_text
from data.tables.kinds import Description, Field, Kind, Layout
from data.tables.race import headers
from data.tables.race.by_runner import arrange
from data.tables.race.column_guess import guess_columns
from data.tables.race.race import Race
from data.tables.race.reader import read_race
from data.tables.race.time_guess import guess_times
from data.tables.sheet import Sheet

SHAPES = {
    "long": "A lap or split",
    "wide": "A runner, with times",
    "long_hourly": "An hour of a runner",
    "wide_hourly": "A runner, with hourly counts",
}
MENDS = {
    "doubled": "Drop doubled reads",
    "both": "Also split missed reads",
    "none": "Flag them only",
}
_UNITS = {
    "s": "Seconds, mm:ss or h:mm:ss",
    "min": "Minutes or h:mm",
    "h": "Hours",
    "ms": "Milliseconds",
    "day": "Days",
}
_PASSAGES = {"elapsed": "Time since the start", "clock": "Time of day"}
_COUNTS = {"lap": "Laps in that hour", "elapsed": "Laps so far"}
_PREVIEW = 6


class RaceKind(Kind[Race]):
    read = staticmethod(read_race)
    demo = staticmethod(demo_race)

    def guess(self, sheet: Sheet, given: Layout) -> Layout:
        layout = guess_columns(sheet, given)
        with suppress(InputError):  # reading will meet the same fault, and report it
            guess_times(arrange(sheet, layout), layout)
        hourly = layout["shape"].endswith("hourly")
        return {"times": "lap" if hourly else "elapsed", "mend": "doubled"} | layout

    def fields(self, sheet: Sheet, layout: Layout) -> list[Field]:
        shape = layout["shape"]
        fields = [
            Field("shape", "Each row is", "choice", options=SHAPES, reshapes=True),
            Field("runner", "Runner", "column", "A name or a bib"),
        ]
        if shape == "long_hourly":
            fields += [Field("hour", "Hour", "column"), Field("count", "Laps", "column")]
        elif shape == "long":
            fields += [
                Field("lap", "Lap number", "column", "Optional"),
                Field("distance", "Distance at the split", "column", "Only for uneven splits"),
                Field("lap_time", "Lap time", "column", "This, the passage time, or both"),
                Field("passage", "Passage time", "column"),
            ]
        else:
            fields.append(Field("columns", "Columns of laps, splits or hours", "columns"))
        if shape.endswith("hourly"):
            fields.append(Field("times", "The counts are", "choice", options=_COUNTS))
        else:
            fields += _time_fields(layout)
        marks = [headers.distance_km(h) for h in layout.get("columns") or []]
        if shape == "wide" and marks.count(None) == 1 and len(marks) > 2:
            fields.append(Field("finish_km", "Length of the race (km)", "number"))
        elif not (
            layout.get("distance") if shape == "long" else shape == "wide" and marks and all(marks)
        ):
            fields += [
                Field("lap_km", "Length of a lap (km)", "number"),
                Field("hours", "Time limit (hours)", "number", "Empty if there was none"),
            ]
            if not shape.endswith("hourly"):
                fields.append(Field("mend", "Misread chips", "choice", options=MENDS))
        return [*fields, Field("covariates", "Age, sex and the like", "columns", "Optional")]

    def describe(self, data: Race) -> Description:
        steps = {
            "lap": f"{data.laps:,} laps of {data.marks[0]:g} km",
            "split": f"{len(data.marks)} splits each",
            "hour": f"{data.laps:,} laps counted by the hour",
        }[data.step]
        length = (
            f"{data.marks[-1]:g} km" if data.limit_s is None else f"{data.limit_s / 3600:.3g} hours"
        )
        summary = (
            f"{len(data.runners):,} runners over {length}, with {steps}. The typical speed is "
            f"{np.nanmedian(data.speed):.1f} km/h, and the longest distance "
            f"{np.nanmax(data.km):.1f} km."
        )
        rows: list[list[str | float]] = [
            [name, done, f"{data.km[row, done - 1]:.1f}", clock_text(data.elapsed_s[row, done - 1])]
            for row, (name, done) in enumerate(
                zip(data.runners, data.steps_done[:_PREVIEW].tolist(), strict=False)
            )
            if done
        ]
        columns = ("Runner", f"{data.step.capitalize()}s", "Distance (km)", "Last passage")
        return Description(summary, data.warnings, columns, rows, data.runners)

    def masked(self, data: Race, aliases: Mapping[str, str]) -> Race:
        flags = [replace(flag, runner=aliases[flag.runner]) for flag in data.flags]
        places = {runner: row for row, runner in enumerate(data.runners)}
        rows, ranks = [places[runner] for runner in aliases], list(aliases.values())
        return replace(
            data,
            runners=ranks,
            elapsed_s=data.elapsed_s[rows],
            km=data.km[rows],
            speed=data.speed[rows],
            covariates={name: values[rows] for name, values in data.covariates.items()},
            flags=sorted(flags, key=lambda flag: flag.runner),
            warnings=[],
        )


def _time_fields(layout: Layout) -> list[Field]:
    wide, fields = layout["shape"] == "wide", []
    laps = layout["times"] == "lap" if wide else layout.get("lap_time")
    passages = not laps if wide else layout.get("passage")
    if wide or passages:
        options = ({"lap": "Lap or split times"} if wide else {}) | _PASSAGES
        label = "The times are" if wide else "Passage times are"
        fields.append(Field("times", label, "choice", options=options))
    if laps:
        fields.append(Field("lap_time_unit", "Lap times are in", "choice", options=_UNITS))
    if passages:
        fields.append(Field("passage_unit", "Passage times are in", "choice", options=_UNITS))
    if passages and layout["times"] == "clock":
        fields.append(Field("start", "Start (time of day)", "text", "Such as 10:00"))
    return fields


KIND = RaceKind()
