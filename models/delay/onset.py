"""Detect whether a step test has an onset, where a flat start gives way to a rise, and where.

A delay model gives a delay to any rising curve, and confuses it with how high a person rates. Here
each test has its own level and its own size of rise, both integrated out, so only its shape counts.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, softmax

from models.common.mcmc.griddy import draw_cells
from models.common.sparse_curves import SparseCurves, curve_rng

_ONSETS = np.linspace(0, 0.84, 57)  # of the range of workloads
_POWERS = np.array([0.7, 1.0, 1.3])  # of the rise after an onset
_BENDS = np.geomspace(0.3, 4.5, 29)  # of a smooth curve; 1 is a straight line
_SHARES = np.array([0, 0.1, 0.3, 0.5, 0.75, 0.95])  # of a squad's tests that have an onset
_SHARE_PRIOR = np.array([0.5, 0.1, 0.05, 0.05, 0.1, 0.2])
_NEAR = 0.04  # of the range: a stage this little past the onset still counts as flat
_LEAST_NOISE = 0.03  # of the ratings' standard deviation
_LEAST_RISE = 3.0  # in standard errors
_SURE = 0.8
_DRAWS = 2000


@dataclass(frozen=True)
class Onset:
    """The evidence that one test has an onset, with draws of where it lies if so.

    ``chance`` is that of an onset with two or more stages before it. ``seen_if_any`` is the chance
    of those two stages, given an onset.
    """

    draws: np.ndarray
    chance: float
    seen_if_any: float
    rises: bool

    @property
    def shown(self) -> bool:
        return self.rises and self.chance >= _SURE


class OnsetFinder:
    """Finds the onsets of a squad's tests.

    The tests are a mixture of two families of shapes, with the posterior on a grid. One family is
    flat up to an onset and then rises as a power. The other is smooth: a power of the workload, a
    power of its excess over the lightest stage, or an exponential. In each, a squad has one form,
    and its tests vary normally around a centre. At most 95 % of tests are taken to have an onset,
    so a test's own ratings can always overrule the squad's.
    """

    def __init__(self, *, random_state: int | None = 0) -> None:
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike, subjects: ArrayLike) -> Self:
        """Fit the squad's tests, and set ``onsets_``: one for each subject, in sorted order."""
        curves = SparseCurves(X, y, subjects)
        self._low, self._range = float(curves.x.min()), float(np.ptp(curves.x))
        tests = curves.split()
        self._noise = max(self._pooled_noise(tests), _LEAST_NOISE * float(curves.y.std()), 1e-9)

        likelihoods = [self._likelihoods(*test)[:2] for test in tests]
        log_weights = np.log(_SHARE_PRIOR)[:, None, None] + np.zeros((len(_FLAT), len(_SMOOTH)))
        for flat, smooth in likelihoods:
            log_weights += np.log(_mixed(flat, smooth))
        self._weights = softmax(log_weights)
        self.onsets_ = [self._onset(*test, str(place), True) for place, test in enumerate(tests)]
        return self

    def new_onset(self, X: ArrayLike, y: ArrayLike, name: str = "") -> Onset:
        """Find the onset of a test that was not in the fit.

        Tests that are alike in all but ``name`` get independent draws.
        """
        test = SparseCurves.single(X, y)
        return self._onset(test.x, test.y, name, False)

    def typical(self) -> np.ndarray:
        """Return draws of the median onset of the tests that have one."""
        squads = np.tensordot(_SHARES, self._weights.sum(axis=2), 1) + 1e-300
        places = _FLAT.reshape(len(_FLAT), len(_POWERS), -1).sum(axis=1)
        medians = (places.cumsum(axis=1) >= 0.5).argmax(axis=1)
        masses = np.bincount(medians, squads, len(_ONSETS))
        return self._drawn(masses, np.random.default_rng(self.random_state))

    def _onset(self, x: np.ndarray, y: np.ndarray, name: str, fitted: bool) -> Onset:
        flat, smooth, rise = self._likelihoods(x, y)
        others = self._weights / _mixed(flat, smooth) if fitted else self._weights
        with_onset = np.tensordot(_SHARES, others.sum(axis=2), 1) @ _FLAT * flat
        without = np.tensordot(1 - _SHARES, others.sum(axis=1), 1) @ _SMOOTH @ smooth
        masses = with_onset.reshape(len(_POWERS), -1).sum(axis=0) + 1e-300
        stages = np.append(np.unique(x), np.inf)
        seen = masses[(stages[1] - self._low) / self._range - _NEAR <= _ONSETS].sum()
        draws = self._drawn(masses, curve_rng(self.random_state, x, y, name))
        chance = float(seen / (masses.sum() + without))
        return Onset(draws, chance, float(seen / masses.sum()), rise > _LEAST_RISE)

    def _drawn(self, masses: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        cells = draw_cells(np.broadcast_to(masses, (_DRAWS, len(masses))), rng)
        shares = _ONSETS[cells] + _ONSETS[1] * rng.uniform(-0.5, 0.5, _DRAWS)
        return (self._low + self._range * shares.clip(min=0)).astype(np.float32)

    def _likelihoods(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        """Return a test's likelihood under each shape with an onset, and under each without.

        They are known up to a factor. The third result is the clearest rise, in standard errors.
        """
        scores = self._rises(*_without_ceiling(x, y)) / self._noise
        logs = scores**2 / 2 + log_ndtr(scores)
        flat, smooth = np.split(np.exp(np.maximum(logs - logs.max(), -200)), [_FLAT.shape[1]])
        return flat, smooth, float(scores.max())

    def _rises(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Project the ratings on each shape, once that is centred and of unit length."""
        along = (x - self._low) / self._range
        past = np.maximum(along - _ONSETS[:, None], 0)
        bends, loads = _BENDS[:, None], np.maximum(x - min(self._low, 0), 0) / self._range
        rates = 2 * (bends - 1) + 1e-6
        smooth = (
            loads**bends,
            along.clip(min=0) ** bends,
            np.expm1(rates * along.clip(max=9)) / rates,
        )
        shapes = np.vstack([*past ** _POWERS[:, None, None], *smooth])
        shapes -= shapes.mean(axis=1, keepdims=True)
        return np.asarray(shapes @ y / np.maximum(np.linalg.norm(shapes, axis=1), 1e-9))

    def _pooled_noise(self, tests: list[tuple[np.ndarray, np.ndarray]]) -> float:
        """Estimate the standard deviation of the ratings' noise.

        It is the scatter about each test's best shape, or about its mean if all tests are brief.
        """
        cut = [_without_ceiling(*test) for test in tests]
        squares = [len(y) * y.var() - (self._rises(x, y) ** 2).max() for x, y in cut if len(y) > 3]
        freedom = sum(len(y) - 3.5 for _, y in cut if len(y) > 3)
        if freedom < 3:
            return float(np.sqrt(np.mean([y.var() for _, y in cut])))
        return float(np.sqrt(max(sum(squares), 0) / freedom))


def _without_ceiling(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Drop the repeats of the highest rating at a test's end, which the scale's top causes."""
    order = np.argsort(x, kind="stable")
    below = np.flatnonzero(y[order] < y.max())
    kept = order[: below[-1] + 2] if len(below) else order
    return x[kept], y[kept]


def _mixed(flat: np.ndarray, smooth: np.ndarray) -> np.ndarray:
    """Return one test's likelihood under each hypothesis about the squad.

    The axes are the share with an onset, the prior on shapes with one, and that on shapes without.
    """
    shares = _SHARES[:, None, None]
    return np.asarray(shares * (_FLAT @ flat)[:, None] + (1 - shares) * (_SMOOTH @ smooth))


def _shape_priors(forms: int, nodes: int, spreads: tuple[float, ...]) -> np.ndarray:
    """Build the candidate priors on a test's shape, as (priors, shapes). Spreads are in nodes."""
    steps = np.arange(nodes) - np.arange(0, nodes, 2)[:, None]
    within = np.vstack([softmax(-((steps / spread) ** 2) / 2, axis=1) for spread in spreads])
    return np.kron(np.eye(forms), within)


_FLAT = _shape_priors(len(_POWERS), len(_ONSETS), (2, 4.5, 9))
_SMOOTH = _shape_priors(3, len(_BENDS), (1.2, 3.5))
