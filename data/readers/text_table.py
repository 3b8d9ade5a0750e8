"""Read delimited text, whatever its encoding, separator, decimal mark or preamble."""

import codecs
import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass

import charset_normalizer
import numpy as np
import pandas as pd

from data.errors import InputError

_SEPARATORS = ",;\t|"
_HEADER_WITHIN_LINES = 40
_LEGACY_ENCODINGS = ["cp1252", "cp1250", "cp1251", "mac_roman"]


@dataclass(frozen=True)
class Table:
    """``cells`` has its columns numbered as in ``headers``, since headers may repeat."""

    headers: list[str]
    cells: pd.DataFrame
    warnings: list[str]


def read_table(content: bytes, count_known: Callable[[list[str]], int]) -> Table | None:
    """The table under the line in which ``count_known`` knows most headers; None if it knows none.

    A row of units below the header is joined to it, so ``Speed`` over ``km/h`` is ``Speed (km/h)``.
    """
    lines = _decode(content).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    known, line, separator = max(
        (
            (count_known(_split(text, separator)), number, separator)
            for number, text in enumerate(lines[:_HEADER_WITHIN_LINES])
            for separator in _SEPARATORS
            if separator in text or separator == ","
        ),
        key=lambda candidate: candidate[0],
    )
    if not known:
        return None
    headers = _split(lines[line], separator)
    body = lines[line + 1 :]
    units = _split(body[0], separator) if body else []
    if any(units) and not any(re.match(r"[-+.,]?\d(?!/)", unit) for unit in units):
        units += [""] * (len(headers) - len(units))
        headers = [
            f"{name} ({unit})" if unit else name for name, unit in zip(headers, units, strict=False)
        ]
        body = body[1:]
    return _read_rows(headers, body, separator)


def to_numbers(column: pd.Series) -> np.ndarray:
    """Floats, with NaN for what is not a number. Either decimal mark is understood."""
    if not pd.api.types.is_numeric_dtype(column):
        texts = column.astype(str).str.replace(r"[\s\u00a0\u202f']", "", regex=True)
        texts = texts.str.replace("−", "-")
        # A column that has both marks uses the earlier one to group thousands.
        if texts.str.contains(r",.*\.").any() or _commas_group_thousands(texts):
            texts = texts.str.replace(",", "")
        elif texts.str.contains(r"\..*,").any():
            texts = texts.str.replace(".", "")
        column = pd.to_numeric(texts.str.replace(",", "."), errors="coerce")
    return column.to_numpy(float, na_value=np.nan, copy=True)


def _commas_group_thousands(texts: pd.Series) -> bool:
    """True for a column such as 998, 999, 1,000: no decimal comma follows whole hundreds so."""
    with_comma = texts[texts.str.contains(",")]
    return bool(
        len(with_comma)
        and with_comma.str.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+").all()
        and texts.str.fullmatch(r"-?\d{3}").any()
    )


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if b"\0" in content[:4096]:
        raise InputError("it is not a FIT, TCX, GPX or CSV file")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        pass
    # Western text is far the commonest, and too few letters in a table of numbers tell it apart.
    try:
        return content.decode("cp1252")
    except UnicodeDecodeError:
        guess = charset_normalizer.from_bytes(content, cp_isolation=_LEGACY_ENCODINGS).best()
        return str(guess) if guess else content.decode("latin-1")


def _split(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _read_rows(headers: list[str], lines: list[str], separator: str) -> Table:
    blank = separator + ' \t"'
    rows = [row for row in lines if row.strip(blank)]
    # A cell too many, often an unquoted decimal comma, would shift values to the wrong column.
    fitting = [
        row
        for row in rows
        if row.count(separator) < len(headers) or not any(_split(row, separator)[len(headers) :])
    ]
    if not rows:
        raise InputError("it has a header but no rows")
    if len(fitting) <= len(rows) / 2:
        raise InputError("its rows have more cells than its header has names")
    width = max(len(headers), *(row.count(separator) + 1 for row in fitting))
    try:
        cells = pd.read_csv(
            io.StringIO("\n".join(fitting)),
            sep=separator,
            header=None,
            names=range(width),
            skipinitialspace=True,
            low_memory=False,
        )
    except ValueError as error:
        raise InputError("its rows cannot be read as a table; a quote may be unclosed") from error
    dropped = len(rows) - len(fitting)
    notes = [f"Left out {dropped:,} row(s) with more cells than the header."] if dropped else []
    return Table(headers, cells, notes)
