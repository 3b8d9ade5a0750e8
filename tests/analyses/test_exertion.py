from dataclasses import replace

import numpy as np
import pytest

from analyses.exertion import findings
from analyses.exertion.changes import Changes
from analyses.exertion.compute import analyse
from analyses.exertion.estimates import fitted_curve, new_curve, squad_curve
from analyses.exertion.personal import athlete_finding, history
from analyses.exertion.settings import ExertionSettings
from analyses.runtime.fits import Refusal
from tests.step_tests import ratings_at, read_tests, squad_csv

pytestmark = pytest.mark.slow

ONE_MODEL = ExertionSettings(models=("MQDV",), clusters=(1,))


@pytest.fixture(scope="module")
def study():
    return analyse(read_tests(squad_csv()), ONE_MODEL)


def holds(interval, truth):
    return interval.low < truth < interval.high


def test_a_moved_onset_is_found_in_watts_and_a_steady_one_is_not(study):
    moved, steady = (
        Changes(study, "MQDV").onset(*(curve for _, curve in history(study, "MQDV", name)))
        for name in ("Ann", "Bo")
    )
    assert holds(moved.size, 0.5 * 320 - 0.3 * 300)
    assert moved.size.high - moved.size.low < 50
    assert (moved.clear, moved.absolute, steady.clear) == (True, True, False)
    assert holds(steady.size, 0)


def test_the_workload_for_a_rating_is_where_the_true_curve_has_it(study):
    curve = fitted_curve(study, "MQDV", 0)
    assert holds(curve.workload(15), 0.3 + 8 / 18)
    assert "not reached" in findings.prescription(study, curve, 25)
    assert "below the first ratings" in findings.prescription(study, curve, 3)


def test_the_finding_about_a_person_names_nobody(study):
    words = athlete_finding(study, "Ann")
    assert words.startswith("In the latest step test, ratings reach 15 (hard) at ")
    assert "they start to climb at 1" in words
    assert "Since the first, the workload that feels hard rose by" in words
    assert "The onset rose by" in words
    assert "The onset did not clearly move" in athlete_finding(study, "Bo")
    assert not any(test.athlete in words for test in study.tests)
    assert athlete_finding(study, "Nobody") is None


def test_a_new_test_is_scored_and_takes_its_place_by_date(study):
    first = study.tests[0]
    new = replace(first, occasion="2025-04-01", ratings=ratings_at(first.fractions, 0.45))
    curve = new_curve(study, "MQDV", new)
    assert holds(curve.onset, 0.45)
    assert findings.cautions(study, "MQDV", new, curve) == []
    assert [test is new for test, _ in history(study, "MQDV", "Ann", [new])] == [False, True, False]

    odd = replace(new, ratings=new.ratings[::-1])
    assert (
        "does not follow" in findings.cautions(study, "MQDV", odd, new_curve(study, "MQDV", odd))[0]
    )


def test_rating_everything_lower_moves_what_feels_hard_and_not_the_onset(study):
    first = study.tests[0]
    lower = replace(first, occasion="later", ratings=first.ratings - 2)
    before, after = fitted_curve(study, "MQDV", 0), new_curve(study, "MQDV", lower)
    assert after.onset.middle == pytest.approx(before.onset.middle, abs=0.005)
    words = findings.progress(study, "MQDV", before, after, "Since then")
    assert "feels hard rose by" in words
    assert "The onset did not clearly move" in words


def test_a_change_says_if_the_squad_has_no_repeats_to_show_a_bad_day():
    data = read_tests(squad_csv())
    tests = data.by_rating["rpe_legs"]
    once = analyse(replace(data, by_rating={"rpe": tests[::2]}), ONE_MODEL)
    assert "too few repeated tests" in athlete_finding(once, "Ann", [tests[1]])


def test_tests_that_begin_too_hard_are_said_to(study):
    late = analyse(read_tests(squad_csv(lightest=0.55)), ONE_MODEL)
    assert not squad_curve(study, "MQDV").at_limit
    assert "began too hard" in findings.squad(late, "MQDV")
    assert not any(fitted_curve(late, "MQDV", place).onset for place in range(12))
    assert "the workload that feels hard rose by" in athlete_finding(late, "Ann")


def test_ratings_that_do_not_rise_have_no_onset():
    data, rng = read_tests(squad_csv()), np.random.default_rng(0)
    noise = [replace(t, ratings=rng.permutation(t.ratings)) for t in data.by_rating["rpe_legs"]]
    flat = analyse(replace(data, by_rating={"rpe": noise}), replace(ONE_MODEL, models=("MQD",)))
    assert "no onset" in findings.squad(flat, "MQD")


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        ([f"A,{w},{w // 20 + 5}" for w in range(50, 350, 50)], "about 2 more tests"),
        ([f"{n},{w},13" for n in "ABC" for w in (50, 100, 150, 200)], "Every rating is 13"),
        ([f"{n},{w},{w // 10}" for n in "ABCDEF" for w in (90, 180)], "three or more different"),
        ([f"A{w},{w},{w // 20 + 5}" for w in range(50, 300, 20)], "only one rating"),
    ],
)
def test_too_little_is_refused_with_the_reason(stages, message):
    with pytest.raises(Refusal, match=message):
        analyse(read_tests("\n".join(["name,watts,rpe", *stages]).encode()), ONE_MODEL)
