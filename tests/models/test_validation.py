import numpy as np
import pytest

from models.common.validation import Scores, assign_folds, confusion_matrix, naive_scores


@pytest.mark.parametrize("seed", range(5))
def test_folds_keep_groups_whole_and_are_even(seed):
    groups = np.random.default_rng(seed).integers(60, size=900)
    folds = assign_folds(groups, 10, seed)
    assert all(len(set(folds[groups == group])) == 1 for group in set(groups))
    assert np.ptp(np.bincount(folds, minlength=10)) <= np.bincount(groups).max()
    assert (folds == assign_folds(groups, 10, seed)).all()
    assert (folds != assign_folds(groups, 10, seed + 1)).any()


def test_few_groups_are_a_fold_each():
    assert sorted(assign_folds(np.array([7, 8, 9]), 10, 0)) == [0, 1, 2]


def test_scores_and_confusion():
    true, predicted = np.array([1, 1, 2, 3]), np.array([1, 3, 2, 2])
    assert Scores.of(true, predicted) == Scores(1.25**0.5, 0.5, 0.75)
    matrix = confusion_matrix(true, predicted, np.arange(1, 4))
    assert matrix.tolist() == [[1, 0, 1], [0, 1, 0], [0, 1, 0]]


def test_the_naive_guess_does_not_see_the_held_out_fold():
    scores = naive_scores(np.array([1, 1, 4, 4]), folds=np.array([0, 0, 1, 1]))
    assert (scores.rmse, scores.accuracy) == (3, 0)
