"""Turn sampled curves into the classifiers' columns, and weights on those back into β(t)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models.movement.phase_free import KINDS, phase_free
from models.movement.registration import Registration
from models.movement.splines import SplineSpace, space

REPRESENTATIONS = ("recorded", "registered", "phase_free")
"""From the easiest to read to the hardest."""


class View(NamedTuple):
    """One curve of a representation. The ``"timing"`` of a registration has no channel."""

    kind: str
    channel: int | None


@dataclass(frozen=True)
class Features:
    """The expansion of curves into columns: each view of a representation in a basis of its own."""

    representation: str
    registration: Registration | None
    views: list[View]
    spaces: list[SplineSpace]
    projections: list[np.ndarray]

    @classmethod
    def learn(
        cls,
        curves: np.ndarray,
        representation: str,
        n_basis: int | None,
        smoothing: str,
        roughness: str,
    ) -> tuple["Features", np.ndarray]:
        """Learn the expansion of (rows, channels, samples) curves, and expand them."""
        registration = Registration(curves) if representation == "registered" else None
        views = _views(curves, representation, registration)
        spaces = [space(n_basis, view.shape[1], roughness) for view in views.values()]
        projections = [
            s.projection(view, smoothing) for s, view in zip(spaces, views.values(), strict=True)
        ]
        features = cls(representation, registration, list(views), spaces, projections)
        return features, features._project(views)

    @property
    def roughness(self) -> np.ndarray:
        return np.concatenate([s.roughness for s in self.spaces])

    def coordinates(self, curves: np.ndarray) -> np.ndarray:
        return self._project(_views(curves, self.representation, self.registration))

    def functions(self, coordinates: np.ndarray, times: np.ndarray) -> np.ndarray:
        """Evaluate (..., columns) coordinates as curves, of shape (..., views, times)."""
        blocks = zip(self._blocks(coordinates), self.spaces, strict=True)
        return np.stack([block @ s.evaluate(times).T for block, s in blocks], axis=-2)

    def scales(self, centred: np.ndarray, coordinates: np.ndarray) -> np.ndarray:
        """Return each column's scale: one over the spread of its view, or 0 if that is constant."""
        scales = []
        for part, whole in zip(self._blocks(centred), self._blocks(coordinates), strict=True):
            spread = np.sqrt(part.var(axis=0).sum())
            varies = spread > 1e-9 * np.abs(whole).max()
            scales.append(np.full(part.shape[1], 1 / spread if varies else 0.0))
        return np.concatenate(scales)

    def _project(self, views: dict[View, np.ndarray]) -> np.ndarray:
        return np.hstack([v @ p for v, p in zip(views.values(), self.projections, strict=True)])

    def _blocks(self, columns: np.ndarray) -> list[np.ndarray]:
        return np.split(columns, np.cumsum([len(s.roughness) for s in self.spaces])[:-1], axis=-1)


def _views(
    curves: np.ndarray, representation: str, registration: Registration | None
) -> dict[View, np.ndarray]:
    channels = range(curves.shape[1])
    if representation == "phase_free":
        return {
            View(kind, channel): view
            for channel in channels
            for kind, view in zip(KINDS, phase_free(curves[:, channel]), strict=True)
        }
    timing = {}
    if registration:
        curves, timing[View("timing", None)] = registration.apply(curves)
    return {View(representation, channel): curves[:, channel] for channel in channels} | timing
