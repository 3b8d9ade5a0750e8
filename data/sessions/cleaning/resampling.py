"""Turn a file's records into one sample a second."""

from datetime import UTC, datetime

import numpy as np

from data.errors import InputError
from data.limits import MAX_RECORDED_S
from data.sessions.channels import CHANNELS, INPUT_CHANNELS
from data.sessions.cleaning.derived import add_derived_channels, position_glitches
from data.sessions.cleaning.faults import false_readings, find_spikes, silent_seconds
from data.sessions.cleaning.timeline import usable_times
from data.sessions.session import UNKNOWN_SPORT, Recording, Samples, Session
from data.sessions.sport_guess import guess_sport

STOP_S = 25
"""A gap this long or longer is a stop, and is not filled."""

_LAST_DATE_S = datetime(2200, 1, 1, tzinfo=UTC).timestamp()
_LONGEST_TITLE = 200


def to_session(recording: Recording) -> Session:
    """Merge records that share a second, drop spikes, fill short gaps and derive what is absent."""
    warnings = list(recording.warnings)
    times = usable_times(recording.times, recording.channels, warnings)
    timed = ~np.isnan(times)
    origin = float(times[timed].min())
    recorded, slot = np.unique(
        np.floor(times[timed] - origin + 0.5).astype(np.int64), return_inverse=True
    )
    if len(recorded) < 2:
        raise InputError("it holds less than two seconds of data")
    seconds = _seconds_between(recorded)
    places = np.searchsorted(seconds, recorded)

    raw = {name: values[timed] for name, values in recording.channels.items()}
    _drop_false_positions(times[timed], raw)
    channels, faults, reading_means = {}, {}, {}
    for name, values in raw.items():
        sensor = INPUT_CHANNELS[name].sensor
        known, readings = _each_second(name, values, slot, len(recorded))
        read_at, at = recorded[known], places[known]
        spikes = find_spikes(name, read_at, readings)
        if spikes.all() or (sensor.zero == "idle" and not readings[~spikes].any()):
            if spikes.any():
                warnings.append(f"Left out {name.replace('_', ' ')}: it has no possible value.")
            continue
        sound = readings[~spikes]
        faults[name] = np.full(len(seconds), np.nan, dtype=np.float32)
        if len(sound) == len(seconds):
            channels[name] = sound
        else:
            channels[name] = fill_gaps(
                seconds, read_at[~spikes], sound, sensor.longest_gap_s or STOP_S
            )
            if sensor.drops_out:
                faults[name][silent_seconds(seconds, recorded, known)] = 0
            if name == "heart_rate":  # a strap that loses contact reads low, which is a dropout
                fading = spikes & (readings < np.interp(read_at, read_at[~spikes], sound))
                faults[name][at[fading]] = 0
                spikes &= ~fading
            faults[name][at[spikes]] = readings[spikes]
        reading_means[name] = float(readings[~spikes].mean())

    add_derived_channels(seconds, channels)
    sport = guess_sport(channels) if recording.sport == UNKNOWN_SPORT else recording.sport
    for name, false in false_readings(channels).items():
        channels[name][false], faults[name][false] = np.nan, 0

    kept = {name: channels[name].astype(np.float32) for name in CHANNELS if name in channels}
    if not kept and "power_per_kg" in channels:
        raise InputError("it has only power in W/kg; enter the athlete's weight first")
    if not kept:
        raise InputError("its records have times but no measurements")
    faults = {n: faults[n] for n in kept if n in faults and not np.isnan(faults[n]).all()}
    dated = recording.dated and 0 < origin < _LAST_DATE_S
    assumed = {"sport": recording.sport == UNKNOWN_SPORT, "zone": dated and not recording.zoned}
    return Session(
        sport=sport,
        start=datetime.fromtimestamp(int(origin), UTC) if dated else None,
        samples=Samples(seconds, kept, faults),
        device_ftp=recording.device_ftp,
        warnings=tuple(warnings),
        title=" ".join((recording.title or "")[:_LONGEST_TITLE].split()) or None,
        assumed=tuple(name for name, is_assumed in assumed.items() if is_assumed),
        reading_means=reading_means,
    )


def fill_gaps(at: np.ndarray, known: np.ndarray, values: np.ndarray, longest: int) -> np.ndarray:
    """Interpolate between known values that are less than ``longest`` seconds apart."""
    filled = np.interp(at, known, values, left=np.nan, right=np.nan)
    if len(known) > 1 and np.diff(known).max() >= longest:
        before = known[np.maximum(np.searchsorted(known, at, side="right") - 1, 0)]
        after = known[np.minimum(np.searchsorted(known, at), len(known) - 1)]
        filled[after - before >= longest] = np.nan
    return filled


def _seconds_between(recorded: np.ndarray) -> np.ndarray:
    """Every second from the first record to the last, except those within stops."""
    gaps = np.diff(recorded)
    lengths = np.append(np.where(gaps < STOP_S, gaps, 1), 1)
    total = int(lengths.sum())
    if total > MAX_RECORDED_S:
        raise InputError(f"it records more than {MAX_RECORDED_S // 86400} days")
    return np.repeat(recorded - (np.cumsum(lengths) - lengths), lengths) + np.arange(total)


def _each_second(
    name: str, values: np.ndarray, slot: np.ndarray, slots: int
) -> tuple[np.ndarray, np.ndarray]:
    """Find which recorded seconds have a reading, and the mean of each one's readings.

    What devices write to say that they have none is no reading.
    """
    real, sensor = np.abs(values) < 1e9, INPUT_CHANNELS[name].sensor
    if sensor.zero == "missing":
        real &= values != 0
    if not sensor.signed:
        real &= values >= 0
    values = values[real]
    if name == "longitude" and values.size and np.ptp(values) > 180:
        values = np.unwrap(values, period=360)  # so that the date line is crossed the short way
    counts = np.bincount(slot[real], minlength=slots)
    totals = np.bincount(slot[real], values, minlength=slots)
    known = counts > 0
    return known, totals[known] / counts[known]


def _drop_false_positions(times: np.ndarray, channels: dict[str, np.ndarray]) -> None:
    """Replace impossible positions with NaN, in place.

    A receiver without a fix writes 0° 0°, and one with a poor fix leaps about.
    """
    latitude, longitude = channels.pop("latitude", None), channels.pop("longitude", None)
    if latitude is None or longitude is None:
        return
    fixed = (np.abs(latitude) < 90) & (np.abs(longitude) <= 180)
    fixed &= (latitude != 0) | (longitude != 0)
    fixed[fixed] = ~position_glitches(times[fixed], latitude[fixed], longitude[fixed])
    channels["latitude"] = np.where(fixed, latitude, np.nan)
    channels["longitude"] = np.where(fixed, longitude, np.nan)
