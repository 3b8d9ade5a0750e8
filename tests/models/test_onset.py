import numpy as np
import pytest

from models.delay.onset import OnsetFinder

STAGES = np.linspace(0.1, 1, 10)


def finder(shape, seed, stages=STAGES, lower=0):
    rng = np.random.default_rng(seed)
    x, subjects = np.tile(stages, 30), np.repeat(np.arange(30), len(stages))
    y = 7 + 12 * shape(x) + rng.normal(0, 0.8, 30)[subjects] + rng.normal(0, 0.6, len(x))
    return OnsetFinder().fit(x, y.round() - lower * (subjects % 2), subjects)


def flat(x):
    return np.maximum(x - 0.45, 0) / 0.55


def shown(fitted):
    return [onset for onset in fitted.onsets_ if onset.shown]


@pytest.mark.parametrize("seed", range(3))
def test_of_30_tests_only_those_with_a_flat_start_show_an_onset(seed):
    assert len(shown(finder(lambda x: x, seed))) <= 3
    assert len(shown(finder(lambda x: x**1.6, seed))) <= 6
    found = shown(finder(flat, seed))
    assert len(found) >= 22
    assert np.mean([0.05 < (onset.draws < 0.45).mean() < 0.95 for onset in found]) >= 0.8


def test_how_high_a_person_rates_does_not_move_their_onset():
    usual, lowered = (finder(flat, 0, lower=by).onsets_ for by in (0, 2))
    medians = [[np.median(onset.draws) for onset in onsets] for onsets in (usual, lowered)]
    np.testing.assert_allclose(*medians, atol=0.005)


def test_a_test_that_began_after_the_onset_or_never_rose_shows_none():
    assert not shown(finder(flat, 0, stages=np.linspace(0.45, 1, 6)))
    assert not shown(finder(lambda x: 0 * x, 0))


def test_a_straight_test_overrules_a_squad_of_onsets():
    squad = finder(flat, 0)
    assert squad.new_onset(STAGES, 7 + 12 * flat(STAGES)).shown
    assert not squad.new_onset(STAGES, 7 + 12 * STAGES).shown
