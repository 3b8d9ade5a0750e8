"""Pick the good models from a ranked list, and score the channels that they use."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

Channel = TypeVar("Channel")


def first_break(errors: np.ndarray, noise: float) -> int:
    """Count how many of the sorted errors come before the first jump that is larger than ``noise``.

    If no jump is, the largest one is the break.
    """
    jumps = np.diff(errors)
    if not jumps.any():
        return len(errors)
    return 1 + int(np.argmax(jumps > noise) if (jumps > noise).any() else np.argmax(jumps))


def rank_scores(
    good: Sequence[Sequence[Channel]], channels: Sequence[Channel]
) -> dict[Channel, int]:
    """Score each channel by the ranks of the good models that use it.

    Of n good models, the best gives n points to each of its channels, and the last gives 1.
    """
    return {
        channel: sum(len(good) - rank for rank, model in enumerate(good) if channel in model)
        for channel in channels
    }
