import re

import pytest

from data.errors import InputError
from data.sessions.formats import read_sessions
from tests.builders import START, gpx_file, tcx_file

GPX, TCX = gpx_file(), tcx_file()
POWER = b"<power>200</power>"


def same_as(content, clean):
    (ride,), (expected,) = read_sessions("a", content), read_sessions("a", clean)
    return (ride.fingerprint(), ride.warnings) == (expected.fingerprint(), ())


@pytest.mark.parametrize(
    "content",
    [
        b"  \r\n      " + TCX,
        b"\xef\xbb\xbf" + TCX,
        TCX.decode().encode("utf-16"),
        re.sub(rb"<(/?)(?!x:)(\w)", rb"<\1tcx:\2", TCX),
        re.sub(rb" xmlns[^>]*|x:", b"", TCX),
        TCX.replace(b' xmlns:x="urn:x"', b""),
        TCX.replace(b"><", b">\n  <").replace(b">200<", b"> 200 <"),
        TCX.replace(b"<x:Watts>200</x:Watts>", POWER),
    ],
    ids=["spaces", "mark", "utf-16", "prefix", "none", "undeclared", "indented", "mixed"],
)
def test_spellings_of_tcx_agree(content):
    assert same_as(content, TCX)


@pytest.mark.parametrize("tag", ["gpxpx:PowerInWatts", "ns3:Watts", "pwr:power", "Power", "watts"])
def test_spellings_of_power_agree(tag):
    assert same_as(GPX.replace(POWER, f"<{tag}>200</{tag}>".encode()), GPX)


def test_a_position_that_leaps_away_adds_no_distance():
    (ride,) = read_sessions("a", re.sub(rb'"60"( lon="0.00431)', rb'"60.1"\1', GPX))
    assert b'lon="0.00431' in GPX
    assert ride.samples.distance_m() == pytest.approx(472, rel=1e-3)
    assert ride.samples.channels["speed"] == pytest.approx(8, rel=1e-3)


@pytest.mark.parametrize(
    ("content", "track"), [(TCX, rb"<Activity .*</Activity>"), (GPX, rb"<trk>.*</trk>")]
)
def test_each_activity_of_a_file_is_a_session(content, track):
    both = re.sub(track, lambda one: one[0] + one[0].replace(b"05-01", b"05-02"), content)
    assert [(s.start - START).days for s in read_sessions("a", both)] == [0, 1]


@pytest.mark.parametrize("name", [b"Tom &amp; Zo\xc3\xab", b"<![CDATA[Tom & Zo\xc3\xab]]>"])
def test_a_track_gives_its_name_and_sport(name):
    about = b"<trk><name>" + name + b"</name><type>trail_running</type>"
    (run,) = read_sessions("a", GPX.replace(b"<trk>", about))
    assert (run.title, run.sport) == ("Tom & Zoë", "running")


def test_a_file_cut_short_keeps_its_whole_points():
    (ride,) = read_sessions("a", TCX[: TCX.index(b"09:00:30")])
    assert (len(ride.samples), "cut short" in ride.warnings[0]) == (30, True)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (re.sub(rb"<time>.*?</time>", b"", GPX), "a route and not a recording"),
        (TCX.replace(b"Activities", b"Courses").replace(b"Activity", b"Course"), "a course"),
    ],
    ids=["route", "course"],
)
def test_a_plan_is_not_a_ride(content, cause):
    with pytest.raises(InputError, match=cause):
        read_sessions("a", content)


def test_an_entity_defined_in_the_file_is_not_expanded():
    doctype = b'<!DOCTYPE gpx [<!ENTITY x "999">]>'
    (ride,) = read_sessions("a.gpx", doctype + GPX.replace(b">200<", b">&x;<"))
    assert "power" not in ride.samples.channels


def test_a_run_with_power_is_not_a_ride():
    assert read_sessions("a.tcx", tcx_file(sport="Running"))[0].sport == "running"


def test_xml_entities_are_not_resolved(tmp_path):
    secret = tmp_path / "secret"
    secret.write_text("999")
    doctype = f'<!DOCTYPE gpx [<!ENTITY x SYSTEM "{secret.as_uri()}">]>'.encode()
    (ride,) = read_sessions("a.gpx", doctype + gpx_file().replace(b">200<", b">&x;<"))
    assert "power" not in ride.samples.channels
