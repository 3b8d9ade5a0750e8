import gzip
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

from data.errors import InputError
from data.readers import packing, read_sessions
from tests.builders import START, csv_file, fit_file, gpx_file, tcx_file

FILES = {"a.fit": fit_file(), "a.tcx": tcx_file(), "a.gpx": gpx_file(), "a.csv": csv_file()}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_ride(name, pack):
    (ride,) = read_sessions("no-suffix", pack(FILES[name]))
    assert (ride.sport, ride.start, len(ride.samples), ride.warnings) == ("cycling", START, 60, ())
    expected = {"power": 200, "heart_rate": 140, "cadence": 90, "speed": 8, "slope": 5}
    assert {name: ride.samples.mean(name) for name in expected} == pytest.approx(expected, rel=1e-3)
    assert ride.samples.distance_m() == pytest.approx(472, rel=1e-3)


def test_the_template_reads():
    (ride,) = read_sessions("ride.csv", files("data").joinpath("templates/ride.csv").read_bytes())
    assert len(ride.samples.channels) == 8
    assert ride.samples.mean("speed") == pytest.approx(8)


def test_fit_gives_the_device_ftp():
    assert read_sessions("a.fit", fit_file(ftp=265))[0].device_ftp == 265
    assert read_sessions("a.fit", fit_file(ftp=0))[0].device_ftp is None


def test_multisport_fit_gives_a_session_for_each_sport():
    sessions = read_sessions("a.fit", fit_file(legs=((0, 2), (40, 1))))
    assert [(s.sport, len(s.samples)) for s in sessions] == [("cycling", 40), ("running", 20)]


def test_fit_times_that_count_from_power_on_are_no_date():
    assert read_sessions("a.fit", fit_file(start=5000))[0].start is None


def test_fit_with_a_wrong_checksum_reads_the_same_with_a_warning():
    content = fit_file(ftp=265)
    (ride,) = read_sessions("a.fit", content[:-1] + bytes([content[-1] ^ 1]))
    assert ride.fingerprint() == read_sessions("a.fit", content)[0].fingerprint()
    assert ride.device_ftp == 265
    assert "checksum" in ride.warnings[0]


def test_fit_cut_short_keeps_what_is_there():
    (ride,) = read_sessions("a.fit", fit_file()[:700])
    assert 30 < len(ride.samples) < 40
    assert "cut short" in ride.warnings[0]


def test_a_run_with_power_is_not_a_ride():
    assert read_sessions("a.tcx", tcx_file(sport="Running"))[0].sport == "running"


def test_xml_entities_are_not_resolved(tmp_path):
    secret = tmp_path / "secret"
    secret.write_text("999")
    doctype = f'<!DOCTYPE gpx [<!ENTITY x SYSTEM "{secret.as_uri()}">]>'.encode()
    (ride,) = read_sessions("a.gpx", doctype + gpx_file().replace(b">200<", b">&x;<"))
    assert "power" not in ride.samples.channels


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", b"", "empty"),
        ("a.fit", b"not a FIT file at all", "not FIT"),
        ("a.fit", fit_file(file_type=6), "course"),
        ("a.fit", fit_file(seconds=0), "no records"),
        ("a.fit", fit_file(seconds=1), "less than two seconds"),
        ("a.tcx", tcx_file()[:300], "damaged or cut short"),
        ("a.gpx", b"<gpx/>", "no track points"),
        ("a.gpx", b"<html/>", "neither TCX nor GPX"),
        ("a.csv.gz", gzip.compress(csv_file())[:30], "gzip"),
        ("a.jpg", b"\xff\xd8\xff\0\0\0", "not a FIT, TCX, GPX, CSV, xlsx or JSON"),
        ("a.csv", b"name,age\nA,3", "no CSV header"),
        ("a.csv", b"time,power\n", "no rows"),
        ("a.csv", b"time,power\n0,1,5\n1,2,5", "more cells"),
        ("a.csv", b"time,distance\n3600,30\n7200,61\n5000,40", "does not advance"),
    ],
)
def test_a_refusal_names_the_cause(name, content, cause):
    with pytest.raises(InputError, match=cause):
        read_sessions(name, content)


def test_gzip_is_not_unpacked_past_the_limit(monkeypatch):
    monkeypatch.setattr(packing, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(InputError, match="more than 1 MB"):
        read_sessions("a.csv.gz", gzip.compress(b"0" * 2**21))


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_a_session_or_a_refusal(name):
    rng = np.random.default_rng(0)
    outcomes = set()
    for trial in range(60):
        content = bytearray(FILES[name])
        for position in rng.integers(len(content), size=trial % 4):
            content[position] = rng.integers(256)
        cut = rng.integers(1, len(content) // (1 + trial % 2 * 40)) if trial % 3 else None
        try:
            outcomes.add(len(read_sessions(name, bytes(content[:cut]))[0].samples) > 1)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_device_files_agree_with_an_independent_reader(real_data):
    manifest = pd.read_csv(real_data / "devices" / "manifest.csv", index_col="file")
    for name, facts in manifest[~manifest.index.str.endswith(".json")].iterrows():
        content = (real_data / "devices" / name).read_bytes()
        if facts.expected == "refused":
            with pytest.raises(InputError):
                read_sessions(name, content)
            continue
        first = read_sessions(name, content)[0]
        if pd.notna(facts.start_utc):
            assert first.start == pd.Timestamp(facts.start_utc), name
        # The manifest averages records, which is a mean over time only at one record a second.
        if facts.sport == "cycling" and facts.mean_power > 0 and facts.records > 500:
            assert first.samples.mean("power") == pytest.approx(facts.mean_power, rel=0.03), name
