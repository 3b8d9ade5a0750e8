"""Reshape a table of step tests, whatever its shape, to one row for each rating."""

import numpy as np
import pandas as pd

from data.errors import InputError
from data.tables.exertion.headers import numbered, rating_name
from data.tables.kinds import Layout
from data.tables.sheet import Sheet

SHAPES = {
    "long": "A row for each stage",
    "wide": "A row for each test",
    "columns": "A column for each test",
}
_WRITTEN_UNIT = r"(?i)(?<=\d)\s*(?:%|w|watts?|w/kg|km/h|kph|mph|m/s)$"
_LARGEST = 1e12


def amounts(sheet: Sheet, header: str) -> np.ndarray:
    """The column's numbers, which may have their unit after them, as in “150 W”."""
    bare = pd.Series(sheet.texts(header), dtype=str).str.replace(_WRITTEN_UNIT, "", regex=True)
    values = Sheet(bare.to_frame(header)).numbers(header)
    return np.where(np.abs(values) < _LARGEST, values, np.nan)


def names(sheet: Sheet, header: str | None) -> np.ndarray:
    """Read a column as names, with their spacing tidied.

    If most are blank, as under merged cells, each is carried down.
    """
    if not header:
        return np.full(len(sheet), "", object)
    texts = pd.Series([" ".join(text.split()) for text in sheet.texts(header)], dtype=object)
    if (texts == "").mean() > 0.5:
        texts = texts.mask(texts == "").ffill().fillna("")
    return texts.to_numpy(object)


def stages(sheet: Sheet, layout: Layout) -> pd.DataFrame:
    """Reshape a table to one row for each rating.

    The columns are subject, occasion, athlete, maximum, workload, site, rating and ``written``,
    which is the rating's text.
    """
    if layout["shape"] not in SHAPES:
        raise InputError(f"its shape must be one of {', '.join(SHAPES)}")
    if not layout["ratings"]:
        raise InputError("it has no column of ratings")
    if layout["shape"] != "wide" and not layout["workload"]:
        raise InputError("it has no column of workloads")
    if layout["shape"] != "wide" and layout["workload"] in layout["ratings"]:
        raise InputError(f"“{layout['workload']}” cannot be both the workload and a rating")
    about = {role: names(sheet, layout[role]) for role in ("subject", "occasion", "athlete")}
    about["maximum"] = (
        amounts(sheet, layout["maximum"]) if layout["maximum"] else np.full(len(sheet), np.nan)
    )
    if not layout["subject"]:
        rows = range(1, len(sheet) + 1) if layout["shape"] == "wide" else [1] * len(sheet)
        about["subject"] = np.array([f"Test {row}" for row in rows], object)
    place = {"long": _long, "wide": _wide, "columns": _columns}[layout["shape"]]
    parts = [
        about
        | place(sheet, layout, header)
        | {"rating": amounts(sheet, header), "written": sheet.texts(header)}
        for header in layout["ratings"]
    ]
    return pd.concat(map(pd.DataFrame, parts), ignore_index=True)


def _long(sheet: Sheet, layout: Layout, header: str) -> dict[str, object]:
    site: object = header
    if layout["site"]:
        sites = names(sheet, layout["site"])
        site = sites if len(layout["ratings"]) == 1 else f"{header} " + sites
    return {"workload": amounts(sheet, layout["workload"]), "site": site}


def _wide(sheet: Sheet, layout: Layout, header: str) -> dict[str, object]:
    """Give the workload and the site of one column of a table with a row for each test.

    The number in the header is the workload, or else the stage of a column of workloads.
    """
    parts = numbered(header)
    if parts is None:
        raise InputError(f"the header “{header}” has no workload or stage number in it")
    stem, number = parts
    if not layout["workloads"]:
        return {"workload": number, "site": rating_name(stem)}
    for other in layout["workloads"]:
        if (numbered(other) or ("", None))[1] == number:
            return {"workload": amounts(sheet, other), "site": rating_name(stem)}
    raise InputError(f"“{header}” has no column of workloads with the same number")


def _columns(sheet: Sheet, layout: Layout, header: str) -> dict[str, object]:
    return {"workload": amounts(sheet, layout["workload"]), "site": "rating", "subject": header}
