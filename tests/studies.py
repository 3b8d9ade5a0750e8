"""Simulated movement studies, as arrays and as tables."""

import numpy as np

CONDITIONS = ("low", "mid", "top")


def bump(times, middle, width=0.05):
    return np.exp(-(((times - middle) / width) ** 2) / 2)


def strides(seed=0, subjects=12, trials=1, effect=1.0, noise=0.3, channels=1, samples=60):
    """Curves, classes 0 to 2 and subjects. Only the first channel differs, at 30 % of the cycle."""
    rng, times = np.random.default_rng(seed), np.linspace(0, 1, samples)
    who = np.repeat(np.arange(subjects), 3 * trials)
    classes = np.tile(np.repeat([0, 1, 2], trials), subjects)
    habits = rng.normal(0, 1.5, (subjects, channels, 12)) @ bump(
        times, np.linspace(0, 1, 12)[:, None], 0.06
    )
    curves = 8 * np.sin(2 * np.pi * times) + habits[who]
    curves[:, 0] += effect * classes[:, None] * bump(times, 0.3)
    return curves + rng.normal(0, noise, curves.shape), classes, who


def windows(seed=0, subjects=10, trials=4, samples=64):
    """Like ``strides``, but each starts anywhere in a step, and the classes differ in rhythm."""
    rng, times = np.random.default_rng(seed), np.linspace(0, 1, samples)
    who = np.repeat(np.arange(subjects), 3 * trials)
    classes = np.tile(np.repeat([0, 1, 2], trials), subjects)
    steps = 4 + 1.2 * classes + rng.normal(0, 0.3, subjects)[who] + rng.normal(0, 0.2, len(who))
    curves = np.sin(2 * np.pi * (steps[:, None] * times + rng.uniform(size=(len(who), 1))))
    return (curves + rng.normal(0, 0.3, curves.shape))[:, None], classes, who


def text(header, rows, separator=","):
    lines = (separator.join(map(str, row)) for row in (header, *rows))
    return "\n".join([*lines, ""])


def wide(curves, classes=None, who=None, names=CONDITIONS):
    """A row for each curve. Channels stand side by side, as knee_0 and onward."""
    channels = ["p"] if curves.shape[1] == 1 else ["knee_", "hip_", "ankle_"][: curves.shape[1]]
    keys = {}
    if who is not None:
        keys["subject"] = [f"S{number + 1}" for number in who]
    if classes is not None:
        keys["condition"] = [names[number] for number in classes]
    header = [*keys, *(f"{name}{i}" for name in channels for i in range(curves.shape[2]))]
    values = np.where(np.isnan(curves), "", curves.round(4).astype(str)).reshape(len(curves), -1)
    return text(
        header, ([*(key[i] for key in keys.values()), *row] for i, row in enumerate(values))
    )


def add_study(store, table, name="Study", **given):
    from data.tables.movement.kind import KIND
    from data.tables.sheet import read_sheet

    sheet = read_sheet(table.encode())
    layout = KIND.guess(sheet, given)
    return store.datasets.add("movement", name, "study.csv", table.encode(), sheet, layout)
