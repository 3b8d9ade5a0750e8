"""Turn a file's records into one sample a second."""

from datetime import UTC, datetime

import numpy as np

from data.channels import CHANNELS
from data.derived import add_derived_channels
from data.errors import InputError
from data.limits import MAX_RECORDED_S
from data.session import CYCLING, UNKNOWN_SPORT, Recording, Samples, Session

STOP_S = 25
"""A gap this long or longer is a stop, and is not filled."""

_SLOW_SENSOR_GAP_S = {"temperature": 300}  # some head units log it only every minute or so
_FASTEST_RUN_M_S = 6.0
_STRAY_S = 366 * 24 * 3600
_LAST_DATE_S = datetime(2200, 1, 1, tzinfo=UTC).timestamp()
_NEVER_NEGATIVE = {"power", "cadence", "speed", "distance"}
_ALL_ZERO_MEANS_NO_SENSOR = {"power", "cadence", "speed", "distance", "altitude", "slope"}


def to_session(recording: Recording) -> Session:
    """Merge records that share a second, fill short gaps and derive the missing channels."""
    warnings = list(recording.warnings)
    timed = _plausibly_timed(recording.times, warnings)
    origin = float(recording.times[timed].min())
    recorded, slot = np.unique(
        np.floor(recording.times[timed] - origin + 0.5).astype(np.int64), return_inverse=True
    )
    if len(recorded) < 2:
        raise InputError("it holds less than two seconds of data")
    seconds = _seconds_between(recorded)

    channels = {}
    for name, raw in recording.channels.items():
        values = _measured(name, raw[timed])
        present = ~np.isnan(values)
        if not present.any() or (name in _ALL_ZERO_MEANS_NO_SENSOR and not values[present].any()):
            continue
        counts = np.bincount(slot[present], minlength=len(recorded))
        totals = np.bincount(slot[present], values[present], minlength=len(recorded))
        known = counts > 0
        longest = _SLOW_SENSOR_GAP_S.get(name, STOP_S)
        channels[name] = _fill(seconds, recorded[known], totals[known] / counts[known], longest)

    add_derived_channels(seconds, channels)
    kept = {name: channels[name].astype(np.float32) for name in CHANNELS if name in channels}
    if not kept:
        raise InputError("its records have times but no measurements")

    dated = recording.dated and 0 < origin < _LAST_DATE_S
    sport = recording.sport
    if sport == UNKNOWN_SPORT and _looks_like_a_ride(kept):
        sport = CYCLING
    return Session(
        sport=sport,
        start=datetime.fromtimestamp(int(origin), UTC) if dated else None,
        samples=Samples(seconds, kept),
        device_ftp=recording.device_ftp,
        warnings=tuple(warnings),
    )


def _looks_like_a_ride(channels: dict[str, np.ndarray]) -> bool:
    speed = channels.get("speed")
    return "power" in channels or (speed is not None and np.nanmedian(speed) > _FASTEST_RUN_M_S)


def _plausibly_timed(times: np.ndarray, warnings: list[str]) -> np.ndarray:
    finite = np.isfinite(times)
    if not finite.any():
        raise InputError("it has no timed records")
    middle = np.quantile(times[finite], 0.5, method="lower")
    timed = np.abs(times - middle) < _STRAY_S
    if not timed.all():
        warnings.append(f"Left out {int((~timed).sum()):,} record(s) without a usable time.")
    return timed


def _seconds_between(recorded: np.ndarray) -> np.ndarray:
    """Every second from the first record to the last, except those within stops."""
    gaps = np.diff(recorded)
    lengths = np.append(np.where(gaps < STOP_S, gaps, 1), 1)
    total = int(lengths.sum())
    if total > MAX_RECORDED_S:
        raise InputError(f"it records more than {MAX_RECORDED_S // 86400} days")
    return np.repeat(recorded - (np.cumsum(lengths) - lengths), lengths) + np.arange(total)


def _measured(name: str, values: np.ndarray) -> np.ndarray:
    """NaN in place of the values that devices write to say they have none."""
    real = np.abs(values) < 1e9
    if name == "heart_rate":
        real &= values > 0
    elif name in _NEVER_NEGATIVE:
        real &= values >= 0
    return np.where(real, values, np.nan)


def _fill(seconds: np.ndarray, known: np.ndarray, values: np.ndarray, longest: int) -> np.ndarray:
    """Interpolate between known values that are less than ``longest`` seconds apart."""
    filled = np.interp(seconds, known, values, left=np.nan, right=np.nan)
    before = known[np.maximum(np.searchsorted(known, seconds, side="right") - 1, 0)]
    after = known[np.minimum(np.searchsorted(known, seconds), len(known) - 1)]
    filled[after - before >= longest] = np.nan
    return filled
