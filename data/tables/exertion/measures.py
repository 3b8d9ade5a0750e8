"""Guess the unit of the workloads, the scale of the ratings and the column of maxima."""

import re

import numpy as np
import pandas as pd

from data.tables.exertion import headers as words
from data.tables.exertion.headers import named_unit
from data.tables.exertion.shapes import stages
from data.tables.exertion.step_tests import SYMBOLS
from data.tables.headers import says
from data.tables.kinds import Layout
from data.tables.sheet import Sheet


def guess_unit(header: str, table: pd.DataFrame) -> str:
    named, loads = named_unit(header), table.groupby(["subject", "occasion"])["workload"]
    tops = loads.max()
    if named == "none":
        return named
    if tops.median() <= 1.2 and named in (None, "percent", "watts"):
        return "fraction"
    if named:
        return named
    if (loads.min() / tops).median() > 0.75 or table["workload"].min() < 0:
        return "none"  # each subject covers a sliver of the range, which no step test does
    if tops.max() <= 40:
        return "other"
    return "percent" if tops.max() <= 100 else "watts"


def guess_scale(header: str, ratings: pd.Series) -> str:
    if re.search(r"cr[\W_]?10|omni", header, re.IGNORECASE):
        return "cr10"
    low, high = ratings.quantile([0.1, 0.9], interpolation="lower")
    named = says(header, words.RATING)
    if high > 30 or low < -2 or (high < 4 and not named):
        return "other"
    return "cr10" if high <= 10 or low < 4 else "borg"


def guess_maximum(sheet: Sheet, layout: Layout, spare: list[str]) -> str | None:
    """Find the column that gives each test's maximum, or None.

    Beside shares of the maximum, a column of watts will do: its highest is the maximum.
    """
    unlike = (words.OTHER_MEASURE, words.RATING, words.RELATIVE)
    spare = [header for header in spare if not says(header, *unlike)]
    maxima = [header for header in spare if says(header, words.MAXIMUM)]
    if layout["unit"] in ("percent", "fraction"):
        loads = [header for header in spare if not says(header, "ftp")]
        return next((h for h in maxima + loads if named_unit(h) in SYMBOLS), None)
    for header in maxima if layout["unit"] != "none" else []:
        table = stages(sheet, layout | {"maximum": header}).dropna(subset="rating")
        tops = table.groupby(["subject", "occasion"])[["workload", "maximum"]].max()
        with np.errstate(all="ignore"):
            if 0.5 <= (tops["workload"] / tops["maximum"]).median() <= 1.2:
                return header
    return None
