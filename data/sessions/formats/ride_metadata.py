"""Read what a file says of a ride besides its samples: the lines above a header, or JSON's keys."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from data.sessions.formats.times import Times, read_times
from data.sessions.sports import known_sport
from data.text import plain

_SPORT = ("sport", "sportart", "sporttype", "activitytype", "activity", "type")
_START = ("starttime", "startdate", "start", "datetime", "startzeit", "date", "datum")
_TITLE = ("title", "activityname", "route")


@dataclass(frozen=True)
class Metadata:
    """A ride's sport, start, title and seconds between rows, where the file gives them.

    ``start`` holds one time.
    """

    sport: str | None = None
    start: Times | None = None
    title: str | None = None
    interval_s: float | None = None


def metadata_above(rows: list[list[str]]) -> Metadata:
    """Read the metadata in the rows above a header.

    A label's value may follow it after a colon, stand beside it, or stand below it.
    """
    labelled = []
    for row, below in zip(rows, [*rows[1:], []], strict=False):
        if len(row) > 2:
            labelled += list(zip(row, below, strict=False))
        else:
            label, _, value = row[0].partition(":")
            labelled.append((label, value.strip() or row[-1]))
    return metadata_from(labelled)


def metadata_from(labelled: list[tuple[str, str]]) -> Metadata:
    values = {plain(label[:40]): value.strip() for label, value in reversed(labelled)}
    sports = (known_sport(values[key]) for key in _SPORT if not values.get(key, "0").isdecimal())
    moments = [values[key] for key in _START if key in values]
    moments.append(f"{values.get('date', '')} {values.get('starttime', values.get('time', ''))}")
    starts = (read_times(pa.array([text], pa.large_string())) for text in moments if text.strip())
    try:
        interval = float(values.get("recintsecs", 0))
    except ValueError:
        interval = 0
    return Metadata(
        sport=next(filter(None, sports), None),
        start=next((s for s in starts if s.dated and np.isfinite(s.seconds[0])), None),
        title=next((values[key] for key in _TITLE if values.get(key)), None),
        interval_s=interval if 0 < interval < 60 else None,
    )
