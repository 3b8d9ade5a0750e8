"""The same headers and the same spellings of a duration work in every kind of table."""

import numpy as np
import pytest

from data.sessions.formats import read_sessions
from data.tables.durations import read_durations, time_of_day
from data.tables.exertion.kind import KIND as STEP_TESTS
from data.tables.headers import best_named, named, numbered_series, words
from data.tables.movement.kind import KIND as MOVEMENT
from data.tables.race.kind import KIND as RACE
from data.tables.sheet import read_sheet

PEOPLE = ["Athlète", "Läufer", "COUREUR", "Sujeto", "Proband", "swimmer", "RiderID", "subject_name"]
SPELLINGS = {
    "h:mm:ss": lambda s: f"{s // 3600}:{s // 60 % 60:02d}:{s % 60:02d}",
    "mm:ss": lambda s: f"{s // 60}:{s % 60:02d}",
    "decimal comma": lambda s: f"{s // 60}:{s % 60:02d},0",
    "days": lambda s: f"0d {s // 3600}:{s // 60 % 60:02d}:{s % 60:02d}",
    "letters": lambda s: f"{s // 3600}h{s // 60 % 60:02d}m{s % 60:02d}s",
    "spaced letters": lambda s: f"{s // 60} min {s % 60} sec",
    "primes": lambda s: f"{s // 60}′{s % 60:02d}″",
}


def text(header, rows):
    return "\n".join(";".join(map(str, row)) for row in [header, *rows]).encode()


def guessed(kind, header, rows, **given):
    sheet = read_sheet(text(header, rows))
    return sheet, kind.guess(sheet, given)


@pytest.mark.parametrize("person", PEOPLE)
def test_a_header_names_the_person_in_every_kind(person):
    """By its contents alone, the column of sites would be taken for the people."""
    who = [(f"site {chr(97 + n)}{chr(97 + n)}", 100 + n // 2) for n in range(12)]
    laps = [(*w, lap, 400 + 7 * (lap % 3)) for w in who for lap in range(1, 9)]
    curves = [(*w, c, *np.sin(np.arange(25)).round(2)) for w in who for c in ("slow", "fast")]
    stages = [(*w, 50 * n, 7 + 2 * n) for w in who for n in range(1, 6)]
    points = [f"p{n}" for n in range(25)]

    def chosen(header):
        return [
            guessed(RACE, ("where", header, "lap", "lap_time"), laps)[1]["runner"],
            guessed(MOVEMENT, ("where", header, "condition", *points), curves)[1]["subject"],
            guessed(STEP_TESTS, ("where", header, "watts", "rpe"), stages)[1]["subject"],
        ]

    assert chosen(person) == [person] * 3
    assert chosen("thing") == ["where"] * 3


def test_a_persons_word_does_not_hide_a_workload():
    rows = [(who, 50 * n, 7 + 2 * n) for who in "AB" for n in range(1, 6)]
    layout = guessed(STEP_TESTS, ("id", "rower_watts", "rpe"), rows)[1]
    assert (layout["subject"], layout["workload"]) == ("id", "rower_watts")


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_duration_reads_alike_in_every_kind(spelling):
    spell, seconds = SPELLINGS[spelling], [*range(3570, 3590), *range(3592, 3630)]

    (ride,) = read_sessions(
        "a.csv", text(("time", "power"), [(spell(s), s - 3400) for s in seconds])
    )
    assert ride.samples.channels["power"].tolist() == list(range(170, 230))

    laps = [("A", lap, spell(s)) for lap, s in enumerate(seconds, 1)]
    race = RACE.read(*guessed(RACE, ("runner", "lap", "lap_time"), laps, lap_km=10))
    assert race.elapsed_s[0].tolist() == np.cumsum(seconds).tolist()

    points = [(who, c, spell(s), s) for who in "AB" for c in ("slow", "fast") for s in seconds]
    header = ("subject", "condition", "time", "angle")
    study = MOVEMENT.read(*guessed(MOVEMENT, header, points, values=["angle"]))
    assert study.curves[0, 0] == pytest.approx(np.linspace(3570, 3629, study.curves.shape[2]))


@pytest.mark.parametrize(("unit", "size"), [("Minuten", 60), ("heures", 3600), ("msec", 0.001)])
def test_a_unit_of_time_reads_alike_in_rides_and_races(unit, size):
    rows = [(f"{2 * t / size:.9f}", 200) for t in range(31)]
    (ride,) = read_sessions("a.csv", text((f"Zeit ({unit})", "power"), rows))
    assert (len(ride.samples), ride.warnings) == (61, ())
    laps = [("A", lap, f"{400 / size:.9f}") for lap in range(1, 9)]
    sheet, layout = guessed(RACE, ("runner", "lap", f"Lap time ({unit})"), laps)
    assert RACE.read(sheet, layout | {"lap_km": 1}).elapsed_s[0, 0] == pytest.approx(400)


def test_what_is_and_is_not_a_duration():
    expected = {
        "1h05": 3900,
        "2 days 01:00:00": 176_400,
        "9:30 PM": 77_400,
        "12:00:01 am": 1,
        "2025-03-04 09:30": 34_200,
        "12.5": 12.5,
        **dict.fromkeys(("4:75", "1:60:00", "DNF", "", "-1:00"), np.nan),
    }
    found = read_durations(np.array(list(expected), object))
    assert found == pytest.approx(list(expected.values()), nan_ok=True)
    assert (time_of_day("10h30"), time_of_day("10:30")) == (37_800, 37_800)


def test_headers_are_split_matched_and_grouped():
    assert words("HöheMax_2,5 (%)") == ("hohe", "max", "2,5", "%")
    assert named(["StartNr", "start_nr", "Start"], "startnr") == ["StartNr"]
    assert best_named(["trial speed", "RepID", "other"], "trial|rep") == "RepID"
    series = numbered_series(["a1_5", "a1_10", "a2_5", "b"], -1, lambda before, _: before)
    assert series == {"a1_": {"a1_5": 5, "a1_10": 10}, "a2_": {"a2_5": 5}}
