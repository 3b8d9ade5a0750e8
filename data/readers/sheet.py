"""Any uploaded table as headers and text cells, for races, movement studies and step tests."""

import csv
import io
import zlib
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pandas as pd

from data.errors import InputError
from data.limits import MAX_FILE_BYTES
from data.readers.text_table import _SEPARATORS, _decode, to_numbers

_HEADER_WITHIN_ROWS = 40


@dataclass(frozen=True)
class Sheet:
    """``cells`` has a column of stripped text under each header. Headers are unique."""

    cells: pd.DataFrame
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def headers(self) -> list[str]:
        return list(self.cells.columns)

    def texts(self, header: str) -> np.ndarray:
        """Strings as they were written, so that bib 007 stays 007. A blank cell is empty."""
        return self._column(header).to_numpy(object)

    def numbers(self, header: str) -> np.ndarray:
        """Floats, with NaN for what is not a number."""
        return to_numbers(self._column(header))

    def _column(self, header: str) -> pd.Series:
        if header not in self.cells:
            shown = ", ".join(self.headers[:12]) + (", …" if len(self.headers) > 12 else "")
            raise InputError(f"it has no column “{header}”; its columns are {shown}")
        return self.cells[header]


def read_sheet(content: bytes) -> Sheet:
    """Raises ``InputError`` with the cause, to which the caller adds the file's name."""
    if content.startswith(b"\x1f\x8b"):
        try:
            content = zlib.decompressobj(31).decompress(content, MAX_FILE_BYTES)
        except zlib.error as error:
            raise InputError("its compression is damaged") from error
    text = _decode(content)

    def rows(separator: str) -> filter:
        cells = csv.reader(io.StringIO(text, newline=None), delimiter=separator)
        return filter(any, ([cell.strip() for cell in row] for row in cells))

    try:
        separator = max(_SEPARATORS, key=lambda s: len(next(rows(s), [])))
        table = list(rows(separator))
    except csv.Error as error:
        raise InputError("its rows cannot be read as a table; a quote may be unclosed") from error
    if len(table) < 2:
        raise InputError("it has no rows under a header")
    filled = [sum(map(bool, row)) for row in islice(table, _HEADER_WITHIN_ROWS)]
    top = next(number for number, cells in enumerate(filled) if cells > max(filled) / 2)
    cells = pd.DataFrame(table[top + 1 :]).fillna("").astype(str)
    names = table[top] + [""] * (cells.shape[1] - len(table[top]))
    cells = cells.reindex(columns=range(len(names)), fill_value="")
    cells.columns = _unique(names)
    return Sheet(cells)


def _unique(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    headers = []
    for number, name in enumerate(names, 1):
        name = name or f"column {number}"
        seen[name] += 1
        headers.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return headers
