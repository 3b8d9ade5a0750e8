"""Read the activities.csv of a Strava export, which has each activity's name and sport."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from data.errors import InputError
from data.sessions.session import UNKNOWN_SPORT, Recording
from data.sessions.sports import known_sport, sport_name
from data.tables.sheet import read_rows
from data.text import plain

_ACTIVITY_FILE = r"(?i)^(.*[/\\])?[^/\\ ]+\.(fit|tcx|gpx|json)(\.gz)?$"
# Strava translates the headers, and keeps their order: id, date, name and type.
_NAME = 2, ("activityname", "name", "namederaktivitat", "nomdelactivite")
_TYPE = 3, ("activitytype", "type", "aktivitatsart", "typedactivite")


@dataclass(frozen=True)
class Listing:
    """An activity's entry in a Strava export.

    ``title`` is what the athlete called it, and ``label`` its sport, in the export's language.
    """

    title: str
    label: str
    english: bool

    def applied(self, recording: Recording, alone: bool) -> Recording:
        """Give a recording this title and sport.

        The athlete's word on the sport beats the device's, unless the file has several.
        """
        sport = known_sport(self.label)
        if sport is None and (self.english or recording.sport == UNKNOWN_SPORT):
            sport = sport_name(self.label)
        named = alone and sport not in (None, UNKNOWN_SPORT)
        return replace(
            recording,
            sport=sport if named and sport else recording.sport,
            title=self.title or recording.title,
        )


def read_index(content: bytes) -> dict[str, Listing]:
    """Read each listing, under its file's ``listed_name``. Any other table gives an empty dict."""
    try:
        raw = read_rows(content)
    except InputError:
        return {}
    if raw is None or len(raw) < 2:
        return {}
    headers, rows = [plain(header) for header in raw.row(0)], np.arange(1, len(raw))

    def cells(usual: int, names: tuple[str, ...]) -> list[str]:
        index = next((headers.index(name) for name in names if name in headers), usual)
        found: list[str] = raw.column(index, rows).to_pylist()
        return found

    # The column of files is found by its content, since its place has changed over the years.
    files = [
        pc.sum(pc.match_substring_regex(raw.column(index, rows), _ACTIVITY_FILE)).as_py()
        for index in range(min(len(headers), 200))
    ]
    if not any(files):
        return {}
    last_best = len(files) - 1 - files[::-1].index(max(files))  # a title may be a file's name too
    english = "activitytype" in headers
    return {
        listed_name(file): Listing(title, label, english)
        for file, title, label in zip(
            cells(last_best, ()), cells(*_NAME), cells(*_TYPE), strict=True
        )
        if file
    }


def listed_name(path: str) -> str:
    """Reduce a path to a file name that is the same whether or not the file has been gunzipped."""
    return path.replace("\\", "/").rpartition("/")[2].lower().removesuffix(".gz")
