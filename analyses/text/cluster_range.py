"""The numbers of clusters to try, as commands and addresses spell them."""

import re

from data.errors import InputError

MOST_CLUSTERS = 10
USUAL_CLUSTERS = (1, 2, 3, 4, 5)


def read_clusters(text: str) -> tuple[int, ...]:
    """Parse the numbers of clusters to try, from text such as ``3`` or ``1-5``."""
    if match := re.fullmatch(r"\s*(\d{1,2})(?:\s*[-–]\s*(\d{1,2}))?\s*", text):
        fewest, most = int(match[1]), int(match[2] or match[1])
        if 1 <= fewest <= most <= MOST_CLUSTERS:
            return tuple(range(fewest, most + 1))
    raise InputError(
        f"The clusters must be a number from 1 to {MOST_CLUSTERS} or a range such as 1-5, "
        f"not “{text}”."
    )


def spell_clusters(clusters: tuple[int, ...]) -> str:
    return str(clusters[0]) if len(clusters) == 1 else f"{clusters[0]}-{clusters[-1]}"
