"""The views of the Overlay page."""

import re

from dashboard.components.charts import GROUP_COLOURS


def numbers(text: str) -> list[int]:
    """The different ids in a setting, up to as many as there are colours."""
    return list(dict.fromkeys(map(int, re.findall(r"\d{1,15}", text))))[: len(GROUP_COLOURS)]
