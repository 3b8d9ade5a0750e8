"""FIT activities: the native decoder first, and fitdecode to salvage what that one refuses."""

import io
import warnings
from collections import defaultdict

import fitdecode
import fitfast
import numpy as np

from data.errors import InputError
from data.readers.sports import sport_name
from data.session import Recording

Columns = dict[str, np.ndarray]

_MESSAGES = ("record", "session", "sport", "file_id", "zones_target")
_TYPES = fitdecode.profile.FIELD_TYPES
_FIT_EPOCH_S = 631_065_600
_FIRST_REAL_TIME_S = _FIT_EPOCH_S + 0x10000000  # smaller times count from power-on
_ACTIVITY_FILE = 4
_PLAUSIBLE_FTP_W = (50, 700)
# For each record, the first of a channel's fields that has a value is used.
_FIELDS = {
    "power": ("power", "Power"),
    "speed": ("enhanced_speed", "speed"),
    "slope": ("grade",),
    "altitude": ("enhanced_altitude", "altitude"),
    "heart_rate": ("heart_rate",),
    "cadence": ("cadence",),
    "temperature": ("temperature",),
    "distance": ("distance",),
    "latitude": ("position_lat",),
    "longitude": ("position_long",),
}


def is_fit(content: bytes) -> bool:
    return content[8:12] == b".FIT"


def read_fit(content: bytes) -> list[Recording]:
    """A recording for each sport in the file."""
    notes: list[str] = []
    try:
        messages = {name: fitfast.records(content, name) for name in _MESSAGES}
    except fitfast.FitDecodeError:
        messages, notes = _salvage(content)

    kind = _first(messages["file_id"], "type")
    if kind is not None and kind != _ACTIVITY_FILE:
        what = _TYPES["file"].enum.get(int(kind), "device").replace("_", " ")
        raise InputError(f"it is a FIT {what} file, not a recorded activity")
    records = messages["record"]
    if "timestamp" not in records:
        cause = "is damaged before its first record" if notes else "holds no records"
        raise InputError(f"the FIT file {cause}")

    times = records["timestamp"]
    channels = {
        channel: _first_present([records[field] for field in fields if field in records])
        for channel, fields in _FIELDS.items()
        if any(field in records for field in fields)
    }
    return [
        Recording(
            times=times[within],
            channels={name: values[within] for name, values in channels.items()},
            dated=bool((times[within] >= _FIRST_REAL_TIME_S).any()),
            sport=sport,
            device_ftp=_device_ftp(messages),
            warnings=list(notes),
        )
        for sport, within in _legs(times, messages["session"] or messages["sport"])
        if within.any()
    ]


def _legs(times: np.ndarray, sessions: Columns) -> list[tuple[str, np.ndarray]]:
    """Each session's sport, with a mask of the records from its start to the next one's.

    A file cut short has no sessions, but its sport message serves in their place.
    """
    names = _TYPES["sport"].enum
    sports = [
        sport_name(None if np.isnan(code) else names.get(int(code)))
        for code in sessions.get("sport", np.array([np.nan]))
    ]
    starts = sessions.get("start_time")
    if len(sports) == 1 or starts is None or np.isnan(starts).any():
        return [(sports[0], np.ones(len(times), dtype=bool))]
    order = np.argsort(starts)
    leg = np.maximum(np.searchsorted(starts[order], times, side="right") - 1, 0)
    return [(sports[session], leg == position) for position, session in enumerate(order)]


def _device_ftp(messages: dict[str, Columns]) -> float | None:
    lowest, highest = _PLAUSIBLE_FTP_W
    candidates = (
        _first(messages["session"], "threshold_power"),
        _first(messages["zones_target"], "functional_threshold_power"),
    )
    return next((watts for watts in candidates if watts and lowest <= watts <= highest), None)


def _first(columns: Columns, field: str) -> float | None:
    return next((float(value) for value in columns.get(field, ()) if not np.isnan(value)), None)


def _first_present(candidates: list[np.ndarray]) -> np.ndarray:
    values = candidates[0]
    for fallback in candidates[1:]:
        values = np.where(np.isnan(values), fallback, values)
    return values


def _salvage(content: bytes) -> tuple[dict[str, Columns], list[str]]:
    """Decode up to the first fault, into the same columns as the native decoder gives."""
    rows: dict[str, list[dict[str, float]]] = defaultdict(list)
    notes = []
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="fitdecode")
            reader = fitdecode.FitReader(io.BytesIO(content), processor=None)
            for frame in reader:
                if isinstance(frame, fitdecode.FitDataMessage) and frame.name in _MESSAGES:
                    rows[frame.name].append(_numbers(frame))
                elif isinstance(frame, fitdecode.FitCRC) and not frame.matched:
                    notes = ["The file's checksum is wrong, so some values may be damaged."]
    except Exception:  # on damaged bytes fitdecode raises more than its own errors
        notes = ["The file is cut short or damaged. The records before the fault were kept."]
    return {name: _columns(rows[name]) for name in _MESSAGES}, notes


def _numbers(message: fitdecode.FitDataMessage) -> dict[str, float]:
    numbers = {}
    for field in message.fields:
        value = field.raw_value if isinstance(field.value, str) else field.value
        if not isinstance(value, int | float):
            continue
        if field.name in ("timestamp", "start_time"):
            value += _FIT_EPOCH_S
        elif field.name in ("position_lat", "position_long"):
            value *= 180 / 2**31
        numbers[field.name] = float(value)
    return numbers


def _columns(rows: list[dict[str, float]]) -> Columns:
    fields = {field for row in rows for field in row}
    return {field: np.array([row.get(field, np.nan) for row in rows]) for field in fields}
