"""GPX tracks, with the extensions that carry sensor data."""

from data.errors import InputError
from data.readers.sports import sport_name
from data.readers.xml_tree import Element, read_points
from data.session import Recording

_NAMES = {
    "time": "time",
    "power": "power",
    "powerinwatts": "power",
    "watts": "power",
    "speed": "speed",
    "ele": "altitude",
    "hr": "heart_rate",
    "heartrate": "heart_rate",
    "cad": "cadence",
    "cadence": "cadence",
    "atemp": "temperature",
    "temp": "temperature",
    "distance": "distance",
    "lat": "latitude",
    "lon": "longitude",
}


def read_gpx(root: Element) -> list[Recording]:
    """A recording for each track."""
    tracks = [track for track in root.iter("{*}trk") if track.find(".//{*}trkpt") is not None]
    if not tracks:
        raise InputError("the GPX file has no track points")
    return [
        read_points(track.iter("{*}trkpt"), _NAMES, sport_name(track.findtext("{*}type")))
        for track in tracks
    ]
