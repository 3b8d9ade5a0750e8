from importlib.resources import files

import numpy as np
import pytest

from data.errors import InputError
from data.tables.movement.kind import KIND
from data.tables.movement.new_curves import read_new_curves
from data.tables.sheet import read_sheet
from tests.studies import CONDITIONS, strides, text, wide

CURVES, CLASSES, WHO = strides(subjects=6, trials=2, channels=2, samples=21)
KEYS = [(f"S{s + 1}", CONDITIONS[c], i % 2 + 1) for i, (s, c) in enumerate(np.c_[WHO, CLASSES])]
JOINTS = ("knee", "hip")
POINTS = [f"p{5 * i}" for i in range(21)]


def read(table, **given):
    sheet = read_sheet(table if isinstance(table, bytes) else table.encode())
    return KIND.read(sheet, KIND.guess(sheet, given))


def long_rows():
    for key, curve in zip(KEYS, CURVES, strict=True):
        for i, values in enumerate(curve.T):
            yield *key, 5 * i, *values


def recording(seconds=30, clock=lambda t: f"{t:.2f}"):
    """Steps of 0.8 s and then of 1 s, at 50 Hz."""
    rng, rows = np.random.default_rng(0), []
    for subject in "ABC":
        for turn, (label, step) in enumerate((("run", 0.8), ("walk", 1.0))):
            times = turn * seconds + np.arange(50 * seconds) / 50
            values = np.cos(2 * np.pi * times / step) + rng.normal(0, 0.05, (2, len(times)))
            rows += [(subject, label, clock(t), *v) for t, *v in zip(times, *values, strict=True)]
    return text(("user", "activity", "timestamp", "acc_x", "acc_y"), rows)


LAYOUTS = {
    "channels side by side": lambda: wide(CURVES, CLASSES, WHO),
    "a row for each channel, among other columns": lambda: text(
        ("Participant", "Shoe", "Trial", "Joint", "Mass", *POINTS, "Note"),
        [
            (*key, joint, 60.5 + int(key[0][1]), *curve[j], "fine")
            for key, curve in zip(KEYS, CURVES, strict=True)
            for j, joint in enumerate(JOINTS)
        ],
    ),
    "long": lambda: text(("subject", "condition", "trial", "percent", *JOINTS), long_rows()),
    "long, with no trial column": lambda: text(
        ("subject", "condition", "time", *JOINTS), [(*r[:2], *r[3:]) for r in long_rows()]
    ),
    "long, with no time column": lambda: text(
        ("subject", "condition", "trial", *JOINTS), [(*r[:3], *r[4:]) for r in long_rows()]
    ),
    "long, with a row for each value": lambda: text(
        ("id", "condition", "rep", "frame", "joint", "angle"),
        [(*r[:4], joint, r[4 + j]) for r in long_rows() for j, joint in enumerate(JOINTS)],
    ),
    "long, with headers that say nothing": lambda: text(
        ("wer", "was", "nr", "wann", *JOINTS), long_rows()
    ),
    "semicolons and decimal commas": lambda: (
        wide(CURVES, CLASSES, WHO).replace(",", ";").replace(".", ",")
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_study(name):
    study = read(LAYOUTS[name]())
    assert study.channels == JOINTS
    assert list(zip(study.subjects, study.labels, strict=True)) == [key[:2] for key in KEYS]
    np.testing.assert_allclose(study.curves, CURVES, atol=1e-4)
    assert study.warnings == ()


def test_the_order_of_long_rows_does_not_matter():
    rows = list(long_rows())
    rows = [rows[i] for i in np.random.default_rng(0).permutation(len(rows))]
    study = read(text(("subject", "condition", "trial", "time", *JOINTS), rows))
    found = zip(study.subjects, study.labels, map(int, study.trials), strict=True)
    np.testing.assert_allclose(study.curves, CURVES[[KEYS.index(key) for key in found]])


def test_a_melted_table_keeps_its_grid_when_every_curve_lacks_a_row():
    rows = [
        (*key, point, CURVES[n, 0, i])
        for i, point in enumerate(POINTS)
        for n, key in enumerate(KEYS)
        if i != 1 + n % 19
    ]
    study = read(text(("subject", "condition", "trial", "variable", "value"), rows))
    given = np.arange(21) != 1 + np.arange(36)[:, None] % 19
    np.testing.assert_allclose(study.curves[:, 0][given], CURVES[:, 0][given])


@pytest.mark.parametrize("shape", ["wide", "long"])
def test_unequal_lengths_are_stretched_to_one_cycle(shape):
    ramps = [np.linspace(0, 1, 30 + 3 * i) ** 2 for i in range(8)]
    keys = [(f"S{i // 2}", "ab"[i % 2]) for i in range(8)]
    pairs = list(zip(keys, ramps, strict=True))
    if shape == "wide":
        header, rows = [f"t{i}" for i in range(51)], [(*key, *ramp) for key, ramp in pairs]
    else:
        header = ["time", "force"]
        rows = [(*key, i / 100, value) for key, ramp in pairs for i, value in enumerate(ramp)]
    study = read(text(["subject", "condition", *header], rows))
    expected = np.linspace(0, 1, study.curves.shape[2]) ** 2
    np.testing.assert_allclose(study.curves[:, 0], np.tile(expected, (8, 1)), atol=1e-3)
    assert "Curves of 30 to 51 points" in study.warnings[0]


def test_missing_points_are_filled_and_a_long_gap_costs_the_curve():
    curves = np.tile(np.arange(40.0), (len(WHO), 1, 1))
    curves[0, 0, 10:13] = curves[1, 0, -1] = curves[2, 0, 5:30] = np.nan
    study = read(wide(curves, CLASSES, WHO))
    assert len(study.curves) == len(WHO) - 1
    np.testing.assert_allclose(study.curves[0, 0], np.arange(40))
    np.testing.assert_allclose(study.curves[1, 0, :39], np.arange(39))
    assert [warning.split(": ")[1] for warning in study.warnings] == ["1.", "3.", "1."]


@pytest.mark.parametrize("clock", [lambda t: f"{t:.2f}", lambda t: f"2025-03-01 09:00:{t:05.2f}"])
def test_a_recording_is_cut_into_windows(clock):
    table = recording(clock=clock)
    assert read(table).unit == "window"
    study = read(table, window=2)
    assert study.curves.shape == (3 * 2 * 15, 2, 100)
    walking = study.curves[study.labels == "walk", 0].mean(axis=0)
    np.testing.assert_allclose(walking, np.cos(2 * np.pi * np.arange(100) / 50), atol=0.05)


def test_a_recording_is_cut_into_cycles():
    study = read(recording(), cut="cycles")
    for label, steps in (("run", 30 / 0.8), ("walk", 30)):
        cycles = study.curves[study.labels == label, 0]
        assert len(cycles) / 3 == pytest.approx(steps, abs=2)
        expected = np.cos(np.linspace(0, 2 * np.pi, cycles.shape[1]))
        np.testing.assert_allclose(cycles.mean(axis=0), expected, atol=0.06)


def test_spellings_of_one_name_are_one_subject():
    table = (
        wide(CURVES, CLASSES, WHO).replace("S1,", "Zoë\u00a0B,", 2).replace("S1,", "zoe\u0308  b,")
    )
    assert len(read(table).people) == 6


def test_a_flag_overrides_the_guess_and_subjects_are_optional():
    table = wide(CURVES, CLASSES, WHO)
    assert len(read(table, subject="condition", label="subject").conditions) == 6
    study = read(wide(CURVES, CLASSES), order="TOP, mid,low")
    assert (study.has_subjects, study.conditions) == (False, ["top", "mid", "low"])
    assert "No column names the subjects" in study.warnings[0]


@pytest.mark.parametrize(
    ("table", "given", "cause"),
    [
        ("name,age\nA,3\nB,4\n", {}, "Give a row for each curve"),
        (wide(CURVES), {}, "names each curve’s condition"),
        (wide(CURVES, 0 * CLASSES, WHO), {"label": "condition"}, "needs 2 to 30 conditions"),
        (wide(CURVES, CLASSES, WHO), {"label": "shoe"}, "no column “shoe”"),
        (wide(CURVES, CLASSES, WHO), {"order": "low,mid"}, "lacks top"),
        (wide(CURVES, CLASSES, WHO), {"order": "low,mid,top,LOW"}, "twice"),
        (wide(CURVES * 1e40, CLASSES, WHO), {}, "values beyond"),
        (recording(12), {"window": 99}, "as long as a window of 99"),
        (recording(12), {"window": -1}, "window must be at least"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_bad_tables_are_refused_with_the_cause(table, given, cause):
    with pytest.raises(InputError, match=cause):
        read(table, **given)


def test_the_template_and_the_demo_are_read_as_they_stand():
    template = read(files("data").joinpath("templates/movement.csv").read_bytes())
    assert KIND.describe(template).summary.startswith("20 curves of 21 points from 5 subjects")
    demo = KIND.demo()
    study = read(demo.content)
    assert study.curves.shape == (16 * 12 - 4, 2, 61)
    assert set(demo.links) <= set(study.people)


@pytest.mark.parametrize(
    ("name", "shape", "subjects", "conditions"),
    [
        ("ankle_all_conditions.csv", (421, 1, 101), 40, 11),
        ("ground_force_trials.csv", (600, 1, 101), 10, 3),
        ("kneading.csv", (115, 1, 241), 115, 3),
    ],
)
def test_public_tables_need_no_flags(real_data, name, shape, subjects, conditions):
    study = read((real_data / "curves" / name).read_bytes())
    assert study.curves.shape == shape
    assert (len(study.people), len(study.conditions)) == (subjects, conditions)


def new_curves(table, study):
    return read_new_curves(read_sheet(table.encode()), study)


def test_new_curves_take_the_studys_channels_and_length_from_any_layout():
    study = read(wide(CURVES, CLASSES, WHO))
    np.testing.assert_allclose(new_curves(wide(CURVES[:1]), study).curves, CURVES[:1], atol=1e-4)
    swapped = text(("time", "Hip", "knee"), [(i, *v[::-1]) for i, v in enumerate(CURVES[0].T)])
    np.testing.assert_allclose(new_curves(swapped, study).curves, CURVES[:1])
    longer = np.tile(np.linspace(0, 1, 33), (1, 2, 1))
    found = new_curves(wide(longer), study).curves
    np.testing.assert_allclose(found[0, 1], np.linspace(0, 1, 21), atol=1e-4)
    with pytest.raises(InputError, match="lacks the study’s channel knee, hip"):
        new_curves(wide(CURVES[:, :1]), study)
    with pytest.raises(InputError, match="continuous recording"):
        new_curves(recording(12), study)


def test_a_new_recording_is_cut_as_the_study_was():
    study = read(recording(12), window=2)
    rows = [(f"{i / 100:.2f}", np.sin(i / 9), np.cos(i / 9)) for i in range(650)]
    assert new_curves(text(("timestamp", "acc_x", "acc_y"), rows), study).curves.shape == (
        3,
        2,
        100,
    )
