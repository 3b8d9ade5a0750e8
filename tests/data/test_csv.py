import numpy as np
import pytest

from data.readers import read_sessions
from tests.builders import START


def read(header, row, encoding="utf-8", rows=60):
    text = "\r\n".join([header, *(row(t) for t in range(rows))])
    return read_sessions("ride.csv", text.encode(encoding))[0]


@pytest.mark.parametrize(
    ("header", "row", "encoding"),
    [
        ("secs,watts,kph,alt", lambda t: f"{t},200.5,28.8,30.48", "utf-8-sig"),
        ("Zeit;Leistung;Geschwindigkeit (km/h);Höhe", lambda t: f"{t};200,5;28,8;30,48", "cp1252"),
        ("TIME\tPOWER\tSPEED_MPS\tELEVATION", lambda t: f"{t}\t200.5\t8\t30.48", "utf-16"),
        ("Time,Power (W),Speed (mph),Elevation [ft]", lambda t: f"{t},200.5,17.8955,100", "ascii"),
        ("My ride\n\ntime,power,speed,alt\ns,W,km/h,m", lambda t: f"{t},200.5,28.8,30.48", "ascii"),
        ("Minutes, Watts, Km/h, Alt,", lambda t: f"{t / 60:.4f}, 200.5, 28.8, 30.48,", "ascii"),
        ("time,Power Zone,power,kph,alt", lambda t: f"0:{t:02d},3,200.5,28.8,30.48", "ascii"),
    ],
)
def test_spellings_of_one_table_agree(header, row, encoding):
    ride = read(header, row, encoding)
    assert (len(ride.samples), ride.start, ride.warnings) == (60, None, ())
    means = [ride.samples.mean(name) for name in ("power", "speed", "altitude")]
    assert means == pytest.approx([200.5, 8, 30.48], rel=1e-4)


@pytest.mark.parametrize(
    ("header", "time"),
    [
        ("time", lambda t: f"2025-05-01T11:00:{t:02d}+02:00"),
        ("time", lambda t: f"2025-05-01 09:00:{t:02d} UTC"),
        ("time", lambda t: f"{START.timestamp() + t:.0f}"),
        ("time", lambda t: f"{1000 * (START.timestamp() + t):.0f}"),
        ("secs,timestamp", lambda t: f"{t},2025-05-01T09:00:{t:02d}Z"),
        ("date,time", lambda t: f"2025-05-01,09:00:{t:02d}"),
    ],
)
def test_spellings_of_a_date_agree(header, time):
    ride = read(f"{header},power", lambda t: f"{time(t)},200")
    assert (ride.start, len(ride.samples)) == (START, 60)


def test_a_date_that_could_be_either_way_round_is_not_guessed():
    ride = read("time,power", lambda t: f"01/05/2025 09:00:{t:02d},200")
    assert (ride.start, len(ride.samples)) == (None, 60)
    assert "day-first or month-first" in ride.warnings[0]
    assert read("time,power", lambda t: f"21/05/2025 09:00:{t:02d},200").start.day == 21


def test_clock_times_run_over_midnight():
    ride = read(
        "time,power", lambda t: f"{'23:59' if t < 60 else '00:00'}:{t % 60:02d},{t}", rows=90
    )
    np.testing.assert_array_equal(ride.samples.channels["power"], np.arange(90))


@pytest.mark.parametrize(("speed", "step"), [(8, 8), (28.8, 8), (8, 0.008), (17.8955, 8)])
def test_units_are_settled_by_making_speed_and_distance_agree(speed, step):
    ride = read("time,speed,distance", lambda t: f"{t},{speed},{step * t}")
    assert (ride.samples.mean("speed"), ride.samples.distance_m()) == pytest.approx((8, 472), 1e-4)
    assert ride.warnings == ()


def test_a_unit_that_has_to_be_assumed_is_reported():
    ride = read("time,speed", lambda t: f"{t},28.8")
    assert ride.samples.mean("speed") == pytest.approx(8)
    assert "taken as km/h" in ride.warnings[0]


def test_fahrenheit():
    assert read("time,temp (°F)", lambda t: f"{t},68").samples.mean("temperature") == 20


def test_watts_per_kilogram_are_not_taken_for_watts():
    ride = read("time,Power (W/kg),hr", lambda t: f"{t},3.1,140")
    assert list(ride.samples.channels) == ["heart_rate"]
    assert "W/kg" in ride.warnings[0]


def test_thousands_separators_are_not_taken_for_decimals():
    ride = read("time,power", lambda t: f'{t},"{980 + t:,}"')
    assert ride.samples.mean("power") == 1009.5


def test_cells_that_are_not_numbers_are_reported():
    ride = read("time,power", lambda t: f"{t},{'oops' if t == 9 else 200}")
    assert ride.samples.mean("power") == 200
    assert "1 cell(s) of “power”" in ride.warnings[0]
