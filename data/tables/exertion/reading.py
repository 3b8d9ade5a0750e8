"""Read a table, by its layout, into step tests, with a warning for whatever was odd."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd

from data.errors import InputError
from data.tables.exertion.headers import BLANKS, SUMMARIES, named_unit, rating_name
from data.tables.exertion.occasions import in_time
from data.tables.exertion.shapes import stages
from data.tables.exertion.step_tests import (
    HIGHEST_FRACTION,
    SCALES,
    SYMBOLS,
    UNITS,
    Axis,
    Scale,
    StepTest,
    StepTests,
)
from data.tables.kinds import Layout
from data.tables.sheet import Sheet
from data.text import count

_EXAMPLES = 4
_SUSPECT_LEAP = 3


def read(sheet: Sheet, layout: Layout) -> StepTests:
    if layout["unit"] not in UNITS or layout["scale"] not in SCALES:
        raise InputError("its unit or its scale is not one that is known")
    scale, warnings = SCALES[layout["scale"]], list[str]()
    table = _placed(stages(sheet, layout), layout, warnings)
    table["name"] = _names(table)
    axis = _normalise(table, layout, warnings)
    table = _rated(table, scale, layout["off_scale"] == "keep", warnings)
    by_rating = {site: _tests(rows) for site, rows in table.groupby("site", sort=False)}
    repeats = table[table.duplicated(["name", "site", "workload"])]
    if len(repeats) > len(table) / 10:
        warnings.append(
            f"Workloads repeat within {_some(repeats['name'].unique())}. If those are several "
            "tests each, choose the column that tells them apart (the occasion)."
        )
    stages_in = table.groupby("name", sort=False)["workload"].nunique()
    if axis.is_load and (lone := stages_in.index[stages_in == 1]).size:
        warnings.append(f"Only one stage is rated in {_some(lone)}. Check the name for a slip.")
    relative = layout["unit"] in ("percent", "fraction") and layout["maximum"]
    unit = (named_unit(layout["maximum"]) or "watts") if relative else layout["unit"]
    return StepTests(_wanted_first(by_rating, layout), scale, SYMBOLS.get(unit, ""), axis, warnings)


def _placed(table: pd.DataFrame, layout: Layout, warnings: list[str]) -> pd.DataFrame:
    """Keep the rows that have a test and a workload. Where a test ended, later stages are blank."""
    table["blank"] = table["written"].str.lower().isin(BLANKS)
    if layout["shape"] != "long" and not layout["workloads"]:
        table = table[~table["blank"]]
    if (summing := table["subject"].str.lower().isin(SUMMARIES)).any():
        warnings.append(
            f"Left out {_some(table['subject'][summing].unique())}, as summing up the tests."
        )
        table = table[~summing]
    lost = table["workload"].isna() | (table["subject"] == "")
    if table["workload"].isna().all() and len(table):
        raise InputError(f"its column “{layout['workload'] or 'workload'}” has no numbers")
    if (table["subject"] == "").all() and len(table):
        raise InputError(f"its column “{layout['subject']}”, which should name the tests, is empty")
    if rated := (lost & ~table["blank"]).sum():
        warnings.append(f"Left out {count(rated, 'rating')} without a workload or a test’s name.")
    table = table[~lost].copy()
    if table["rating"].isna().all():
        raise InputError(f"it has no ratings that are numbers under “{layout['ratings'][0]}”")
    if layout["unit"] != "none" and (negative := table[table["workload"] < 0]).size:
        first = negative.iloc[0]
        raise InputError(f"{first['subject']} has a negative workload, {first['workload']:g}")
    return table


def _names(table: pd.DataFrame) -> pd.Series:
    """Name each row's test after its subject.

    The athlete and the occasion are added if it takes those to tell tests apart.
    """
    names = table["subject"]
    if table.groupby(names)["athlete"].nunique().max() > 1:
        names = (table["athlete"] + ", " + names).str.strip(", ")
    if table.groupby(names)["occasion"].nunique().max() > 1:
        names = (names + ", " + table["occasion"]).str.removesuffix(", ")
    return names


def _normalise(table: pd.DataFrame, layout: Layout, warnings: list[str]) -> Axis:
    """Add the column ``fraction``, and fill in ``maximum`` where the workloads give it."""
    tests, unit = table.groupby("name"), layout["unit"]
    stated, highest = tests["maximum"].transform("max"), tests["workload"].transform("max")
    if unit == "none":
        largest = float(table["workload"].abs().max()) or 1.0
        table["fraction"], table["maximum"] = table["workload"] / largest, np.nan
        return Axis(layout["workload"] or "Position", largest, is_load=False)
    if unit in ("percent", "fraction"):
        whole = 100 if unit == "percent" else 1
        table["fraction"] = table["workload"] / whole
        table["maximum"] = stated.where(stated > 0)
        if highest.median() > 1.1 * whole:
            table["fraction"] = table["workload"] / highest.where(highest > 0, 1)
            warnings.append("Most tests pass 100 %, so each was scaled to its own highest stage.")
    else:
        warnings += _mistyped_maxima(table[stated.isna()])
        stated = table["maximum"].fillna(stated)
        maximum = stated.where(stated > 0, highest)
        table["fraction"] = table["workload"] / maximum.where(maximum > 0, 1)
        table["maximum"] = maximum.where(maximum > 0) if unit in SYMBOLS else np.nan
    worst = table.loc[table["fraction"].idxmax()]
    if worst["fraction"] > HIGHEST_FRACTION:
        raise InputError(
            f"the workload {worst['workload']:g} of {worst['name']} is {worst['fraction']:.0%} of "
            "the test’s maximum; check the unit and the maximum"
        )
    return Axis()


def _mistyped_maxima(table: pd.DataFrame) -> list[str]:
    """Warn of tests whose hardest stage is far above the one before.

    A mistyped workload would be taken for the maximum, and shrink the rest of its test.
    """
    found = []
    for name, workloads in table.groupby("name", sort=False)["workload"]:
        loads = np.unique(workloads)
        if len(loads) > 2 and loads[-1] > _SUSPECT_LEAP * loads[-2]:
            found.append(f"{name} ({loads[-1]:g} after {loads[-2]:g})")
    return [f"Check the hardest stage, which sets the maximum, of {_some(found)}."] * bool(found)


def _rated(table: pd.DataFrame, scale: Scale, keep: bool, warnings: list[str]) -> pd.DataFrame:
    def examples(rows: pd.DataFrame) -> str:
        cells = rows[["written", "site", "name", "workload"]].to_numpy()
        return _some(f"“{text}” ({site}, {name} at {load:g})" for text, site, name, load in cells)

    used = table.groupby("site")["blank"].transform("mean") < 1
    for site, blanks in table[table["blank"] & used].groupby("site", sort=False).size().items():
        warnings.append(f"Left out {count(blanks, 'stage')} with a blank {site}.")
    unread, off = table["rating"].isna(), scale.excludes(table["rating"])
    if (words := table[unread & ~table["blank"]]).size:
        warnings.append(f"Left out ratings that are not numbers: {examples(words)}.")
    if off.any():
        fate = "kept as written" if keep else "left out"
        warnings.append(f"Off the {scale.label} scale, and {fate}: {examples(table[off])}.")
    table = table[~unread & (keep | ~off)]
    if table.empty:
        raise InputError(f"none of its ratings is on the {scale.label} scale")
    return table


def _tests(table: pd.DataFrame) -> list[StepTest]:
    """Group the rows into tests, athlete by athlete in the order that they appear."""
    by_athlete = defaultdict(list)
    columns = {name: table[name].to_numpy() for name in table.columns}
    for name, rows in table.groupby("name", sort=False).indices.items():
        first, maximum = rows[0], float(columns["maximum"][rows].max())
        rows = rows[np.argsort(columns["fraction"][rows], kind="stable")]
        athlete, subject = columns["athlete"][first], columns["subject"][first]
        test = StepTest(
            name,
            athlete or subject,
            columns["occasion"][first] or (subject if athlete else ""),
            maximum if maximum > 0 else None,
            columns["fraction"][rows],
            columns["rating"][rows],
        )
        by_athlete[test.athlete].append((first, test))
    groups = sorted(sorted(tests, key=lambda pair: pair[0]) for tests in by_athlete.values())
    return [test for tests in groups for test in in_time([test for _, test in tests])]


def _wanted_first(
    by_rating: dict[str, list[StepTest]], layout: Layout
) -> dict[str, list[StepTest]]:
    wanted = layout["rating"]
    if not wanted or wanted in layout["ratings"]:
        return by_rating
    for name in by_rating:
        if name.casefold() in (wanted.casefold(), rating_name(wanted.replace("_", " ")).casefold()):
            return {name: by_rating[name]} | by_rating
    raise InputError(f"it has no rating “{wanted}”; it seems to have {_some(by_rating)}")


def _some(items: Iterable[str]) -> str:
    every = list(items)
    rest = f" and {len(every) - _EXAMPLES:,} more" if len(every) > _EXAMPLES else ""
    return ", ".join(every[:_EXAMPLES]) + rest
