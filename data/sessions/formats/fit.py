"""Read FIT activities, and tell which records belong to which sport."""

import numpy as np
from fitdecode.profile import FIELD_TYPES

from data.errors import CUT_SHORT, InputError, NotAnActivity
from data.limits import MAX_SESSIONS_IN_FILE
from data.sessions.formats.fit_channels import add_heart_beats, read_channels, stored_heart_beats
from data.sessions.formats.fit_messages import TIMESTAMP, FitPart, Messages, read_parts
from data.sessions.session import CYCLING, RUNNING, UNKNOWN_SPORT, Recording
from data.sessions.sports import known_sport, sport_name

FIT_EPOCH_S = 631_065_600

_FILE_ID, _ZONES, _SPORT, _SESSION, _LAP, _RECORD = 0, 7, 12, 18, 19, 20
_FIRST_REAL_TIME_S = 0x10000000  # smaller times count from power-on
_ACTIVITY_FILE = 4
_STRIDE_FIELDS = (39, 41)  # vertical oscillation and ground contact time
_BROAD_SPORTS = (UNKNOWN_SPORT, "fitness_equipment", "training", "multisport")
_PLAUSIBLE_FTP_W = (50, 700)


def read_fit(content: bytes) -> list[Recording]:
    """Read a FIT file into a recording for each sport of each chained file."""
    parts = list(read_parts(content))
    faults = list(dict.fromkeys(part.fault for part in parts if part.fault))
    kinds = [part.messages(_FILE_ID).first(0) for part in parts]
    activities = [
        part for part, kind in zip(parts, kinds, strict=True) if kind in (None, _ACTIVITY_FILE)
    ]
    if not activities:
        what = _name("file", kinds[0]) or "device"
        raise NotAnActivity(f"it is a FIT {what.replace('_', ' ')} file, not a recorded activity")

    beats = stored_heart_beats(parts)
    recordings = []
    for part in activities:
        records = part.messages(_RECORD)
        if not records:
            continue
        times, channels = part.timestamps(records), read_channels(part, records)
        add_heart_beats(channels, times, beats)
        sports, leg = _sport_segments(part, records, times)
        ftp = _device_ftp(part)
        order = np.argsort(leg, kind="stable")
        for within in np.split(order, np.flatnonzero(np.diff(leg[order])) + 1):
            recordings.append(
                Recording(
                    times=times[within] + FIT_EPOCH_S,
                    channels={name: values[within] for name, values in channels.items()},
                    dated=bool((times[within] >= _FIRST_REAL_TIME_S).mean() >= 0.5),
                    sport=sports[leg[within[0]]],
                    device_ftp=ftp,
                    warnings=list(faults),
                )
            )
        _check_count(len(recordings))
    if not recordings:
        cause = "is damaged before its first record" if CUT_SHORT in faults else "holds no records"
        raise InputError(f"the FIT file {cause}")
    return recordings


def _check_count(sessions: int) -> None:
    if sessions > MAX_SESSIONS_IN_FILE:
        raise InputError(f"it holds more than {MAX_SESSIONS_IN_FILE:,} sessions")


def _sport_segments(
    part: FitPart, records: Messages, times: np.ndarray
) -> tuple[list[str], np.ndarray]:
    """Split the records into legs of one sport. Gives each leg's sport, and each record's leg.

    Sessions say when each leg began. A file cut short lacks some or all of them, but a watch also
    writes a sport message at each change.
    """
    sessions, changes = part.messages(_SESSION), part.messages(_SPORT)
    _check_count(max(len(sessions), len(changes)))
    summarised, announced = _sports(sessions, 5, 6), _sports(changes, 0, 1)

    began = [i for i, sport in enumerate(announced) if not i or sport != announced[i - 1]]
    leg = np.maximum(np.searchsorted(changes.starts[began], records.starts) - 1, 0)
    if len(np.unique(leg)) > max(len(sessions), 1) and (part.fault or not sessions):
        return [announced[index] for index in began], leg

    starts = sessions.numbers(2)
    starts = np.where(
        np.isnan(starts), sessions.numbers(TIMESTAMP) - sessions.numbers(7) / 1000, starts
    )
    if len(sessions) > 1 and not np.isnan(starts).any():
        order = np.argsort(starts, kind="stable")
        leg = np.maximum(np.searchsorted(starts[order], times, side="right") - 1, 0)
        return [summarised[index] for index in order], leg
    if len(set(summarised)) > 1:
        return ["multisport"], np.zeros(len(times), dtype=int)

    clues = [*summarised, *announced, *_sports(part.messages(_LAP), 25, 39)[:1]]
    if any((records.numbers(field) > 0).any() for field in _STRIDE_FIELDS):
        clues.append(RUNNING)
    sport = next((clue for clue in clues if clue != UNKNOWN_SPORT), UNKNOWN_SPORT)
    return [sport], np.zeros(len(times), dtype=int)


def _sports(messages: Messages, sport_field: int, detail_field: int) -> list[str]:
    """Name the sport of each message.

    The sub-sport settles a broad sport such as "fitness equipment", and tells an e-bike.
    """
    sports = []
    codes, details = (
        messages.numbers(n)[:MAX_SESSIONS_IN_FILE] for n in (sport_field, detail_field)
    )
    for code, detail_code in zip(codes, details, strict=True):
        sport = sport_name(_name("sport", code))
        detail = known_sport(_name("sub_sport", detail_code))
        refined = sport in _BROAD_SPORTS or (sport, detail) == (CYCLING, "e_biking")
        sports.append(detail if detail and refined else sport)
    return sports


def _name(enumeration: str, code: float | None) -> str | None:
    if code is None or np.isnan(code):
        return None
    return FIELD_TYPES[enumeration].enum.get(int(code))


def _device_ftp(part: FitPart) -> float | None:
    lowest, highest = _PLAUSIBLE_FTP_W
    candidates = (part.messages(_SESSION).first(45), part.messages(_ZONES).first(3))
    return next((watts for watts in candidates if watts and lowest <= watts <= highest), None)
