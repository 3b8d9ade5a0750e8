"""Partitions of the runners from which EM starts."""

from collections.abc import Iterator

import numpy as np

from models.race.laps import REST, RUN, Laps, weighted_mean


def traits(laps: Laps) -> np.ndarray:
    """Summarise each runner by four standardised traits, as (runners, 4).

    They are speed against the field, fade, resting and steps done.
    """
    speed = laps.running_speed
    lead = speed - weighted_mean(speed)
    done = (laps.status >= RUN).sum(axis=1)
    late = np.arange(speed.shape[1]) >= done[:, None] / 2
    fade = weighted_mean(lead, late, axis=1) - weighted_mean(lead, ~late, axis=1)
    rests = np.sqrt((laps.status == REST).sum(axis=1) / np.maximum(done, 1))
    table = np.nan_to_num(np.column_stack([weighted_mean(lead, axis=1), fade, rests, done]))
    return np.asarray((table - table.mean(axis=0)) / np.maximum(table.std(axis=0), 1e-12))


def partitions(
    table: np.ndarray, k: int, n_init: int, fewer: np.ndarray | None, random: np.random.Generator
) -> Iterator[np.ndarray]:
    """Yield starting partitions of the runners into k clusters.

    First come equal bands of speed, then random partitions, then each cluster of ``fewer`` cut in
    two. ``fewer`` labels the best fit with k − 1 clusters. Each partition comes as memberships.
    """
    labellings = [table[:, 0].argsort().argsort() * k // len(table)]
    for _ in range(n_init - 1 if k > 1 else 0):
        weighted = table * random.uniform(0, 1, table.shape[1]) * [1.5, 1, 1, 1]
        centres = weighted[random.choice(len(table), k, replace=False)]
        labellings.append(((weighted[:, None] - centres) ** 2).sum(axis=2).argmin(axis=1))
    if fewer is not None:
        for cluster in np.unique(fewer):
            inside = fewer == cluster
            for trait in table.T[:2]:
                leaving = inside & (trait > np.median(trait[inside]))
                labellings.append(np.where(leaving, k - 1, fewer))
    # A little of everyone keeps a small cluster's curves defined over the whole race.
    return (np.eye(k)[labels] * (1 - 1e-3) + 1e-3 / k for labels in labellings)
