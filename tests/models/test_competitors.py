import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from models.common.validation import rmse
from models.ordinal import likelihood
from models.ordinal.competitors import COMPETITORS, tune_and_predict
from models.ordinal.lasso import ordinal_lasso_path
from tests.models.curves import draw

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")


def sparse_problem(rows, columns, cuts):
    rng = np.random.default_rng(0)
    design = rng.normal(size=(rows, columns))
    return design, np.digitize(design[:, :3] @ [2, -1.5, 1] + rng.logistic(size=rows), cuts)


def test_the_lasso_with_two_classes_matches_scikit_learn():
    design, classes = sparse_problem(300, 20, [0.3])
    thresholds, coefficients = list(ordinal_lasso_path(design, classes, [0.1, 0.02]))[-1]
    peer = LogisticRegression(
        l1_ratio=1, C=1 / (300 * 0.02), solver="saga", tol=1e-8, max_iter=5000
    )
    peer.fit(design, classes)
    np.testing.assert_allclose(coefficients, peer.coef_[0], atol=2e-3)
    np.testing.assert_allclose(thresholds, -peer.intercept_, atol=2e-3)


def test_the_lasso_is_optimal_and_finds_the_columns_among_more_than_rows():
    design, classes = sparse_problem(200, 400, [-2, 0, 2])
    empty, (thresholds, coefficients) = ordinal_lasso_path(design, classes, [5, 0.06])
    assert not empty[1].any()
    assert set(np.argsort(-np.abs(coefficients))[:3]) == {0, 1, 2}
    rows = likelihood.row_derivatives(thresholds, design @ coefficients, classes)
    score, used = likelihood.score(rows, design, classes, 4)[3:] / 200, coefficients != 0
    np.testing.assert_allclose(score[used], 0.06 * np.sign(coefficients[used]), atol=1e-3)
    assert np.abs(score[~used]).max() <= 0.061


@pytest.mark.parametrize("name", COMPETITORS)
@pytest.mark.slow
def test_each_competitor_learns_a_clear_signal(name):
    curves, _, groups = draw(400, seed=0)
    labels = np.digitize(curves[:, 0].mean(axis=1), [-0.7, 0, 0.7])
    predicted = tune_and_predict(name, curves[:300], labels[:300], groups[:300], curves[300:], 0)
    assert rmse(labels[300:], predicted) < labels.std() / 2


@pytest.mark.parametrize("name", COMPETITORS)
def test_each_competitor_copes_with_a_class_in_one_group_or_one_class(name):
    curves, _, groups = draw(30, seed=0, per_group=5)
    assert set(tune_and_predict(name, curves, 1 + (groups == 0), groups, curves, 0)) <= {1, 2}
    assert set(tune_and_predict(name, curves, np.full(30, 3), groups, curves, 0)) == {3}
