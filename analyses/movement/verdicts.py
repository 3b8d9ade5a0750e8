"""Whose some new curves are, and the condition that each is most like."""

from dataclasses import dataclass
from statistics import mean

import numpy as np

from analyses.text.wording import listed, percent
from data.text import count

WAYS = {
    "set": "Among the athlete’s own set of curves",
    "baseline": "Against the athlete’s stored baseline",
    "single": "Each curve alone",
}


@dataclass(frozen=True)
class CurveOwner:
    """The subject to whom new curves belong.

    By default the table says: a name that the study knows brings that subject's baseline.
    ``baseline`` names the one subject whom all the curves belong to. With ``strangers``, a name
    that the study knows is someone else.
    """

    baseline: str | None = None
    strangers: bool = False


@dataclass(frozen=True)
class Verdict:
    """The classification of one new curve.

    ``label`` is what the table said, if anything. An ``unfamiliar`` curve fits no class.
    ``accuracy`` is the study's held-out one, for curves that came and were judged as this one was.
    """

    subject: str
    trial: str
    label: str
    way: str
    condition: str
    probabilities: dict[str, float]
    unfamiliar: bool
    accuracy: float | None


@dataclass(frozen=True)
class Verdicts:
    """The classification of a table of new curves.

    ``values`` are the new curves, with the study's channels and length.
    """

    curves: list[Verdict]
    values: np.ndarray
    chance: float
    notes: list[str]

    @property
    def accuracies(self) -> dict[str, float | None]:
        """The mean of the curves' accuracies, for each of the ``WAYS`` that was used."""
        found: dict[str, list[float]] = {verdict.way: [] for verdict in self.curves}
        for verdict in self.curves:
            found[verdict.way] += [] if verdict.accuracy is None else [verdict.accuracy]
        return {way: mean(each) if each else None for way, each in found.items()}

    @property
    def finding(self) -> str:
        familiar = [verdict for verdict in self.curves if not verdict.unfamiliar]
        if len(self.curves) == len(familiar) == 1:
            name = familiar[0].condition
            return f"This curve is most like “{name}” ({percent(familiar[0].probabilities[name])})."
        names, sizes = np.unique([verdict.condition for verdict in familiar], return_counts=True)
        parts = [f"{n:,} most like “{name}”" for name, n in zip(names, sizes, strict=True)]
        if odd := len(self.curves) - len(familiar):
            parts.append(f"{odd:,} like none of the conditions")
        return f"{count(len(self.curves), 'curve')}: {listed(parts)}."

    @property
    def trust(self) -> list[str]:
        return [
            f"{WAYS[way]}: {percent(accuracy)} correct for {'such sets from ' * (way == 'set')}"
            f"the study’s held-out subjects, against {percent(self.chance)} by guessing."
            for way, accuracy in self.accuracies.items()
            if accuracy is not None
        ]
