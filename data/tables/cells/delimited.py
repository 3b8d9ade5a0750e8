"""Read CSV and TSV, whatever their encoding, separator and line ends."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, islice

from data.errors import InputError
from data.files.encodings import to_utf8
from data.tables.cells.rows import RawRows, check_size, to_rows

# On a tie the earlier wins: commas are also decimal marks, and spaces are everywhere.
_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 80
_LONGEST_LINE = 2**20
_NAMED_SEPARATOR = re.compile(rb'"?sep=([\t;|,])"?[\t;|,]*(?=[\r\n])', re.IGNORECASE)
_NOT_TEXT = bytes(set(range(32)) - set(b"\t\n\r"))


def read_delimited(content: bytes) -> RawRows | None:
    """Split delimited text into rows of cells. Content that is not text gives None."""
    start = content[:4096]
    wide = start.count(0) > len(start) / 4
    if not wide and not _is_text(start):
        return None
    content, code_page = to_utf8(content)
    if not _is_text(content[:4096]):
        return None
    if named := _NAMED_SEPARATOR.match(content):
        separator, content = named[1].decode(), content[named.end() :]
    else:
        separator = _find_separator(list(islice(filter(str.strip, _lines(content)), _SAMPLE_LINES)))
    lines = max(content.count(b"\n"), content.count(b"\r"))
    check_size(lines, 0, 0 if separator == " " else content.count(separator.encode()))
    try:
        raw = to_rows(
            csv.reader(_lines(content), delimiter=separator, skipinitialspace=True, strict=True)
        )
    except csv.Error:  # a stray quote, which must not swallow the lines after it
        raw = to_rows(_split(line, separator) for line in _lines(content))
    raw.separator, raw.code_page = separator, code_page
    return raw


def _is_text(start: bytes) -> bool:
    return len(start) - len(start.translate(None, _NOT_TEXT)) <= max(len(start) / 20, 1)


def _lines(content: bytes) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(content), "utf-8", "replace")
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError(f"it has a line of more than {_LONGEST_LINE:,} characters")
        yield line


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError("it has a cell that is far too long for a table") from error


def _find_separator(lines: list[str]) -> str:
    """Choose the separator that splits the longest run of lines, and most of them alike."""

    def fit(separator: str) -> float:
        widths = [len(_split(line, separator)) if separator in line else 1 for line in lines]
        alike = max(Counter(width for width in widths if width > 1).values(), default=0)
        runs = [len(list(run)) for split, run in groupby(w > 1 for w in widths) if split]
        return max(runs, default=0) + alike / 2

    best = max(_SEPARATORS, key=fit)
    if fit(best) < len(lines) / 2:  # a single column, or columns lined up with spaces
        lines = [line.strip() for line in lines]
        return " " if fit(" ") > 1.4 * len(lines) else best if fit(best) else ","
    return best
