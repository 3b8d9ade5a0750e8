"""Step tests with a known truth, for the benchmark and the tests."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import truncnorm

LIGHTEST = 0.08  # as in the study of Huebner and others
_SHARED = {"a": 7.0, "c": 0.35, "sigma": 0.8, "tau": 0.6}
_QUADRATIC, _POWER = {"b1": 9.0, "b2": 12.0}, {"b2": 19.0, "d": 1.3}
TRUTHS = {
    "MQD": _SHARED | _QUADRATIC,
    "MPD": _SHARED | _POWER,
    "MQDV": _SHARED | _QUADRATIC | {"nu": 0.1},
    "MPDV": _SHARED | _POWER | {"nu": 0.1},
}


@dataclass(frozen=True)
class Squad:
    """``hidden`` has each subject's true delay or group, and ``clean`` is ``y`` without noise."""

    x: np.ndarray
    y: np.ndarray
    subjects: np.ndarray
    hidden: np.ndarray
    clean: np.ndarray

    @property
    def points(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self.x, self.y, self.subjects


def delayed_squad(truth: dict[str, float], seed: int, size: int = 79) -> Squad:
    rng = np.random.default_rng(seed)
    x, subjects = _stages(size, rng)
    delays = np.full(size, truth["c"])
    if "nu" in truth:
        ends = (np.array([x.min(), 1]) - truth["c"]) / truth["nu"]
        delays += truth["nu"] * truncnorm.rvs(*ends, size=size, random_state=rng)
    past = np.maximum(x - delays[subjects], 0)
    rise = truth.get("b1", 0) * past + truth["b2"] * past ** truth.get("d", 2)
    clean = truth["a"] + rise + rng.normal(0, truth["tau"], size)[subjects]
    return Squad(x, clean + rng.normal(0, truth["sigma"], len(x)), subjects, delays, clean)


def grouped_squad(groups: int, seed: int, size: int = 79) -> Squad:
    """Up to four shapes that share their ends. Each subject has their own level and slope."""
    rng = np.random.default_rng(seed)
    x, subjects = _stages(size, rng)
    members = rng.permutation(size) % groups
    shapes = np.array([x**3, x**0.6, x**1.4, 0.5 + 0.5 * np.tanh(9 * (x - 0.5))])
    level, slope = rng.normal(0, 0.6, (2, size))[:, subjects]
    clean = 6.5 + 12.5 * shapes[members[subjects], np.arange(len(x))] + level + slope * (x - 0.5)
    return Squad(x, clean + rng.normal(0, 0.6, len(x)), subjects, members, clean)


def _stages(size: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Four to eight even steps from a light first stage to the maximum."""
    counts = rng.integers(4, 9, size)
    x = [np.linspace(rng.uniform(LIGHTEST, 0.25), 1, stages) for stages in counts]
    return np.concatenate(x), np.repeat(np.arange(size), counts)
