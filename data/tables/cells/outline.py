"""Tell the header and the data of a table from its titles, units and totals."""

import re
from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from data.tables.cells.rows import RawRows
from data.tables.headers import FEET, KMH, METRES, MILES, TIME_UNITS, WATTS, words
from data.text import plain

HEADER_WITHIN_ROWS = 40

_VALUE = re.compile(r"[-+−]?[.,]?\d[\d\s.,:/'+-]*([eET][-+]?\d[\d:.+Z-]*)?")
_UNITS = re.compile(
    f"{'|'.join(TIME_UNITS.values())}|hms|h?h?mmss|{METRES}|cm|mm|km|{MILES}|{FEET}|{KMH}|mph|mps|"
    f"minkm|{WATTS}|wkg|bpm|rpm|spm|1min|c|f|deg[cf]?|degrees|kg|n|nm|nkg|g|bw|years|mmoll|"
    "percent|units?"
)
_TOTALS = re.compile(
    "(grand)?totals?|totale|totaal|sum|summe|somme|suma|gesamt(summe)?|average|avg|mean|median|"
    "moyenne|mittelwert|durchschnitt|promedio|stdev"
)
_MOST_FOOTER_ROWS = 6


def find_header(raw: RawRows) -> int:
    """Find the header: the fullest row of words at the top, or else the first full-width row."""
    rows = [raw.row(index) for index in range(min(len(raw), HEADER_WITHIN_ROWS))]
    filled = [sum(map(bool, row)) for row in rows]
    distinct = [len(set(row) - {""}) for row in rows]
    wide = [index for index, cells in enumerate(filled) if cells > max(filled) / 2]
    top = next((i for i in wide if filled[i] >= min(0.8 * max(filled), max(filled) - 1)), wide[0])
    for index in wide:
        row = rows[index]
        if any(map(_is_value, row)) or (index and is_units(row)):
            continue
        above = max(distinct[:index], default=0)
        values_above = sum(any(map(_is_value, rows[i])) for i in wide if i < index)
        are_separated = raw.follows_blank(index) and row != rows[top] and values_above < 3
        if distinct[index] > above or (distinct[index] == above and are_separated):
            top = index
        if index + 1 < len(rows) and filled[index + 1] > 2 and any(map(_is_value, rows[index + 1])):
            break
    return top


def is_data(raw: RawRows, top: int) -> bool:
    """Tell whether the row that should be the header is only the first row of data.

    Numbers can be headers too, but then they count upwards, as laps or moments of a stride do.
    """
    row = raw.row(top)
    values = [cell for cell in row if _is_value(cell)]
    if 2 * len(values) < len(row) or top + 1 == len(raw):
        return False
    numbers = [float(v.replace(",", ".")) for v in values if re.fullmatch(r"-?\d+([.,]\d+)?", v)]
    if len(numbers) > 2 and np.mean([a < b for a, b in pairwise(numbers)]) >= 0.9:
        return False
    below = np.arange(top + 1, len(raw))
    words = [index for index, cell in enumerate(row) if cell and not _is_value(cell)]
    return not words or any(
        pc.any(pc.equal(raw.column(index, below), row[index])).as_py() for index in words[:5]
    )


def is_units(row: list[str]) -> bool:
    cells = [cell for cell in row if cell.strip("-–")]
    if not cells:
        return True  # a rule under the header, or a dash for each column that has no unit
    units = [cell for cell in cells if cell[0] in "([%°" or _UNITS.fullmatch(plain(cell))]
    unmistakable = len(units) > 1 or len(units) == len(cells) > 0
    return unmistakable and 2 * len(units) >= len(cells) and not any(map(_is_count, cells))


def with_unit(name: str, unit: str) -> str:
    """Join a header to the unit below it.

    ``Speed`` over ``km/h`` is ``Speed (km/h)``, and ``time_s`` over ``s`` stays as it is.
    """
    unit = unit.strip("()[]-– ")
    if not name or not unit or words(name.lower())[-1:] == (plain(unit),):
        return name or unit
    return f"{name} ({unit})"


def body_rows(raw: RawRows, first: int, header: list[str], warnings: list[str]) -> np.ndarray:
    """The rows of data, without totals and notes at the end, or a repeat of the header."""
    end = len(raw)
    for index in range(end - 1, max(end - 1 - _MOST_FOOTER_ROWS, first), -1):
        if not _is_footer(raw, index, first, len(header)):
            if sum(map(bool, raw.row(index))) == 1:
                continue  # perhaps the second line of a note
            break
        end = index
    for index in range(end, len(raw)):
        label = next(filter(None, raw.row(index)))
        warnings.append(f"Left out row {raw.lines[index]:,}, which is not data: “{label[:40]}”.")

    rows = np.arange(first, end)
    repeated = rows
    for column, name in enumerate(header[:8]):
        same = pc.equal(raw.column(column, repeated), name).to_numpy(zero_copy_only=False)
        repeated = repeated[same]
    return np.setdiff1d(rows, repeated, assume_unique=True) if any(header) else rows


def _is_footer(raw: RawRows, index: int, first: int, width: int) -> bool:
    row = raw.row(index)
    column, label = next((column, cell) for column, cell in enumerate(row) if cell)
    if _TOTALS.fullmatch(plain(label[:40])):
        above = raw.column(column, np.arange(first, index))
        return not pc.any(pc.equal(above, label)).as_py()
    alone = width > 2 and sum(map(bool, row)) == 1 and not _is_value(label)
    return alone and (raw.follows_blank(index) or label[0] in "`#*©")


def _is_value(cell: str) -> bool:
    return len(cell) < 40 and _VALUE.fullmatch(cell) is not None


def _is_count(cell: str) -> bool:
    return re.match(r"[-+.,]?\d(?!/)", cell) is not None
