from importlib.resources import files

import pytest

from data.errors import InputError
from data.tables.exertion.kind import KIND
from data.tables.sheet import read_sheet

# Ann rates 7, 11, 15 and 19 at quarters of 200 W. Bo stops at 150 W.
SHAPES = {
    "long": "name,watts,rpe|Ann,50,7|Ann,100,11|Ann,150,15|Ann,200,19|Bo,50,8|Bo,100,13|Bo,150,20",
    "shuffled": "RPE,Load,ID|19,200,Ann|8,50,Bo|7,50,Ann|20,150,Bo|15,150,Ann|13,100,Bo|11,100,Ann",
    "merged cells": "Rider,Power,Borg|Ann,50,7|,100,11|,150,15|,200,19|Bo,50,8|,100,13|,150,20",
    "no telling headers": "p,q,r|Ann,50,7|Ann,100,11|Ann,150,15|Ann,200,19|Bo,50,8|Bo,100,13|"
    "Bo,150,20",
    "German, with other measures": "Proband;Stufe;HF;Laktat;Leistung;Borg|Ann;1;90;1,1;50 W;7|"
    "Ann;2;120;1,5;100 W;11|Ann;3;150;3,2;150 W;15|Ann;4;180;8,0;200 W;19|Bo;1;99;1,2;50 W;8|"
    "Bo;2;140;2,9;100 W;13|Bo;3;185;9,1;150 W;20",
    "an unused rating": "name,watts,rpe_arms,rpe|Ann,50,,7|Ann,100,,11|Ann,150,,15|Ann,200,,19|"
    "Bo,50,,8|Bo,100,,13|Bo,150,,20",
    "wide": "athlete,50W,100W,150W,200W|Ann,7,11,15,19|Bo,8,13,20,",
    "wide, bare numbers": "athlete,50,100,150,200|Ann,7,11,15,19|Bo,8,13,20,NA",
    "wide, by stage": "id,watts1,rpe1,watts2,rpe2,watts3,rpe3,watts4,rpe4|"
    "Ann,50,7,100,11,150,15,200,19|Bo,50,8,100,13,150,20,,",
    "a column for each test": "watts,Ann,Bo|50,7,8|100,11,13|150,15,20|200,19,",
}


def read(text, **given):
    sheet = read_sheet(text.replace("|", "\n").encode())
    return KIND.read(sheet, KIND.guess(sheet, given))


def first_rating(data):
    return next(iter(data.by_rating.values()))


def rows(header, *stages):
    return "|".join([header, *(f"{who},{stage}" for who in ("Ann", "Bo") for stage in stages)])


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_of_table_gives_the_same_tests(shape):
    data = read(SHAPES[shape])
    ann, bo = first_rating(data)
    assert (ann.name, ann.maximum, bo.name, bo.maximum) == ("Ann", 200, "Bo", 150)
    assert (ann.fractions.tolist(), bo.ratings.tolist()) == ([0.25, 0.5, 0.75, 1], [8, 13, 20])
    assert (data.symbol, data.scale.label, data.warnings) == ("W", "Borg 6–20", [])


@pytest.mark.parametrize(
    ("header", "loads", "maximum", "symbol"),
    [
        ("speed_kmh", (8, 12, 16), 16, "km/h"),
        ("Speed (m/s)", (2, 3, 4), 4, "m/s"),
        ("W/kg", (2.5, 3.75, 5), 5, "W/kg"),
        ("%Wmax", (50, 75, 100), None, ""),
        ("intensity", ("50%", "75%", "100%"), None, ""),
        ("frac_wmax", (0.5, 0.75, 1), None, ""),
        ("stage", (2, 3, 4), None, ""),
    ],
)
def test_workloads_in_any_unit_become_fractions(header, loads, maximum, symbol):
    stages = (f"{load},{rating}" for load, rating in zip(loads, (9, 14, 19), strict=True))
    data = read(rows(f"name,{header},rpe", *stages))
    ann = first_rating(data)[0]
    assert (ann.fractions.tolist(), ann.maximum, data.symbol) == ([0.5, 0.75, 1], maximum, symbol)


def test_a_stated_maximum_counts_and_so_does_a_last_stage_without_a_rating():
    stated = read(rows("name,watts,wmax,rpe", "100,400,9", "200,400,12", "300,400,17"))
    unrated = read(rows("name,watts,rpe", "100,9", "200,12", "300,17", "400,"))
    for data in (stated, unrated):
        assert first_rating(data)[0].fractions.tolist() == [0.25, 0.5, 0.75]
    assert unrated.warnings == ["Left out 2 stages with a blank rpe."]


def test_cr10_is_recognised():
    data = read(rows("name,watts,rpe", "50,0", "100,0.5", "150,4", "200,10"))
    assert (data.scale.label, data.warnings) == ("CR10", [])


@pytest.mark.parametrize(
    "text",
    [
        rows("name,watts,legs,breathing", "50,8,7", "100,13,11", "150,19,18"),
        "name,legs_50,legs_100,legs_150,breathing_50,breathing_100,breathing_150|"
        "Ann,8,13,19,7,11,18|Bo,8,13,19,7,11,18",
        rows(
            "name,watts,site,rpe",
            *("50,legs,8", "100,legs,13", "150,legs,19"),
            *("50,breathing,7", "100,breathing,11", "150,breathing,18"),
        ),
    ],
)
def test_legs_and_breathing_are_kept_apart_and_either_can_be_asked_for(text):
    found = {site: tests[0].ratings.tolist() for site, tests in read(text).by_rating.items()}
    assert found == {"legs": [8, 13, 19], "breathing": [7, 11, 18]}
    assert first_rating(read(text, rating="breathing"))[0].ratings.tolist() == [7, 11, 18]


@pytest.mark.parametrize(
    ("header", "later", "earlier", "shown"),
    [
        ("date", "2025-05-06", "2025-03-14", None),
        ("date", "06.05.2025", "14.03.2025", ("2025-03-14", "2025-05-06")),
        ("date", "06/05/2025", "14/03/2025", ("2025-03-14", "2025-05-06")),
        ("date", "1/6/2025", "11/14/2024", ("2024-11-14", "2025-01-06")),
        ("timepoint", "post", "pre", None),
        ("test", "10", "9", None),
        ("visit", "week 10", "week 9", None),
    ],
)
def test_repeated_tests_belong_to_their_athlete_in_order_of_time(header, later, earlier, shown):
    stages = [f"{when},{stage}" for when in (later, earlier) for stage in ("1,8", "2,13", "3,19")]
    tests = first_rating(read(rows(f"athlete,{header},load,rpe", *stages)))
    assert [(test.athlete, test.occasion) for test in tests] == [
        (who, when) for who in ("Ann", "Bo") for when in shown or (earlier, later)
    ]
    assert len({test.name for test in tests}) == 4


def test_odd_ratings_are_pointed_out_and_never_changed():
    text = SHAPES["long"].replace("100,11", "100,111").replace("100,13", "100,hard")
    data = read(text, scale="borg")
    assert [test.ratings.tolist() for test in first_rating(data)] == [[7, 111, 15, 19], [8, 20]]
    assert data.warnings == [
        "Left out ratings that are not numbers: “hard” (rpe, Bo at 100).",
        "Off the Borg 6–20 scale, and kept as written: “111” (rpe, Ann at 100).",
    ]
    assert read(text).warnings == data.warnings
    assert first_rating(read(text, off_scale="leave_out"))[0].ratings.tolist() == [7, 15, 19]


def test_a_slip_in_a_workload_is_pointed_out_since_it_would_become_the_maximum():
    (warning,) = read(SHAPES["long"].replace("Ann,200", "Ann,2000")).warnings
    assert "Ann (2000 after 150)" in warning


def test_a_row_of_means_is_no_test_and_a_misspelt_name_is_pointed_out():
    data = read(SHAPES["wide"].replace("|Bo", "|Median,7.5,12,17.5,19|Bo"))
    assert ([test.name for test in first_rating(data)], len(data.warnings)) == (["Ann", "Bo"], 1)
    (warning,) = read(SHAPES["long"].replace("Ann,100", "Anne,100")).warnings
    assert "Only one stage is rated in Anne" in warning


def test_ages_are_not_scaled_to_each_subject():
    data = read("id,age,density|1,10,0.6|1,11,0.7|2,19,1.0|2,20,1.1")
    assert (first_rating(data)[0].fractions * data.axis.factor).tolist() == pytest.approx([10, 11])
    assert (data.axis.title, data.axis.is_load, data.warnings) == ("age", False, [])


@pytest.mark.parametrize(
    ("text", "given", "message"),
    [
        ("name,colour|Ann,red|Bo,blue", {}, "no column of ratings"),
        ("name,watts,rpe|,50,7|,100,12|,150,18", {}, "“name”, which should name the tests"),
        (SHAPES["long"], {"rating": "legs"}, "no rating “legs”"),
        (SHAPES["long"], {"subject": "who"}, "no column “who”"),
        (SHAPES["long"], {"workload": "name"}, "has no numbers"),
        (SHAPES["long"], {"workload": "rpe", "rating": "rpe"}, "cannot be both"),
        (SHAPES["long"].replace("Bo,50", "Bo,-50"), {}, "Bo has a negative workload"),
        (rows("name,watts,top,rpe", "50,30,9", "99,30,15"), {"maximum": "top"}, "check the unit"),
    ],
)
def test_a_table_that_cannot_be_read_says_why(text, given, message):
    with pytest.raises(InputError, match=message):
        read(text, **given)


def test_the_template_and_the_demo_are_read_without_help():
    template = read(files("data").joinpath("templates/exertion.csv").read_text())
    assert [test.maximum for test in first_rating(template)] == [300, 325, 200]
    demo = KIND.demo()
    data = read(demo.content.decode())
    assert list(data.by_rating) == ["rpe_legs", "rpe_breathing"]
    assert set(demo.links) < set(KIND.describe(data).people)
    assert [test.occasion for test in first_rating(data)[:3]] == ["winter", "spring", "summer"]
