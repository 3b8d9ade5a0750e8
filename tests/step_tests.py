"""A small squad's step tests, in which only Ann's onset moves."""

import numpy as np

from data.tables.exertion.kind import KIND
from data.tables.sheet import read_sheet

_ONSETS = {"Ann": 0.3, "Bo": 0.4, "<b>Cy</b>": 0.25, "=Di": 0.45, "Eve": 0.35, "Flo": 0.42}


def ratings_at(fractions, onset):
    return 7 + 18 * np.maximum(fractions - onset, 0)


def squad_csv(lightest=0.1):
    rng, lines = np.random.default_rng(0), ["athlete,date,watts,rpe_legs"]
    fractions = np.linspace(lightest, 1, 10)
    for name, onset in _ONSETS.items():
        later = (0.5, 320) if name == "Ann" else (onset, 300)
        for day, (delay, maximum) in {"2025-03-04": (onset, 300), "2025-05-06": later}.items():
            felt = np.minimum(ratings_at(fractions, delay) + rng.normal(0, 0.4, 10), 20)
            stages = zip(fractions * maximum, felt, strict=True)
            lines += [f"{name},{day},{watts:.0f},{rating:.1f}" for watts, rating in stages]
    return "\n".join(lines).encode()


def read_tests(content):
    sheet = read_sheet(content)
    return KIND.read(sheet, KIND.guess(sheet, {}))
