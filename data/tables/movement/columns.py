"""Read the columns of a table of curves as names, times and groups of rows."""

import unicodedata
from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa

from data.measures import DAY_S
from data.tables.durations import spelled_seconds
from data.tables.sheet import Sheet

_BLANKS = ("", "na", "n/a", "nan", "null", "#n/a")
_DAY_AND_CLOCK = r"(?i)^(.*?)(\d+(?::\d+){1,2}(?:\.\d+)?(?: ?[ap]m)?)"


class Columns:
    """A sheet's columns as numbers, names or codes. Each conversion is cached."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.numbers = cache(sheet.numbers)
        self.names = cache(self._names)
        self.codes = cache(self._codes)

    def _names(self, header: str | None) -> np.ndarray:
        """Read a column as names, all of which are empty if there is no header.

        Texts that differ only in case or spacing get their first spelling.
        """
        if not header:
            return np.full(len(self.sheet), "", dtype=object)
        codes, texts = pd.factorize(self.sheet.texts(header))
        spellings = dict.fromkeys(_BLANKS, "")
        return np.array([spellings.setdefault(name_key(t), t) for t in texts], dtype=object)[codes]

    def _codes(self, header: str) -> np.ndarray:
        return pd.factorize(self.names(header))[0]

    def distinct(self, header: str) -> int:
        return int(self.codes(header).max()) + 1 - bool((self.names(header) == "").any())

    def is_numeric(self, header: str) -> bool:
        """Tell whether most of what is written in a column is numbers."""
        found = np.isfinite(self.numbers(header))
        return bool(found.all() or found.sum() > (self.names(header) != "").sum() / 2)

    def is_discrete(self, header: str) -> bool:
        """Tell whether a column holds text or whole numbers."""
        return not self.is_numeric(header) or not np.nan_to_num(self.numbers(header) % 1).any()

    def groups(self, headers: Sequence[str | None]) -> np.ndarray:
        """Number each combination of these columns' values, in order of appearance."""
        groups = np.zeros(len(self.sheet), dtype=int)
        for header in filter(None, headers):
            codes = self.codes(header)
            groups = pd.factorize(groups * (codes.max() + 1) + codes)[0]
        return groups

    def times(self, header: str) -> np.ndarray:
        """Read a column as times.

        Numbers stand as they are, dates and durations give seconds, and a text such as p12 gives
        its number.
        """
        if self.is_numeric(header):
            return self.numbers(header)
        texts = pd.Series(self.sheet.texts(header), dtype=str).str.replace(",", ".")
        if texts.str.contains(r"\d:\d\d").mean() > 0.5:
            parts = texts.str.extract(_DAY_AND_CLOCK)
            return (
                spelled_seconds(pa.array(parts[1].fillna("").tolist()))
                + DAY_S * pd.factorize(parts[0])[0]
            )
        numbers = texts.str.extract(r"^\D{0,12}?(-?\d+(?:\.\d+)?)\D{0,4}$")[0].to_numpy(float)
        seconds = spelled_seconds(pa.array(texts.tolist()))
        return seconds if np.isnan(seconds).sum() < np.isnan(numbers).sum() else numbers


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def rows_by_group(groups: np.ndarray) -> list[np.ndarray]:
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
