"""Linear discriminant analysis on PLS scores, classifying by the nearest class mean."""

import numpy as np
from scipy.linalg import eigh
from scipy.special import softmax

from models.movement.pls import pls_rotations
from models.movement.tuning import JITTER
from models.movement.variation import group_means


class NearestMean:
    """A fitted PLS and LDA, which assigns a curve to the class whose mean score is nearest.

    ``rotations`` (columns, components) lead to the PLS scores, and ``weights`` (columns,
    discriminants) to the discriminant scores. Those have variance 1 within a class. Held-out
    curves stray further, by ``temperature``.
    """

    def __init__(
        self,
        design: np.ndarray,
        classes: np.ndarray,
        metric: np.ndarray,
        n_components: int,
        temperature: float,
    ) -> None:
        centred, counts = design - design.mean(axis=0), np.bincount(classes)
        means = group_means(centred, classes)
        self.rotations = rotations = pls_rotations(
            (counts[:, None] * means)[None, :-1],
            lambda vectors: vectors @ centred.T @ centred,
            metric[None],
            n_components,
            np.vdot(centred, centred),
        )[0, 0].T

        between = (means @ rotations).T * counts @ (means @ rotations)
        within = ((1 + JITTER) * np.eye(n_components) - between) / max(len(design) - len(counts), 1)
        weights = rotations @ eigh(between, within)[1][:, ::-1][:, : len(counts) - 1]
        spread = means @ weights
        furthest = np.take_along_axis(spread, np.abs(spread).argmax(axis=0)[None], axis=0)
        self.weights = np.where(furthest < 0, -weights, weights)
        self.centres, self.temperature = group_means(design @ self.weights, classes), temperature

    def probabilities(self, scores: np.ndarray) -> np.ndarray:
        distances = ((scores[:, None] - self.centres) ** 2).sum(axis=2)
        return softmax(-distances / (2 * self.temperature), axis=1)
