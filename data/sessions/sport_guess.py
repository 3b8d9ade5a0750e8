"""Guess the sport of a session whose file names none."""

import numpy as np

from data.sessions.session import CYCLING, RUNNING, UNKNOWN_SPORT

_MOVING_M_S = 0.5
_FASTEST_RUN_M_S = 6.0
_SLOWEST_STEP_RATE = 135
_LEAST_RUNNING_W_PER_M_S = 45  # on the level a runner needs some 70, and a cyclist as slow some 10
_STEEP_PERCENT = 2
_MOST_COASTING = 0.03


def guess_sport(channels: dict[str, np.ndarray]) -> str:
    """Guess the sport from the channels.

    It is cycling if there is power or a cyclist's speed, unless the numbers are a runner's.
    """
    speed, power = channels.get("speed"), channels.get("power")
    moving = np.array([]) if speed is None else speed[speed > _MOVING_M_S]
    if moving.size and np.median(moving) > _FASTEST_RUN_M_S:
        return CYCLING
    cadence = channels.get("cadence", np.array([]))
    if (cadence > 0).any() and np.median(cadence[cadence > 0]) >= _SLOWEST_STEP_RATE:
        return RUNNING
    if moving.size and np.quantile(moving, 0.9) > 1.4 * _FASTEST_RUN_M_S:
        return CYCLING
    if power is None:
        return UNKNOWN_SPORT
    if speed is None or not moving.size or not _has_a_runners_power(power, speed, channels):
        return CYCLING
    # Indoors, a trainer at a high resistance gives the same numbers as a treadmill.
    return RUNNING if "latitude" in channels or "slope" in channels else UNKNOWN_SPORT


def _has_a_runners_power(
    power: np.ndarray, speed: np.ndarray, channels: dict[str, np.ndarray]
) -> bool:
    """Tell whether there is much power for little speed where it is not steep, and no coasting."""
    level = (speed > 1.5) & ~np.isnan(power)
    if "slope" in channels:
        level &= ~(channels["slope"] > _STEEP_PERCENT)
    return bool(
        level.mean() > 0.3
        and np.median(power[level] / speed[level]) > _LEAST_RUNNING_W_PER_M_S
        and np.mean(power[level] == 0) < _MOST_COASTING
    )
