"""A simulated bike fit: pedal strokes at three saddle heights."""

import numpy as np

from data.tables.kinds import DemoFile

_SUBJECTS = 16
_TRIALS = 4
_HEIGHTS = {"Saddle high": 1, "Saddle low": -1, "Saddle usual": 0}
_SLIPPED_MARKER = 11  # a subject for the outlier check to find
_MISSED = (7, "Saddle high")
_TURN = np.linspace(0, 1, 61)


def demo_study() -> DemoFile:
    """Simulate a table of pedal strokes at three saddle heights.

    A higher saddle points the toes at the bottom of the stroke, and delays the peak torque.
    """
    rng = np.random.default_rng(5)
    points = [f"p{100 * share:.4g}" for share in _TURN]
    lines = [",".join(["subject", "condition", "trial", "channel", *points])]
    for subject in range(1, _SUBJECTS + 1):
        style, strength, response = _sway(rng, 2), rng.normal(1, 0.12), rng.normal(1, 0.15)
        for condition, height in _HEIGHTS.items():
            today = style + 0.12 * _sway(rng, 2)
            for trial in range(1, _TRIALS + 1):
                ankle, torque = _stroke(height * response, today + 0.2 * _sway(rng, 2), rng)
                ankle += 30 * (subject == _SLIPPED_MARKER)
                for name, curve in (
                    ("Ankle angle (°)", ankle),
                    ("Torque (N m)", strength * torque),
                ):
                    cells = [f"Subject {subject}", condition, str(trial), name]
                    if (subject, condition) != _MISSED:
                        lines.append(",".join([*cells, *(f"{value:.2f}" for value in curve)]))
    content = "\n".join([*lines, ""]).encode()
    links = {"Subject 1": 0, "Subject 2": 1}
    return DemoFile("Saddle height (simulated)", "simulated_saddle_height.csv", content, {}, links)


def _stroke(height: float, sway: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    ankle = 10 - 9 * np.cos(2 * np.pi * (_TURN - 0.15)) + 2.2 * height * _bump(0.5, 0.08)
    torque = 52 * _bump(0.26 + 0.004 * height, 0.11) - 7 * _bump(0.76, 0.12)
    return np.array([ankle, torque]) + 3 * sway + rng.normal(0, [[0.5], [1.2]], sway.shape)


def _bump(middle: float, width: float) -> np.ndarray:
    return np.exp((np.cos(2 * np.pi * (_TURN - middle)) - 1) / (2 * np.pi * width) ** 2)


def _sway(rng: np.random.Generator, channels: int) -> np.ndarray:
    """Smooth random curves that end where they began."""
    waves = np.arange(7)[:, None]
    shifts = rng.uniform(0, 1, (channels, 7, 1))
    sizes = rng.normal(0, 1 / (1 + waves), shifts.shape)
    return (sizes * np.cos(2 * np.pi * (waves * _TURN + shifts))).sum(axis=1)
