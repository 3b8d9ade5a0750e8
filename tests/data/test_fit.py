import io
import struct

import fitdecode
import numpy as np
import pytest

from data.errors import InputError
from data.sessions.formats import read_sessions
from data.sessions.formats.fit_messages import checksum
from tests.builders import FIT_START, START, fit_around, fit_file, fit_messages, fit_start

TIME, POWER, PULSE = (253, "I"), (7, "H"), (3, "B")
RIDE = fit_messages(18, [(5, "e")], [(2,)])
RUN = fit_messages(18, [(5, "e")], [(1,)])


def records(fields, rows, **settings):
    """Each row starts with its second."""
    timed = [(FIT_START + second, *values) for second, *values in rows]
    return fit_messages(20, [TIME, *fields], timed, **settings)


def read(*messages):
    (session,) = read_sessions("a.fit", fit_around(*messages))
    return session


def values(session, channel):
    return session.samples.channels[channel].tolist()


def test_the_checksum_is_the_standard_one():
    assert checksum(b"123456789") == 0xBB3D  # the published check value of CRC-16/ARC
    rng = np.random.default_rng(0)
    for size in (1, 2, 3, 500, 4097):
        content = rng.bytes(size)
        assert checksum(content) == fitdecode.utils.compute_crc(content)


@pytest.mark.parametrize("order", "<>")
def test_enhanced_fields_alone_agree_with_fitdecode(order):
    rows = [(t, 7000 + 13 * t, 3100 + t) for t in range(300)]
    content = fit_around(records([(73, "I"), (78, "I")], rows, order=order), RIDE)
    frames = fitdecode.FitReader(io.BytesIO(content))
    theirs = [f for f in frames if isinstance(f, fitdecode.FitDataMessage) and f.name == "record"]
    (ride,) = read_sessions("a.fit", content)
    for channel in ("speed", "altitude"):
        expected = [frame.get_value(f"enhanced_{channel}") for frame in theirs]
        assert values(ride, channel) == pytest.approx(expected)


def test_compressed_timestamps_count_on_past_32_seconds():
    seconds = range(1, 100)
    headers = [0x80 | 1 << 5 | (FIT_START + t) % 32 for t in seconds]
    later = fit_messages(20, [POWER], [(100 + t,) for t in seconds], local=1, headers=headers)
    ride = read(records([POWER], [(0, 100)]), later)
    assert (ride.start, values(ride, "power")) == (START, list(range(100, 200)))


def test_compressed_speed_and_distance_wrap_round():
    packed = [(t, (800 | (128 * t % 4096) << 12).to_bytes(3, "little")) for t in range(100)]
    ride = read(records([(8, "3s", 13)], packed), RIDE)
    assert (ride.samples.mean("speed"), ride.samples.distance_m()) == (8, 792)


def test_a_second_may_be_split_over_records():
    ride = read(
        *(records([POWER], [(t, 200 + t)]) + records([PULSE], [(t, 140)]) for t in range(30))
    )
    assert (values(ride, "power"), values(ride, "heart_rate")) == (
        list(range(200, 230)),
        [140] * 30,
    )


def test_doubled_and_swapped_timestamps():
    ride = read(records([POWER], [(t, 100 + t) for t in (0, 1, 1, 3, 2, 4, 4, 5)]))
    assert (values(ride, "power"), ride.warnings) == (list(range(100, 106)), ())


def test_a_clock_that_is_set_back_loses_no_riding():
    ride = read(records([POWER], [(t % 60, 100 + t) for t in range(120)]))
    assert values(ride, "power") == list(range(100, 220))
    assert "clock goes back" in ride.warnings[0]


def test_records_that_are_written_twice_count_once():
    ride = read(records([POWER], [(t, 100 + t) for t in range(60)] * 2))
    assert (values(ride, "power"), ride.warnings) == (list(range(100, 160)), ())


def test_smart_recording_is_filled_and_has_a_mean_of_each_kind():
    ride = read(records([POWER], [(0, 100), (1, 100), (2, 100), (12, 300), (22, 300)]))
    assert (len(ride.samples), ride.samples.faults) == (23, {})
    assert ride.reading_means["power"] == 180
    assert ride.samples.mean("power") == pytest.approx((300 + 1800 + 3300) / 23)


@pytest.mark.parametrize(("name", "watts"), [(b"Power", 310), (b"Form Power", None)])
def test_running_power_in_a_developer_field(name, watts):
    fields = [(0, "B"), (1, "B"), (2, "B"), (3, "16s", 7), (8, "8s", 7)]
    description = fit_messages(206, fields, [(0, 5, 0x84, name, b"Watts")])
    rows = [(t, 150, 310) for t in range(30)]
    run = read(description, records([PULSE], rows, developer=[(5, "H")]), RUN)
    assert (run.sport, run.samples.mean("power")) == ("running", watts)
    assert run.samples.mean("heart_rate") == 150


def test_a_field_whose_size_does_not_fit_its_type_shifts_no_other():
    fields = [(4, "B", 0x86), (99, "3s", 0x84), POWER]
    ride = read(records(fields, [(t, 90, b"abc", 200) for t in range(30)]))
    assert (ride.samples.mean("cadence"), ride.samples.mean("power")) == (90, 200)


def test_heart_rate_that_a_strap_hands_over_afterwards():
    swim = fit_around(records([(6, "H")], [(t, 900) for t in range(32)]))
    anchor = fit_messages(132, [TIME, (9, "I"), (6, "B")], [(FIT_START, 5000, 100)])
    rows = []
    for first in range(1, 33, 8):  # a beat each second, eight to a message, in twelve bits each
        ticks = sum((5000 + 1024 * (first + i)) % 4096 << 12 * i for i in range(8))
        rows.append((bytes(range(100 + first, 108 + first)), ticks.to_bytes(12, "little")))
    beats = fit_messages(132, [(6, "8s", 2), (10, "12s", 13)], rows)
    (session,) = read_sessions("a.fit", swim + fit_around(anchor, beats))
    assert values(session, "heart_rate") == list(range(100, 132))


def test_chained_files_give_a_session_each():
    second = fit_file(30, legs=((0, 1),), start=fit_start(1))
    sessions = read_sessions("a.fit", fit_file() + second)
    assert [(s.sport, len(s.samples)) for s in sessions] == [("cycling", 60), ("running", 30)]


def test_a_multisport_file_cut_short_is_split_where_the_sport_changed():
    legs = [
        fit_messages(12, [(0, "e")], [(sport,)]) + records([POWER], [(t, 250) for t in seconds])
        for sport, seconds in ((2, range(40)), (1, range(40, 61)))
    ]
    sessions = read_sessions("a.fit", fit_around(*legs)[:-4])
    assert [(s.sport, len(s.samples)) for s in sessions] == [("cycling", 40), ("running", 20)]


@pytest.mark.parametrize("end", [None, -2])
def test_a_header_that_says_zero_length(end):
    content = fit_file()
    (ride,) = read_sessions("a.fit", content[:4] + struct.pack("<I", 0) + content[8:end])
    assert ride.fingerprint() == read_sessions("a.fit", content)[0].fingerprint()
    assert "did not finish" in ride.warnings[0]


@pytest.mark.parametrize("trailing", [b"\n", bytes(1000), b"rubbish .FIT rubbish"])
def test_trailing_bytes_change_nothing(trailing):
    (ride,) = read_sessions("a.fit", fit_file() + trailing)
    assert (len(ride.samples), ride.warnings) == (60, ())


def test_a_month_between_records_is_not_filled():
    seconds = [*range(30), *range(30 * 86_400, 30 * 86_400 + 30)]
    assert read(records([POWER], [(t, 200) for t in seconds])).samples.seconds.tolist() == seconds


def test_sensors_that_write_zeros_or_no_value_are_absent():
    rows = [(t, 0, 0, 0xFF, 8000) for t in range(30)]
    ride = read(records([POWER, PULSE, (4, "B"), (6, "H")], rows))
    assert list(ride.samples.channels) == ["speed", "distance"]


@pytest.mark.parametrize(("number", "kind"), [(2, "settings"), (5, "workout"), (6, "course")])
def test_other_kinds_of_file_are_refused_by_name(number, kind):
    with pytest.raises(InputError, match=f"FIT {kind} file, not a recorded activity"):
        read_sessions("a.fit", fit_file(file_type=number))


@pytest.mark.parametrize(
    ("sport", "detail", "name"), [(4, 6, "cycling"), (4, 1, "running"), (2, 28, "e_biking")]
)
def test_the_sub_sport_settles_a_broad_sport(sport, detail, name):
    summary = fit_messages(18, [(5, "e"), (6, "e")], [(sport, detail)])
    assert read(records([POWER], [(0, 200), (1, 200)]), summary).sport == name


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
