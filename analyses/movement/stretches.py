"""Find the stretches of a curve that the classifier relies on."""

import numpy as np

from analyses.movement.result import Stretch
from analyses.movement.signals import TIMES, Signal

_SHORTEST = 0.02  # of the curve
_LEAST_SHARE = 0.03
_TRAPEZOID = np.gradient(TIMES) * np.r_[0.5, np.ones(len(TIMES) - 2), 0.5]


def contributions(beta: np.ndarray, effects: np.ndarray, classes: np.ndarray) -> np.ndarray:
    """Each moment's share of what pushes the classes' mean scores apart. All add up to 1.

    ``beta`` is (discriminants, views, times), as is the result, and ``effects`` is (classes, views,
    times). A weight that only cancels noise, and pulls the classes together, has no share; each
    discriminant's strength is spread over the rest.
    """
    sizes = np.bincount(classes)
    effects = effects - np.average(effects, axis=0, weights=sizes)
    centres = np.einsum("dvt,kvt,t->kd", beta, effects, _TRAPEZOID)
    shares = beta * np.einsum("k,kd,kvt->dvt", sizes, centres, effects) * _TRAPEZOID
    strengths, pushing = shares.sum(axis=(1, 2), keepdims=True), shares.clip(min=0)
    pushing *= strengths / np.maximum(pushing.sum(axis=(1, 2), keepdims=True), 1e-100)
    return pushing / (pushing.sum() or 1)


def stretches_of(signal: Signal, shares: np.ndarray) -> list[Stretch]:
    """Runs in which β's band stays on one side of 0, if they carry some of the separation."""
    assert signal.weights
    sides = (signal.weights.low > 0).astype(int) - (signal.weights.high < 0)
    found = []
    for discriminant, side in enumerate(sides):
        edges = [0, *(np.flatnonzero(np.diff(side)) + 1).tolist(), len(side)]
        for part in map(slice, edges, edges[1:]):
            share = float(shares[discriminant, part].sum())
            if side[part.start] and np.ptp(TIMES[part]) >= _SHORTEST and share >= _LEAST_SHARE:
                levels = signal.effects[:, part].mean(axis=1)
                ends = int(levels.argmax()), int(levels.argmin())
                found.append(
                    Stretch(signal, discriminant, part, share, *ends, float(np.ptp(levels)))
                )
    return found
