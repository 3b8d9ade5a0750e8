"""Describe each few seconds of a ride by what happened around them. Power is never an input.

Channels are in SI units, with slope in percent. A feature that lacks its channel is NaN.
"""

from collections.abc import Mapping

import numpy as np
from scipy.ndimage import uniform_filter1d

BLOCK_S = 5
CHANNEL_COLUMNS = slice(5)
"""The features that are heart rate, speed, slope, cadence and temperature themselves."""

# A typical rider and bike. The learners correct for how this one differs.
_MASS_KG = 80.0
_DRAG_KG_M = 0.19
_ROLLING = 0.005
_GRAVITY = 9.81
_HEART_LAG_S = 35.0
_STEEP_PERCENT = 2.0

_NEAR = (-2, -1, 1, 2)
_HEART_OFFSETS = (-24, -12, -6, -3, -1, 1, 2, 3, 4, 6, 9, 12, 24)
_SPANS = (5, 25, 121, 721)  # in blocks: 25 s, 2 min, 10 min and an hour


def block_means(values: np.ndarray) -> np.ndarray:
    """Return the mean of each ``BLOCK_S`` samples, skipping NaN. The last block may be short."""
    padded = np.pad(values.astype(float), (0, -len(values) % BLOCK_S), constant_values=np.nan)
    blocks = padded.reshape(-1, BLOCK_S)
    return _ratio(np.nansum(blocks, axis=1), (~np.isnan(blocks)).sum(axis=1))


def ride_features(seconds: np.ndarray, channels: Mapping[str, np.ndarray]) -> np.ndarray:
    """Compute a ride's features, as (blocks, features).

    ``seconds`` jump where the recording stopped.
    """
    absent = np.full(len(seconds), np.nan)
    speed, slope, altitude, heart_rate, cadence, temperature = (
        channels.get(name, absent).astype(float)
        for name in ("speed", "slope", "altitude", "heart_rate", "cadence", "temperature")
    )
    unbroken = np.diff(seconds, prepend=seconds[0]) == 1

    def rate(values: np.ndarray, span: int) -> np.ndarray:
        return _around(np.where(unbroken, np.diff(values, prepend=np.nan), np.nan), span)

    pedalling = np.where(np.isnan(cadence), 1.0, cadence > 0)
    accelerating = _MASS_KG * rate(speed**2 / 2, 3).clip(-15, 15)
    climbing = _MASS_KG * _GRAVITY * speed * slope / 100
    rising = _MASS_KG * _GRAVITY * rate(altitude, 9).clip(-3, 3)
    drag = _DRAG_KG_M * speed**3 + _ROLLING * _MASS_KG * _GRAVITY * speed
    lifting = np.nan_to_num(np.where(np.isnan(rising), climbing, rising))
    physics = pedalling * (accelerating + lifting + drag).clip(0, 1500)
    # The rate that the heart is heading for, which is what the effort asks of it.
    demand = heart_rate + _HEART_LAG_S * rate(heart_rate, 7).clip(-2, 2)
    metres_per_stroke = _ratio(60 * speed, np.where(cadence > 20, cadence, 0)).clip(0, 12)

    moving = {
        "physics": physics,
        "accelerating": pedalling * accelerating,
        "climbing": pedalling * climbing,
        "rising": pedalling * rising,
        "drag": pedalling * drag,
        "speed": speed,
        "slope": slope,
        "cadence": cadence,
        "pedalling": np.where(np.isnan(cadence), np.nan, pedalling),
        "gear": metres_per_stroke,
        "demand": pedalling * demand,
    }
    blocks = {name: block_means(values) for name, values in moving.items()}
    heart = block_means(heart_rate)
    plain = ("speed", "slope", "cadence")
    columns = [heart, *(blocks[name] for name in plain), block_means(temperature)]
    columns += [_shifted(heart, offset) - heart for offset in _HEART_OFFSETS]
    columns += [_around(heart, span) for span in _SPANS[1:]]
    for name, values in blocks.items():
        columns += [] if name in plain else [values]
        columns += [_around(values, span) for span in _SPANS]
        if name in ("physics", "accelerating", "slope", "cadence", "gear"):
            columns += [_shifted(values, offset) - values for offset in _NEAR]

    # Physics is surest on climbs, where wind and drafting matter least. Comparing it with heart
    # rate there shows how the heart answers to power on this day.
    steepness = np.nan_to_num(blocks["slope"] / _STEEP_PERCENT).clip(0, 2) ** 2 + 0.02
    for name in ("physics", "demand", "drag"):
        for span in _SPANS[2:]:
            columns.append(_around(blocks[name] * steepness, span) / _around(steepness, span))
    columns += [
        block_means(rate(cadence, 1).clip(-20, 20)),
        _around(block_means(np.abs(rate(cadence, 1)).clip(0, 10)), _SPANS[1]),
        _around(block_means(np.abs(accelerating)), _SPANS[1]),
        np.log1p(np.arange(len(heart)) / 12),
        _around(block_means(~unbroken), _SPANS[1]).clip(0, 0.01),
    ]
    return np.column_stack(columns).astype(np.float32)


def _around(values: np.ndarray, span: int) -> np.ndarray:
    """Return the centred moving mean, skipping NaN."""
    present = ~np.isnan(values)
    total = uniform_filter1d(np.where(present, values, 0.0), span, mode="constant")
    share = uniform_filter1d(present.astype(float), span, mode="constant")
    return _ratio(total, np.where(share * span > 0.5, share, 0))


def _shifted(values: np.ndarray, offset: int) -> np.ndarray:
    return values[(np.arange(len(values)) + offset).clip(0, len(values) - 1)]


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return np.divide(top, bottom, out=np.full(len(top), np.nan), where=bottom > 0)
