import json

import numpy as np
import pytest

from data.errors import InputError
from data.sessions.formats import read_sessions
from tests.builders import START, iso, xlsx_file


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
    assert "“power” is missing in 1 cell" in ride.warnings[0]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "secs, cad, hr, km, kph, nm, watts, alt, lon, lat, headwind, slope, temp, rcad",
            lambda t: f"{t}, 90, 140, {t * 0.008:.3f}, 28.8, 21, 200, 30, 0, 0, 0, 0, -255, 0",
        ),
        (
            "Minutes,Torq (N-m),Km/h,Watts,Km,Cadence,Hrate,ID,Altitude (m)",
            lambda t: f"{t / 60:.3f},21,28.8,200,{t * 0.008:.3f},90,140,0,30",
        ),
        (
            "time,watts,cadence,heartrate,distance,altitude,velocity_smooth,torque",
            lambda t: f"{t},200,90,140,{8 * t},30,8,21",
        ),
        (
            "Time,Watts,Cadence,HR,Miles,MPH,Altitude (feet)",
            lambda t: f"0:00:{t:02d},200,90,140,{t * 0.004971:.5f},17.8955,98.425",
        ),
        (
            "Temps;Puissance (W);Cadence (tr/min);Fréquence cardiaque;Vitesse (km/h);Altitude",
            lambda t: f"{t};200;90;140;28,8;30",
        ),
        (
            "Zeit;Leistung;Trittfrequenz;Puls;Geschwindigkeit;Höhe\ns;W;U/min;1/min;km/h;m",
            lambda t: f"{t};200;90;140;28,8;30",
        ),
        (
            "secs,watts,cad,hr,kph,alt",
            lambda t: f"{t},-1,-1,-1,-1,-1" if t == 9 else f"{t},200,90,140,28.8,30",
        ),
    ],
    ids=["GoldenCheetah", "TrainingPeaks", "intervals.icu", "imperial", "French", "German", "-1"],
)
def test_the_layouts_of_apps_agree(header, row):
    ride = read(header, row)
    expected = {"power": 200, "cadence": 90, "heart_rate": 140, "speed": 8, "altitude": 30}
    assert {name: ride.samples.mean(name) for name in expected} == pytest.approx(expected, 1e-3)
    assert (ride.sport, len(ride.samples), ride.warnings) == ("cycling", 60, ())
    assert "temperature" not in ride.samples.channels


def test_the_lines_above_the_header_give_the_sport_and_start():
    above = "Name,Sport,Date,Start time,Duration\nA,RUNNING,21-05-2025,09:00:00,00:01:00\n"
    run = read(above + "Sample rate,Time,HR (bpm),Power (W)", lambda t: f",00:00:{t:02d},150,300")
    assert (run.sport, run.start) == ("running", START.replace(day=21))


def test_a_footpods_watts_per_kilogram_are_converted_at_the_weight():
    rows = [f"{START.timestamp() + t:.0f},4,3.2,240" for t in range(60)]
    content = "\n".join(["Timestamp,Power (w/kg),Stryd Speed (m/s),Ground Time (ms)", *rows])
    (run,) = read_sessions("a.csv", content.encode(), weights={START.date(): 70}.get)
    assert (run.sport, run.start, run.samples.mean("power")) == ("running", START, 280)


def test_minus_one_is_real_among_its_neighbours():
    ride = read("time,temp,power", lambda t: f"{t},{t // 20 - 2},200")
    assert ride.samples.channels["temperature"].tolist() == [-2] * 20 + [-1] * 20 + [0] * 20


@pytest.mark.parametrize(
    ("header", "row", "said"),
    [
        ("time,power", lambda t: f"{t / 60:.4f},200", "taken as minutes"),
        ("time,power", lambda t: f"{t * 1000},200", "taken as milliseconds"),
        ("power,hr", lambda t: "200,140", "taken as 1 s apart"),
        ("time,mph,altitude", lambda t: f"{t},18,100", "taken as feet"),
        ("time,kph,km", lambda t: f"{t},28.8,{t * 0.48}", "60 times as fast"),
    ],
)
def test_what_was_assumed_or_does_not_add_up_is_said(header, row, said):
    ride = read(header, row)
    assert (len(ride.samples), said in ride.warnings[0]) == (60, True)


@pytest.mark.parametrize("day", ["", "5/21/2025 "])
def test_times_that_lost_their_seconds_are_not_read_as_minutes_and_seconds(day):
    with pytest.raises(InputError, match="no seconds"):
        read("time,power", lambda t: f"{day}9:{t // 60:02d},200", rows=300)


def test_a_list_of_laps_is_no_ride_but_shuffled_samples_are():
    with pytest.raises(InputError, match="does not advance"):
        read("time,distance", lambda t: f"4:{t * t % 47:02d},1000", rows=40)
    ride = read("time,power", lambda t: f"{t * 37 % 60},{t * 37 % 60}")
    assert ride.samples.channels["power"].tolist() == list(range(60))


def test_a_workbook_with_its_own_time_cells():
    rows = [[(45778.375 + t / 86_400, "dd/mm/yyyy hh:mm"), 200.5] for t in range(60)]
    (ride,) = read_sessions("a.xlsx", xlsx_file([["Time", "Power"], *rows]))
    assert (ride.start, len(ride.samples), ride.samples.mean("power")) == (START, 60, 200.5)


@pytest.mark.parametrize(
    "document",
    [
        {
            "RIDE": {
                "STARTTIME": "2025/05/01 09:00:00 UTC ",
                "TAGS": {"Sport": "Bike "},
                "SAMPLES": [{"SECS": t, "WATTS": 200, "KPH": 28.8} for t in range(60)],
            }
        },
        [{"timestamp": iso(t), "power": 200, "speed_ms": 8} for t in range(60)],
        {
            "start_date": iso(0),
            "time": {"data": list(range(60))},
            "watts": {"data": [200] * 59 + [None]},
            "velocity_smooth": {"data": [8] * 60},
        },
    ],
    ids=["GoldenCheetah", "samples", "streams"],
)
def test_layouts_of_json_agree(document):
    (ride,) = read_sessions("a.json", json.dumps(document).encode())
    assert (ride.sport, ride.start, len(ride.samples), ride.warnings) == ("cycling", START, 60, ())
    assert [ride.samples.mean(name) for name in ("power", "speed")] == pytest.approx([200, 8])
