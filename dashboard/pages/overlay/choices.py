"""Reading the page's address."""

import re
from collections.abc import Mapping

from dashboard.components.charts import GROUP_COLOURS


def setting(name: object) -> dict[str, object]:
    return {"overlay": name}


def numbers(text: str) -> list[int]:
    """As many different ones as there are colours."""
    return list(dict.fromkeys(map(int, re.findall(r"\d{1,15}", text))))[: len(GROUP_COLOURS)]


def one_of(options: Mapping[str, str], wanted: str | None) -> str:
    return wanted if wanted and wanted in options else next(iter(options))
