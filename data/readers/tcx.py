"""Garmin's Training Center XML."""

from data.errors import InputError
from data.readers.sports import sport_name
from data.readers.xml_tree import Element, read_points
from data.session import Recording

_NAMES = {
    "time": "time",
    "watts": "power",
    "speed": "speed",
    "altitudemeters": "altitude",
    "value": "heart_rate",  # within HeartRateBpm, the only Value that a track point has
    "cadence": "cadence",
    "runcadence": "cadence",
    "distancemeters": "distance",
    "latitudedegrees": "latitude",
    "longitudedegrees": "longitude",
}


def read_tcx(root: Element) -> list[Recording]:
    """A recording for each activity."""
    activities = list(root.iter("{*}Activity"))
    if not activities:
        raise InputError("the TCX file holds no recorded activity; it may be a course or a workout")
    return [
        read_points(activity.iter("{*}Trackpoint"), _NAMES, sport_name(activity.get("Sport")))
        for activity in activities
    ]
