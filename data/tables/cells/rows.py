"""Rows of text cells, before anything is known of headers."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from data.errors import InputError
from data.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS

_CELLS_AT_A_TIME = 200_000
_MOST_TEXT_BYTES = 2**29


@dataclass
class RawRows:
    """A file's rows that are not empty, stored as one run of stripped ``cells``.

    A row has ``widths`` cells from ``starts`` on, the last filled one ending at ``extents``.
    ``lines`` count rows as the file does. ``separator`` is None for a workbook, which has
    ``sure_points`` unless a number such as 1.234 was typed into it as text.
    """

    cells: pa.Array
    starts: np.ndarray
    widths: np.ndarray
    extents: np.ndarray
    lines: np.ndarray
    separator: str | None = None
    sure_points: bool = False
    code_page: str | None = None
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.starts)

    def row(self, index: int) -> list[str]:
        cells: list[str] = self.cells.slice(self.starts[index], self.extents[index]).to_pylist()
        return cells

    def column(self, index: int, rows: np.ndarray) -> pa.Array:
        blank = len(self.cells) - 1
        return self.cells.take(
            np.where(index < self.widths[rows], self.starts[rows] + index, blank)
        )

    def follows_blank(self, index: int) -> bool:
        return index > 0 and bool(self.lines[index] - self.lines[index - 1] > 1)


def check_size(rows: int, columns: int, cells: int) -> None:
    for found, most, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    ):
        if found > most:
            raise InputError(f"it has more than {most:,} {what}")


def to_rows(rows: Iterable[list[str]]) -> RawRows:
    pieces, widths, size = [], [], 0
    for cells, some_widths in _batches(rows):
        pieces.append(_cleaned(pa.array(cells, pa.large_string())))
        widths += some_widths
        size += pieces[-1].nbytes
        check_size(len(widths), max(some_widths, default=0), sum(map(len, pieces)))
        if size > _MOST_TEXT_BYTES:
            raise InputError(f"its cells hold more than {_MOST_TEXT_BYTES // 2**20} MB of text")
    flat = pa.concat_arrays([*pieces, pa.array([""], pa.large_string())])
    width = np.array(widths, dtype=np.int64)
    starts = np.cumsum(width) - width
    filled = np.flatnonzero(pc.not_equal(flat, "").to_numpy(zero_copy_only=False))
    last_filled = np.append(filled, -1)[np.searchsorted(filled, starts + width) - 1]
    extents = last_filled + 1 - starts
    kept = np.flatnonzero(extents > 0)
    return RawRows(flat, starts[kept], width[kept], extents[kept], kept + 1)


def _batches(rows: Iterable[list[str]]) -> Iterator[tuple[list[str], list[int]]]:
    """Yield the cells and the rows' widths in batches.

    Python's strings take many times the memory of Arrow's, so few are held at a time.
    """
    cells: list[str] = []
    widths: list[int] = []
    for row in rows:
        cells += row
        widths.append(len(row))
        if len(cells) + len(widths) > _CELLS_AT_A_TIME:
            yield cells, widths
            cells, widths = [], []
    yield cells, widths


def _cleaned(cells: pa.Array) -> pa.Array:
    if not pc.all(pc.ascii_is_printable(cells)).as_py():
        composed = [unicodedata.normalize("NFC", cell) for cell in cells.to_pylist()]
        cells = pa.array(composed, cells.type)
        cells = pc.replace_substring_regex(cells, r"[\s\x{a0}\x{2009}\x{202f}]+", " ")
        cells = pc.replace_substring_regex(cells, r"[\p{Cc}\x{200b}\x{feff}]", "")
    cells = pc.ascii_trim_whitespace(cells)
    if pc.any(pc.or_(pc.starts_with(cells, "="), pc.starts_with(cells, "'"))).as_py():
        # The two ways of telling a spreadsheet that a cell is text: ="007" and '=name.
        cells = pc.replace_substring_regex(cells, r"""^="(.*)"$|^'([-+=@0].*)""", r"\1\2")
    return cells
