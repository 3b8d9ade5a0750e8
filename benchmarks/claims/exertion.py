"""What the exertion page claims: a rise, an onset, a change, a better model, and groups."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

from analyses.exertion import findings
from analyses.exertion.compute import analyse
from analyses.exertion.estimates import fitted_curve, new_curve
from analyses.exertion.personal import athlete_finding
from analyses.exertion.result import ExertionResult
from analyses.exertion.settings import ExertionSettings
from benchmarks.claims.claim import Claim
from data.tables.exertion.step_tests import SCALES, Axis, StepTest, StepTests

Shape = Callable[[np.ndarray], np.ndarray]
"""From fractions of the maximum to the share of the whole rise in ratings."""

_MODEL = "MQDV"
_TESTS, _PAIRS = 30, 25


def _flat_to(onset: float) -> Shape:
    return lambda x: np.maximum(x - onset, 0) / (1 - onset)


_SHAPES: dict[str, Shape] = {
    "level": lambda x: 0.3 + 0 * x,
    "line": lambda x: x,
    "power": lambda x: x**1.6,
    "flat": _flat_to(0.45),
}


def _test(
    rng: np.random.Generator, athlete: int, shape: Shape, level: float, day: int = 1
) -> StepTest:
    """Ten stages from a tenth of the maximum, rated in whole numbers on Borg's scale."""
    x = np.linspace(0.1, 1, 10)
    ratings = (8 + level + 11 * shape(x) + rng.normal(0, 0.6, len(x))).round().clip(6, 20)
    return StepTest(f"{athlete}, {day}", str(athlete), str(day), 300, x, ratings)


def _fitted(
    tests: list[StepTest], *models: str, clusters: tuple[int, ...] = (1,)
) -> ExertionResult:
    table = StepTests({"legs": tests}, SCALES["borg"], "W", Axis(), [])
    return analyse(table, ExertionSettings(models=models, clusters=clusters))


@cache
def _squad(seed: int, shape: str) -> ExertionResult:
    rng = np.random.default_rng(seed)
    tests = [_test(rng, n, _SHAPES[shape], rng.normal(0, 0.6)) for n in range(_TESTS)]
    return _fitted(tests, _MODEL)


def _rises(seed: int, shape: str) -> list[bool]:
    return ["do not clearly rise" not in findings.squad(_squad(seed, shape), _MODEL)]


def _onsets(seed: int, shape: str) -> list[bool]:
    study = _squad(seed, shape)
    curves = [fitted_curve(study, _MODEL, place) for place in range(_TESTS)]
    return ["start to climb" in findings.one_test(study, curve, "") for curve in curves]


@cache
def _retested(seed: int, gain: float) -> list[str]:
    """All are tested twice, on good and bad days. The first five onsets move by ``gain``."""
    rng, tests = np.random.default_rng(seed), []
    for athlete in range(_PAIRS):
        onset, level = rng.normal(0.4, 0.04), rng.normal(0, 0.6)
        for day in (0, 1):
            today = onset + gain * day * (athlete < 5) + rng.normal(0, 0.02)
            tests.append(_test(rng, athlete, _flat_to(today), level + rng.normal(0, 0.3), day))
    study = _fitted(tests, _MODEL)
    return [athlete_finding(study, str(n)) or "" for n in range(5 if gain else _PAIRS)]


@cache
def _typed(seed: int, lower_by: float | None) -> list[str]:
    """Pairs scored against a fit: from one true curve, or one test and the same rated lower."""
    study, rng, said = _squad(seed, "flat"), np.random.default_rng([seed, 1]), []
    for athlete in range(_TESTS, _TESTS + _PAIRS):
        level = rng.normal(0, 0.6) + (lower_by or 0) / 2
        before, after = (_test(rng, athlete, _SHAPES["flat"], level, day) for day in (0, 1))
        if lower_by:
            after = replace(after, ratings=(before.ratings - lower_by).clip(6, 20))
        curves = [new_curve(study, _MODEL, test) for test in (before, after)]
        said.append(findings.progress(study, _MODEL, curves[0], curves[1], "Since"))
    return said


def _moved(seed: int, what: str, sentences: Callable[[int], list[str]]) -> list[bool]:
    return [f"{what} rose" in said or f"{what} fell" in said for said in sentences(seed)]


def _own_delays(seed: int, spread: float) -> list[bool]:
    rng = np.random.default_rng(seed)
    onsets = rng.normal(0.4, spread, _TESTS)
    shapes = [lambda x, at=at: 1.6 * np.maximum(x - at, 0) for at in onsets]
    tests = [_test(rng, n, shape, rng.normal(0, 0.6)) for n, shape in enumerate(shapes)]
    return ["One shape of curve" not in findings.comparison(_fitted(tests, "MQD", _MODEL))]


def _groups(seed: int, kinds: int, visits: int = 1) -> list[bool]:
    """Of 60 tests. With one kind, the athletes' onsets are skewed, but make one spectrum."""
    rng, tests = np.random.default_rng(seed), []
    for athlete in range(60 // visits):
        onset = rng.gamma(4, 0.06) if kinds == 1 else rng.normal((0.15, 0.55)[athlete % 2], 0.03)
        level, shape = rng.normal(0, 0.6), _flat_to(min(onset, 0.8))
        tests += [_test(rng, athlete, shape, level, day) for day in range(visits)]
    study = _fitted(tests, clusters=(1, 2, 3, 4))
    return ["tests fall into" in findings.groups(study, study.clustering.n_clusters_)]


def _strays(seed: int, shape: Shape) -> list[bool]:
    study, rng = _squad(seed, "flat"), np.random.default_rng([seed, 2])
    tests = [_test(rng, _TESTS + n, shape, rng.normal(0, 0.6)) for n in range(10)]
    said = (findings.cautions(study, _MODEL, t, new_curve(study, _MODEL, t)) for t in tests)
    return ["does not follow" in " ".join(cautions) for cautions in said]


def _change(name: str, what: str, **absent: Callable[[int], list[str]]) -> Claim:
    worlds: dict[str, Callable[[int], list[str]]] = {
        "pairs from one curve": partial(_typed, lower_by=None),
        "good and bad days": partial(_retested, gain=0),
        **absent,
    }
    return Claim(
        name,
        (findings.progress, findings.moved),
        {case: partial(_moved, what=what, sentences=said) for case, said in worlds.items()},
        {"an onset 60 W later": partial(_moved, what=what, sentences=partial(_retested, gain=0.2))},
        runs=20,
        quick=1,
        nominal=0.1,
    )


CLAIMS = [
    Claim(
        "Ratings rise",
        (findings.squad,),
        {"level ratings": partial(_rises, shape="level")},
        {"a straight line": partial(_rises, shape="line")},
        runs=20,
        quick=1,
    ),
    Claim(
        "A test shows an onset",
        (findings.one_test, findings.why_no_onset),
        {
            "a straight line": partial(_onsets, shape="line"),
            "x^1.6": partial(_onsets, shape="power"),
        },
        {"flat to 45 %": partial(_onsets, shape="flat")},
        runs=20,
        quick=1,
    ),
    _change("The onset moved", "onset", **{"all rated 2 lower": partial(_typed, lower_by=2)}),
    _change("What feels hard moved", "feels hard"),
    Claim(
        "Tests need their own delays",
        (findings.comparison,),
        {"one delay": partial(_own_delays, spread=0)},
        {"an sd of 10 %": partial(_own_delays, spread=0.1)},
        runs=20,
        quick=1,
    ),
    Claim(
        "The tests fall into groups",
        (findings.groups,),
        {
            "a spectrum": partial(_groups, kinds=1),
            "four tests each": partial(_groups, kinds=1, visits=4),
        },
        {"two kinds": partial(_groups, kinds=2)},
        runs=40,
        quick=1,
    ),
    Claim(
        "A test strays from the squad’s shape",
        (findings.cautions,),
        {"the same shape": partial(_strays, shape=_SHAPES["flat"])},
        {"an early plateau": partial(_strays, shape=lambda x: np.minimum(3 * x, 0.8))},
        runs=20,
        quick=1,
    ),
]
