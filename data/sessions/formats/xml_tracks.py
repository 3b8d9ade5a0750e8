"""Read the track points of TCX and GPX, as a stream and whatever their namespace."""

from array import array
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from data.errors import CUT_SHORT, InputError, NotAnActivity
from data.files.xml_stream import DamagedXml, XmlWalker
from data.limits import MAX_ROWS, MAX_SESSIONS_IN_FILE
from data.sessions.channels import INPUT_CHANNELS
from data.sessions.formats.times import read_times
from data.sessions.session import RUNNING, UNKNOWN_SPORT, Recording
from data.sessions.sports import known_sport, sport_name
from data.tables.headers import by_word

# One table serves both formats, since apps put either's extensions in the other.
_CHANNEL_BY_TAG = by_word({"time": "time"} | {c.xml_tags: n for n, c in INPUT_CHANNELS.items()})
# By root: the tags of a track and of a point, and what to say if there is none.
_FORMATS = {
    "trainingcenterdatabase": (
        ("activity", "transition"),
        "trackpoint",
        "the TCX file holds no recorded activity; it may be a course or a workout",
    ),
    "gpx": (("trk",), "trkpt", "the GPX file has no track points"),
}


@dataclass
class _Track:
    sport: str
    title: str | None = None
    strides: bool = False
    times: list[str] = field(default_factory=list)
    readings: dict[str, tuple["array[int]", "array[float]"]] = field(default_factory=dict)

    def add(self, point: dict[str, str]) -> None:
        for channel, text in point.items():
            if channel != "time" and (value := _number(text)) is not None:
                if channel not in self.readings:
                    self.readings[channel] = array("q"), array("d")
                rows, values = self.readings[channel]
                rows.append(len(self.times))
                values.append(value)
        self.times.append(point.get("time", ""))

    def recording(self, warnings: list[str]) -> Recording:
        channels = {name: np.full(len(self.times), np.nan) for name in self.readings}
        for name, (rows, values) in self.readings.items():
            channels[name][np.asarray(rows)] = values
        times = read_times(pa.array(self.times, pa.large_string()))
        sport = RUNNING if self.strides and self.sport == UNKNOWN_SPORT else self.sport
        return Recording(
            times.seconds,
            channels,
            dated=times.dated,
            sport=sport,
            warnings=[*warnings, *filter(None, [times.warning])],
            title=self.title,
            zoned=times.zoned,
        )


class _Tracks(XmlWalker):
    def __init__(self) -> None:
        super().__init__()
        self.tracks: list[_Track] = []
        self.track_tags, self.point_tag, self.if_empty = _FORMATS["gpx"]
        self._track: _Track | None = None
        self._point: dict[str, str] | None = None

    def opened(self, name: str, attributes: dict[str, str]) -> None:
        if self._point is not None:
            return
        if not self.path:
            if name not in _FORMATS:
                raise NotAnActivity("it is XML, but neither TCX nor GPX")
            self.track_tags, self.point_tag, self.if_empty = _FORMATS[name]
        elif self._track is not None and name == self.point_tag:
            self._point = {
                _CHANNEL_BY_TAG[key]: attributes[key] for key in ("lat", "lon") if key in attributes
            }
        elif self._track is None and name in self.track_tags:
            self._track = _Track(sport_name(attributes.get("Sport") or known_sport(name)))
            self.tracks.append(self._track)
            if len(self.tracks) > MAX_SESSIONS_IN_FILE:
                raise InputError(f"it holds more than {MAX_SESSIONS_IN_FILE:,} activities")

    def closed(self, name: str, text: str) -> None:
        track, point = self._track, self._point
        if track is None:
            return
        if point is None:
            if name in self.track_tags:
                self._track = None
            elif name == "type" and self.path[-1] == "trk":
                track.sport = sport_name(text)
            elif name == "name" and self.path[-1] == "trk":
                track.title = text
        elif name == self.point_tag:
            track.add(point)
            self._point = None
            if len(track.times) > MAX_ROWS:
                raise InputError(f"it holds more than {MAX_ROWS:,} track points")
        else:
            channel = _CHANNEL_BY_TAG.get(self.path[-1] if name == "value" else name)
            if channel and point.get(channel, "") in ("", "0"):  # of two, one may be a filler
                point[channel] = text.strip()
                track.strides |= name == "runcadence" and point[channel] not in ("", "0")


def is_xml(content: bytes) -> bool:
    return content[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")


def read_xml(content: bytes) -> list[Recording]:
    """Read a recording from each TCX activity or GPX track."""
    found, warnings = _Tracks(), []
    try:
        found.walk(content)
    except DamagedXml:
        if not any(track.times for track in found.tracks):
            raise
        warnings.append(CUT_SHORT)
    tracks = [track for track in found.tracks if track.times]
    if not tracks:
        raise NotAnActivity(found.if_empty)
    if not any(any(track.times) for track in tracks):
        raise NotAnActivity("its points have no times, so it is a route and not a recording")
    return [track.recording(warnings) for track in tracks]


def _number(text: str) -> float | None:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None
