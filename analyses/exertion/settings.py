"""What can be asked of step tests."""

from dataclasses import dataclass

from analyses.text.cluster_range import USUAL_CLUSTERS

MODELS = {
    "MQD": "Quadratic rise, one delay",
    "MQDV": "Quadratic rise, own delays",
    "MPD": "Power-law rise, one delay",
    "MPDV": "Power-law rise, own delays",
}
VARYING = ("MQDV", "MPDV")
PRIORS = {"weak": "Weak", "paper": "The paper’s"}


@dataclass(frozen=True)
class ExertionSettings:
    """The choices behind an analysis of step tests. Without a ``rating``, it is the table's first.

    With the paper's ``prior``, an athlete's tests count as separate people, as they would there.
    """

    rating: str | None = None
    models: tuple[str, ...] = tuple(MODELS)
    clusters: tuple[int, ...] = USUAL_CLUSTERS
    seed: int = 0
    prior: str = "weak"
