"""Pipelines, cross-validation and searches, with the groups sent by metadata routing."""

import numpy as np
import pytest
from skfda.preprocessing.smoothing import BasisSmoother
from skfda.representation.basis import FourierBasis
from sklearn import config_context
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from models.ordinal import FunctionalOrdinalRegression
from models.race import PacingMixture
from tests.models.cases import CASES, DENSE, SPARSE

FOLDS = GroupKFold(2)


@pytest.fixture(autouse=True)
def routing():
    with config_context(enable_metadata_routing=True):
        yield


def whose(model, groups):
    """The ordinal model needs groups only to fit, and the pacing mixture never."""
    alone = isinstance(model, FunctionalOrdinalRegression | PacingMixture)
    return {} if alone else {"groups": groups}


@pytest.mark.parametrize("form", ["plain", "functional"])
@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_cross_validating_a_pipeline_equals_fitting_fold_by_fold(name, form):
    case = CASES[name]
    X, y, groups = getattr(case, form)
    pipeline = make_pipeline(FunctionTransformer(), case.estimator)
    found = cross_val_score(
        pipeline, X, y, cv=FOLDS, params={"groups": groups}, error_score="raise"
    )
    for score, fold in zip(found, FOLDS.split(groups, groups=groups), strict=True):
        old, new = ([None if a is None else a[rows] for a in (X, y, groups)] for rows in fold)
        model = case.fit(*old)
        assert score == pytest.approx(model.score(*new[:2], **whose(model, new[2])))


@pytest.mark.parametrize("name", DENSE)
def test_a_pipeline_takes_curves_from_a_scikit_fda_transformer(name):
    case = DENSE[name]
    X, y, groups = case.functional
    X, smoother = X.coordinates[0], BasisSmoother(FourierBasis(n_basis=15))
    pipeline = make_pipeline(smoother, clone(case.estimator)).fit(X, y, groups=groups)
    smooth = clone(smoother).fit_transform(X)
    model, given = case.fit(smooth, y, groups), whose(case.estimator, groups)
    np.testing.assert_allclose(
        pipeline.predict_proba(X, **given), model.predict_proba(smooth, **given)
    )
    assert pipeline.score(X, y, **given) == np.mean(pipeline.predict(X, **given) == y) > 0.4


@pytest.mark.parametrize(
    ("name", "setting", "poor", "good"),
    [
        ("ordinal", "penalty", 1e6, 1e-3),
        ("discriminant", "repeated", False, True),
        ("ordered", "repeated", False, True),
        ("clustering", "n_clusters", 1, 2),
        ("race", "n_clusters", 1, 2),
    ],
)
def test_a_search_finds_the_better_setting(name, setting, poor, good):
    X, y, groups = CASES[name].functional
    search = GridSearchCV(
        CASES[name].estimator, {setting: [poor, good]}, cv=FOLDS, error_score="raise"
    )
    assert search.fit(X, y, groups=groups).best_params_ == {setting: good}


@pytest.mark.slow
def test_a_search_over_delay_models_refits_with_the_subjects():
    x, y, subjects = SPARSE["delay"].plain
    search = GridSearchCV(SPARSE["delay"].estimator, {"model": ["MQD", "MPD"]}, cv=FOLDS)
    search.fit(x[:, None], y, groups=subjects)
    assert search.best_estimator_.subjects_.tolist() == list(range(12))
    assert search.cv_results_["mean_test_score"].min() > 0.9


def test_groups_and_covariates_reach_the_ordinal_model():
    X, y, groups = DENSE["ordinal"].functional
    covariates = y[:, None] + np.random.default_rng(0).normal(0, 0.1, (len(y), 1))
    model = clone(DENSE["ordinal"].estimator).set_fit_request(covariates=True)
    model.set_predict_request(covariates=True).set_score_request(covariates=True)
    pipeline = make_pipeline(clone(model)).fit(X, y, groups=groups, covariates=covariates)
    model.fit(X, y, groups, covariates=covariates)
    np.testing.assert_allclose(pipeline[-1].coefficient_bands(0.5), model.coefficient_bands(0.5))
    assert np.mean(pipeline.predict(X, covariates=covariates) == y) > 0.9
    assert pipeline.score(X, y, covariates=covariates) > 0.9


@pytest.mark.parametrize("name", CASES)
def test_a_weight_of_zero_leaves_a_subject_out_of_the_score(name):
    X, y, groups = CASES[name].functional
    model, kept = CASES[name].fit(X, y, groups), np.flatnonzero(groups % 3 == 0)
    if y is not None:  # so that the rows left out would count against it
        y = np.where(groups % 3 == 0, y, y[::-1])
    weighted = model.score(X, y, sample_weight=groups % 3 == 0, **whose(model, groups))
    alone = model.score(X[kept], None if y is None else y[kept], **whose(model, groups[kept]))
    assert weighted == pytest.approx(alone)
    assert weighted != pytest.approx(model.score(X, y, **whose(model, groups)))


def test_scoring_repeated_measures_without_their_groups_says_what_to_do():
    X, y, groups = DENSE["discriminant"].plain
    with pytest.raises(ValueError, match="enable metadata routing"):
        DENSE["discriminant"].fit(X, y, groups).score(X, y)
