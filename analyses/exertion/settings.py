"""What can be asked of step tests."""

from dataclasses import dataclass

MODELS = {
    "MQD": "Quadratic rise, one onset",
    "MQDV": "Quadratic rise, own onsets",
    "MPD": "Power-law rise, one onset",
    "MPDV": "Power-law rise, own onsets",
}
VARYING = ("MQDV", "MPDV")
MOST_CLUSTERS = 10


@dataclass(frozen=True)
class ExertionSettings:
    """Without a ``rating``, it is the table's first."""

    rating: str | None = None
    models: tuple[str, ...] = tuple(MODELS)
    clusters: tuple[int, ...] = (1, 2, 3, 4, 5)
    seed: int = 0
