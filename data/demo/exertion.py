"""Simulated step tests: a club tested three times, in which ratings rise early or late."""

import numpy as np

from data.demo.squad import SQUAD
from data.tables.kinds import DemoFile

_CLUB = 22
_OCCASIONS = ("winter", "spring", "summer")
_ONSETS = (0.28, 0.46)  # of the maximum, for the two kinds of rider
_STEP_WATTS = 35
_MAXIMUM_OVER_FTP = 1.33


def demo_step_tests() -> DemoFile:
    rng = np.random.default_rng(14)
    riders = [(member.name, member.rider.ftp, member.gain) for member in SQUAD]
    riders += [
        (f"Subject {number}", rng.uniform(170, 310), rng.uniform(0, 0.1))
        for number in range(1, _CLUB + 1)
    ]
    lines = ["athlete,occasion,watts,max_watts,rpe_legs,rpe_breathing"]
    for position, (name, ftp, gain) in enumerate(riders):
        onset, level = rng.normal(_ONSETS[position % 2], 0.03), rng.normal(7.3, 0.4)
        for season, occasion in enumerate(_OCCASIONS):
            fitter = gain * season / 2
            maximum = round(_MAXIMUM_OVER_FTP * ftp * (1 + fitter) * rng.normal(1, 0.01))
            watts = np.append(np.arange(_STEP_WATTS, maximum - 10, _STEP_WATTS), maximum)
            legs, breathing = (
                _ratings(watts / maximum, onset + fitter / 4 + lag, level, rng) for lag in (0, 0.05)
            )
            for load, leg, breath in zip(watts, legs, breathing, strict=True):
                forgotten = rng.random() < 0.01
                lines.append(
                    f"{name},{occasion},{load},{maximum},{leg},{'' if forgotten else breath}"
                )
    links = {member.name: position for position, member in enumerate(SQUAD)}
    content = "\n".join(lines).encode() + b"\n"
    return DemoFile("Simulated step tests", "simulated_step_tests.csv", content, links=links)


def _ratings(
    fractions: np.ndarray, onset: float, level: float, rng: np.random.Generator
) -> np.ndarray:
    past = np.maximum(fractions - onset, 0)
    felt = level + 12 * (past / 0.66) ** 1.15 + rng.normal(0, 0.6, len(past))
    return felt.round().clip(6, 20).astype(int)
