"""A kind of finding, with simulated data in which it is false and in which it is true."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

World = Callable[[int], Iterable[bool]]
"""From a seed: whether the claim was made, at each chance that one simulated data set gives."""


@dataclass(frozen=True)
class Claim:
    """``nominal`` is how often it may be made by chance, and ``said_by`` are what word it.

    Each world is run with ``runs`` seeds in the benchmark, and the first ``quick`` in the tests.
    """

    name: str
    said_by: tuple[Callable[..., object], ...]
    absent: dict[str, World]
    present: dict[str, World]
    runs: int
    quick: int
    nominal: float = 0.05


def made(world: World, runs: int) -> np.ndarray:
    return np.array([said for seed in range(runs) for said in world(seed)], dtype=bool)


def drifting(rng: np.random.Generator, size: int, persistence: float) -> np.ndarray:
    """Offsets of variance 1, with this correlation from each to the next."""
    shocks = rng.standard_normal(size)
    shocks[1:] *= np.sqrt(1 - persistence**2)
    return np.asarray(lfilter([1], [1, -persistence], shocks))


def with_drift(world: Callable[[int, float], Iterable[bool]]) -> dict[str, World]:
    """The world at each autocorrelation of the rides' offsets. Real riders have 0.5 to 0.6."""

    def at(persistence: float) -> World:
        return lambda seed: world(seed, persistence)

    return {f"drift {persistence:g}": at(persistence) for persistence in (0, 0.5, 0.7)}
