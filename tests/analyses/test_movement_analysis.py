from dataclasses import replace

import numpy as np
import pytest

from analyses.datasets.reading import open_file
from analyses.movement import findings
from analyses.movement.classify import classify
from analyses.movement.cohort import Cohort
from analyses.movement.compute import analyse
from analyses.movement.fits import MovementFit, set_excluded
from analyses.movement.held_out import accuracy_limits, cross_validate
from analyses.movement.settings import MovementSettings
from analyses.movement.signals import TIMES
from analyses.movement.verdicts import CurveOwner
from analyses.runtime.fits import Refusal
from analyses.runtime.progress import silent
from data.tables.movement.study import Study
from tests.studies import CONDITIONS, add_study, strides, wide, windows

BEST, PENALISED = MovementSettings(), MovementSettings("penalised")


def study_of(curves, classes, who, **more):
    subjects = np.array([f"S{n + 1}" for n in who], dtype=object)
    channels = ("Knee angle (°)", "Hip")[: curves.shape[1]]
    labels = np.array(CONDITIONS, dtype=object)[classes]
    return Study(curves, subjects, labels, np.full(len(who), "1", dtype=object), channels, **more)


def held_out(study, settings=BEST):
    return cross_validate(Cohort.of(study), settings, silent)


def shuffled_within_subjects(study, seed):
    rng, labels = np.random.default_rng(seed), study.labels.copy()
    for name in study.people:
        labels[study.subjects == name] = rng.permutation(labels[study.subjects == name])
    return replace(study, labels=labels)


@pytest.fixture(scope="module")
def result():
    curves, classes, who = strides(trials=2, channels=2)
    curves[who == 4] += 20
    return analyse(study_of(curves, classes, who), BEST)


@pytest.mark.slow
def test_the_finding_names_the_simulated_stretch_in_its_units(result):
    first = result.stretches[0]
    assert (first.signal.channel, first.highest, first.lowest) == (0, 2, 0)
    assert 0.1 < TIMES[first.part][0] < 0.3 < TIMES[first.part][-1] < 0.5
    simulated = 2 * np.exp(-(((TIMES[first.part] - 0.3) / 0.05) ** 2) / 2).mean()
    assert first.difference == pytest.approx(simulated, abs=0.1)
    words = findings.finding(result)
    assert "knee angle early in the cycle" in words
    assert "° higher in “top” than in “low”" in words
    assert result.outliers == {"S5": "usual curve"}


def test_a_subjects_finding_is_their_own_and_names_nobody(result):
    said = {name: findings.subject_finding(result, name) for name in result.cohort.study.people}
    assert not any(name in words for name in said for words in said.values())
    assert len(set(said.values())) > 3
    assert [name for name, words in said.items() if "stood apart" in words] == ["S5"]
    assert "left out" in findings.subject_finding(result, "S99")


@pytest.mark.parametrize("single", [False, True])
@pytest.mark.slow
def test_labels_shuffled_within_subjects_fall_to_chance(single):
    study, settings = study_of(*windows(subjects=10, trials=3)), MovementSettings(single=single)
    assert held_out(study, settings).accuracy > 0.85
    shuffled = [held_out(shuffled_within_subjects(study, seed), settings) for seed in range(3)]
    assert np.mean([found.accuracy for found in shuffled]) == pytest.approx(1 / 3, abs=0.08)


def test_noise_gets_no_finding():
    found = analyse(study_of(*strides(effect=0)), PENALISED)
    assert "do not clearly tell" in findings.finding(found)
    assert found.stretches == []


def test_a_subjects_labels_never_reach_their_own_prediction():
    curves, classes, who = strides(subjects=6, trials=2, effect=0.3)
    kept = np.arange(len(who)) != 7  # unbalanced, so that baselines depend on labels
    study = study_of(curves[kept], classes[kept], who[kept])
    own, labels = study.subjects == "S2", study.labels.copy()
    labels[own] = np.roll(labels[own], 2)
    before, after = (held_out(s).probabilities for s in (study, replace(study, labels=labels)))
    np.testing.assert_allclose(before[own], after[own], atol=1e-9)
    assert np.abs(before[~own] - after[~own]).max() > 0.05


def test_folds_keep_subjects_whole_and_spread_the_conditions():
    curves, classes, who = strides(subjects=30, trials=2)
    one_each = classes == who % 3
    cohort = Cohort.of(study_of(curves[one_each], classes[one_each], who[one_each]))
    folds = cohort.folds(10, 0)
    assert not cohort.crossed
    assert (folds[::2] == folds[1::2]).all()
    assert {tuple(np.bincount(cohort.classes[folds == fold])) for fold in range(10)} == {(2, 2, 2)}
    assert (folds != cohort.folds(10, 1)).any()


def test_the_range_of_the_accuracy_counts_subjects_and_not_their_copies():
    right = np.arange(100) < 80
    exact = accuracy_limits(right, np.arange(100), 3)
    assert exact == pytest.approx(
        (0.7082, 0.8733), abs=0.002
    )  # Clopper and Pearson's, for 80 of 100
    assert accuracy_limits(right.repeat(9), np.arange(100).repeat(9), 3) == pytest.approx(exact)


def test_a_grade_that_nobody_got_counts_as_a_step():
    study = study_of(*strides(effect=0.2), order=CONDITIONS)
    found = held_out(study, PENALISED)
    assert found.rmse == pytest.approx(np.sqrt(np.mean((found.predicted - found.classes) ** 2)))
    spaced = held_out(replace(study, order=("low", "a", "mid", "b", "top")), PENALISED)
    assert spaced.rmse == pytest.approx(2 * found.rmse)
    assert 0 < found.rmse < found.naive_rmse


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_ragged_little_studies_are_analysed_or_refused(seed):
    rng = np.random.default_rng(seed)
    curves, classes, who = strides(seed, subjects=rng.integers(3, 6), trials=2, samples=10)
    kept = rng.random(len(who)) < rng.uniform(0.25, 0.7)
    study = study_of(curves[kept], classes[kept], who[kept], order=CONDITIONS * (seed % 2))
    try:
        found = analyse(study, BEST)
    except Refusal as refusal:
        assert "needs" in str(refusal)
    else:
        np.testing.assert_allclose(found.held_out.probabilities.sum(axis=1), 1)
        assert "every figure here is rough" in " ".join(findings.notes(found))


def test_too_little_data_says_what_it_needs():
    curves, classes, who = strides(subjects=4)
    with pytest.raises(Refusal, match="at least 1 more subject"):
        Cohort.of(study_of(curves, classes, who, excluded=("S1", "S2")))
    with pytest.raises(Refusal, match="All the curves are the same"):
        Cohort.of(study_of(0 * curves, classes, who))
    kept = (classes < 2) | (who == 0)
    cohort = Cohort.of(study_of(curves[kept], classes[kept], who[kept]))
    assert "Left out, for coming from only one subject: top." in cohort.notes


def test_new_curves_are_judged_in_the_way_that_fits_them():
    curves, classes, who = strides(subjects=14, trials=2, effect=1.5)
    first = np.arange(len(who)) % 2 == 0
    old = first & (who < 12)
    study = study_of(curves[old], classes[old], who[old])
    rows = np.r_[np.flatnonzero(first & (who == 12)), 5, np.flatnonzero(who == 13)[0]]
    new = study_of(curves[rows], classes[rows], who[rows])
    new.curves[-1] *= -3

    found = classify(study, new, PENALISED, CurveOwner())
    assert [verdict.way for verdict in found.curves] == [*["set"] * 3, "baseline", "single"]
    assert [verdict.condition for verdict in found.curves[:4]] == ["low", "mid", "top", "top"]
    assert [verdict.unfamiliar for verdict in found.curves] == [False] * 4 + [True]
    assert "1 curve resembled none" in found.notes[0]
    assert found.accuracies["single"] < found.accuracies["baseline"]
    assert classify(study, new, PENALISED, CurveOwner(strangers=True)).curves[3].way == "single"
    assert classify(study, new, PENALISED, CurveOwner("s3")).curves[0].subject == "S3"


@pytest.mark.parametrize("mix", [(2, 2, 2), (3, 0, 0), (4, 1, 1)])
@pytest.mark.slow
def test_the_accuracy_quoted_for_a_set_holds_and_is_no_worse_than_alone(mix):
    curves, classes, who = strides(subjects=76, trials=4, effect=1.2, noise=0.5)
    trial, old = np.arange(len(who)) % 4, who < 16
    rows = ~old & (trial < np.array(mix)[(classes + who) % 3])
    study, new = (study_of(curves[r], classes[r], who[r]) for r in (old, rows))
    together, alone = (
        classify(study, new, replace(PENALISED, single=single), CurveOwner())
        for single in (False, True)
    )
    right, singly = (np.mean([v.condition == v.label for v in f.curves]) for f in (together, alone))
    assert right >= singly - 0.02
    assert np.mean([v.accuracy for v in together.curves]) == pytest.approx(right, abs=0.12)
    assert right > singly + 0.1 or 0 in mix


def test_a_set_is_judged_alone_if_the_study_cannot_test_its_kind():
    curves, classes, who = strides(subjects=13, trials=3, effect=1.5)
    old, rows = (who < 12) & (np.arange(len(who)) % 3 == 0), (who == 12) & (classes == 0)
    study, new = (study_of(curves[r], classes[r], who[r]) for r in (old, rows))
    found = classify(study, new, PENALISED, CurveOwner())
    assert found.accuracies == {"single": held_out(study, replace(PENALISED, single=True)).accuracy}
    assert "were judged alone, though they came as one athlete’s set" in found.notes[-1]


def test_excluding_a_subject_is_kept_and_can_be_undone(workspace, store):
    dataset = add_study(store, wide(*strides(subjects=5)))
    set_excluded(store, dataset.id, "S2", True)
    found = MovementFit(store.datasets.get(dataset.id), PENALISED).result(workspace)
    assert found.cohort.study.people == ["S1", "S3", "S4", "S5"]
    set_excluded(store, dataset.id, "S2", False)
    assert store.datasets.get(dataset.id) == dataset


@pytest.mark.parametrize(
    ("name", "order", "least"),
    [
        ("stairs_90.csv", None, 0.87),
        ("ankle_three_speeds.csv", None, 0.9),
        ("ground_force_trials.csv", None, 0.9),
        ("kneading.csv", "bad,medium,good", 0.75),
    ],
)
def test_accuracy_on_public_studies(real_data, name, order, least):
    study, _ = open_file("movement", real_data / "curves" / name, {"order": order})
    assert held_out(study).accuracy >= least
