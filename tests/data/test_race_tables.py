import numpy as np
import pytest

from data.errors import InputError
from data.tables.race.kind import KIND
from data.tables.sheet import read_sheet

LAP_S = np.random.default_rng(0).integers(1500, 2400, (6, 60))
ELAPSED = np.cumsum(LAP_S, axis=1)
BIBS = ["007", "12", "13", "14", "15", "16"]
GIVEN = {"lap_km": 5, "hours": 26}


def hms(seconds):
    return f"{seconds // 3600}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"


def read(rows, **given):
    sheet = read_sheet("\n".join(",".join(map(str, row)) for row in rows).encode())
    return KIND.read(sheet, KIND.guess(sheet, given))


def long(header, times, spell):
    cells = [
        (bib, lap + 1, spell(times[r, lap])) for r, bib in enumerate(BIBS) for lap in range(60)
    ]
    return [("Bib", "Lap", header), *cells]


def wide(times, spell):
    cells = [(bib, *map(spell, row)) for bib, row in zip(BIBS, times, strict=True)]
    return [("Bib", *(f"Lap {lap}" for lap in range(1, 61))), *cells]


def chip_log():
    reads = sorted((time, bib) for bib, row in zip(BIBS, ELAPSED, strict=True) for time in row)
    return [("Bib", "Time of day"), *((bib, hms((t + 36_000) % 86_400)) for t, bib in reads)]


FORMS = {
    "seconds": long("lap_time", LAP_S, str),
    "mm:ss": long("Lap time", LAP_S, lambda s: f"{s // 60}:{s % 60:02d}"),
    "decimal minutes": long("Lap time (min)", LAP_S, lambda s: f"{s / 60:.4f}"),
    "cumulative, past 24 h": long("Time", ELAPSED, hms),
    "wide lap times": wide(LAP_S, hms),
    "wide cumulative": wide(ELAPSED, hms),
    "chip log across midnight": chip_log(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_race(form):
    race = read(FORMS[form], **GIVEN, **({"start": "10:00"} if "chip" in form else {}))
    order = [race.runners.index(bib) for bib in BIBS]
    expected = np.where(ELAPSED <= 26 * 3600, ELAPSED, np.nan)[:, : len(race.marks)]
    assert race.laps == (ELAPSED <= 26 * 3600).sum()
    assert race.elapsed_s[order] == pytest.approx(expected, abs=0.2, nan_ok=True)
    assert race.speed[order, :40] == pytest.approx(5 * 3600 / LAP_S[:, :40], rel=1e-4)


def test_laps_counted_by_the_hour():
    rows = [("runner", "h1", "h2", "h3", "h4"), ("A", 6, 5, 0, 4), ("B", 7, 6, 0, 0)]
    race = read(rows, lap_km=1.5)
    assert (race.step, race.laps, race.limit_s) == ("hour", 28, 4 * 3600)
    assert race.speed[0].tolist() == [9, 7.5, 0, 6]
    assert race.steps_done.tolist() == [4, 2]


def test_uneven_splits_have_no_time_limit_and_keep_covariates():
    rows = [
        ("name", "Age", "Gender", "5k", "10k", "20k", "30k"),
        ("A", 30, "female", "20:00", "40:00", "1:25:00", "2:15:00"),
        ("B", 50, "M", "25:00", "", "1:40:00", "2:40:00"),
    ]
    race = read(rows)
    assert (race.step, race.limit_s, race.marks.tolist()) == ("split", None, [5, 10, 20, 30])
    assert race.speed[0] == pytest.approx([15, 15, 40 / 3, 12])
    assert race.speed[1] == pytest.approx([12, np.nan, np.nan, 10], nan_ok=True)
    assert race.covariates["Gender"].tolist() == ["F", "M"]
    assert race.covariates["Age"].tolist() == [30, 50]


@pytest.mark.parametrize(("mend", "laps"), [("none", 12), ("doubled", 11), ("both", 12)])
def test_doubled_and_missed_reads_are_flagged(mend, laps):
    times = [400, 3, 397, 400, 400, 402, 800, 398, 400, 400, 400, 400]
    rows = [("runner", "lap", "lap_time"), *(("A", n, t) for n, t in enumerate(times, 1))]
    race = read(rows, lap_km=1, hours=2, mend=mend)
    assert [flag.kind for flag in race.flags] == ["doubled", "missed"]
    assert race.laps == laps
    assert np.nanmax(race.elapsed_s) == sum(times)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "length of a lap is needed"),
        ({"lap_km": -1}, "positive number"),
        ({"lap_km": 5000, "lap_time_unit": "s"}, "typical speed would be"),
        ({"lap_km": 5, "hours": 0.01}, "nobody completes a lap"),
        ({"lap_km": 5, "covariates": ["shoe"]}, "no column “shoe”"),
    ],
)
def test_what_cannot_be_read_names_the_cause(given, cause):
    with pytest.raises(InputError, match=cause):
        read(FORMS["seconds"], **given)
