from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from data.sessions.formats import read_sessions
from data.sessions.same_activity import same_activity
from tests.builders import (
    add_session,
    csv_file,
    fit_file,
    gpx_file,
    session,
    simulated_channels,
    tcx_file,
)

HOUR = 3600


def ride(number=0, day=0, late_s=0, keep=None, rows=slice(None), **changes):
    channels = simulated_channels(number, 60)
    channels = {n: changes.get(n, lambda v: v)(channels[n])[rows] for n in keep or channels}
    made = session(day, len(next(iter(channels.values()))), **channels)
    return replace(made, start=made.start and made.start + timedelta(seconds=late_s))


def other_meter(watts):
    return watts * 1.05 + np.random.default_rng(1).normal(0, 15, len(watts))


def drifting():
    """Two seconds a minute, and set back by four minutes halfway."""
    seconds = np.arange(3400)
    return (seconds * 1.033 - 240 * (seconds > 1700)).astype(int)


SAME = {
    "another meter and clock": ride(late_s=40, power=other_meter),
    "started late": ride(late_s=600, rows=slice(600, None)),
    "a watch without power": ride(late_s=-7, keep=("heart_rate", "speed")),
    "a drifting clock": ride(rows=drifting()),
    "an undated copy": ride(day=None),
    "local time": replace(ride(late_s=2 * HOUR), assumed=("zone",)),
}
DIFFERENT = {
    "the next day": ride(day=1),
    "straight afterwards": ride(late_s=HOUR),
    "other riding at the same time": ride(1),
    "a companion": ride(power=other_meter, heart_rate=lambda bpm: bpm - 15),
    "the same workout, undated": ride(day=None, power=other_meter),
}


@pytest.mark.parametrize("case", [*SAME, *DIFFERENT])
def test_one_activity_is_told_from_two(case):
    other = (SAME | DIFFERENT)[case]
    assert [same_activity(ride(), other), same_activity(other, ride())] == [case in SAME] * 2


def test_steady_undated_rides_are_never_merged():
    assert not same_activity(session(None, 1300), session(None, 1301))


@pytest.mark.parametrize("step", [1, -1])
def test_of_one_ride_in_four_formats_the_fullest_counts(store, step):
    athlete = store.athletes.add("A")
    files = {"a.gpx": gpx_file(), "a.fit": fit_file(), "a.tcx": tcx_file(), "a.csv": csv_file()}
    added = [
        store.sessions.add(athlete.id, name, content, read_sessions(name, content))[0]
        for name, content in list(files.items())[::step]
    ]
    assert [one.is_new for one in added] == [True, False, False, False]
    (counted,) = store.sessions.of_athlete(athlete.id)
    assert counted.file_name == "a.fit"
    others = store.sessions.other_recordings(counted)
    assert all(store.sessions.original(o).read_bytes() == files[o.file_name] for o in others)
    assert len(others) == 2  # the TCX and the CSV have the very same samples


def test_a_whole_recording_stands_for_its_two_halves(store):
    athlete = store.athletes.add("A")
    for part in (ride(rows=slice(1700)), ride(late_s=1900, rows=slice(1900, None)), ride()):
        add_session(store, athlete, part)
    assert [s.recorded_s for s in store.sessions.of_athlete(athlete.id)] == [HOUR]


def test_the_users_choice_outlasts_another_import(store):
    athlete, watch = store.athletes.add("A"), SAME["a watch without power"]

    def counted():
        add_session(store, athlete, ride())
        add_session(store, athlete, watch)
        return sorted(s.id for s in store.sessions.of_athlete(athlete.id))

    assert counted() == [1]
    store.sessions.count_instead(store.sessions.get(2))
    assert counted() == [2]
    store.sessions.count_separately(store.sessions.get(1))
    assert counted() == [1, 2]
