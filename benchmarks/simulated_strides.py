"""The simulated study in section 3 of Aguilera-Morillo and Aguilera (2020)."""

import numpy as np

_NOISE_SD = 0.2
_SUBJECT_SD = 0.02


def simulate(
    rng: np.random.Generator, n_subjects: int = 40, samples: int = 101
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Simulate a study, and return its curves, classes and subjects.

    A curve of class k, from 1 to 3, is ``t^(k/5) (1 - t)^(6 - k/5) + a sin(πt) + ε``.
    """
    times = np.linspace(0, 1, samples)
    classes, subjects = np.tile([1, 2, 3], n_subjects), np.repeat(np.arange(n_subjects), 3)
    own = rng.normal(rng.uniform(0, 0.05, n_subjects), _SUBJECT_SD)[subjects, None]
    powers = classes[:, None] / 5
    curves = times**powers * (1 - times) ** (6 - powers) + own * np.sin(np.pi * times)
    return curves + rng.normal(0, _NOISE_SD, curves.shape), classes, subjects
