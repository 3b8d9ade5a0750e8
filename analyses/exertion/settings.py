"""What can be asked of step tests."""

from dataclasses import dataclass

from analyses.cluster_range import USUAL_CLUSTERS

MODELS = {
    "MQD": "Quadratic rise, one onset",
    "MQDV": "Quadratic rise, own onsets",
    "MPD": "Power-law rise, one onset",
    "MPDV": "Power-law rise, own onsets",
}
VARYING = ("MQDV", "MPDV")


@dataclass(frozen=True)
class ExertionSettings:
    """Without a ``rating``, it is the table's first."""

    rating: str | None = None
    models: tuple[str, ...] = tuple(MODELS)
    clusters: tuple[int, ...] = USUAL_CLUSTERS
    seed: int = 0
