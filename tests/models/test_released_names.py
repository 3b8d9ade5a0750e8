"""The spellings of the first release, which have to keep working."""

import numpy as np
import pytest
from sklearn import config_context
from sklearn.base import clone
from sklearn.pipeline import make_pipeline

from models.delay import DelayModel
from models.race import PacingMixture
from models.sparse_clustering import SparseCurveClustering
from tests.models.cases import CASES

CURVES = "repeated representation n_basis smoothing penalty roughness"
SETTINGS = {
    "ordinal": "n_basis basis penalty prediction cv store_covariance tol max_iter random_state",
    "discriminant": f"{CURVES} n_components criterion",
    "ordered": f"{CURVES} random_state",
    "delay": "model chains draws max_draws min_ess max_rhat random_state",
    "clustering": "n_clusters n_basis rank n_init max_iter tol random_state",
    "race": "n_clusters correlated degree n_starts random_state",
}


@pytest.mark.parametrize("name", SETTINGS)
def test_every_setting_can_be_given_set_and_cloned(name):
    kind = type(CASES[name].estimator)
    settings = {setting: f"a {setting}" for setting in SETTINGS[name].split()}
    for model in (kind(**settings), kind().set_params(**settings)):
        assert clone(model).get_params().items() >= settings.items()


def test_the_first_setting_is_positional():
    assert DelayModel("MPD").model == "MPD"
    assert PacingMixture(4).n_clusters == SparseCurveClustering(4).n_clusters == 4


@pytest.mark.parametrize("name", ["discriminant", "ordered"])
def test_the_movement_classifiers_take_subjects(name):
    X, y, who = CASES[name].plain
    old, new = clone(CASES[name].estimator).fit(X, y, subjects=who), CASES[name].fit(X, y, who)
    methods = ["predict", "predict_proba", "transform", "strangeness"]
    for method in methods + ["pls_scores"] * (name == "discriminant"):
        expected = getattr(new, method)(X, groups=who)
        np.testing.assert_array_equal(getattr(old, method)(X, subjects=who), expected)


@pytest.mark.parametrize("sent_as", ["subjects", "groups"])
def test_subjects_can_be_requested_in_routing(sent_as):
    case = CASES["discriminant"]
    X, y, who = case.plain
    with config_context(enable_metadata_routing=True):
        model = clone(case.estimator).set_fit_request(subjects=sent_as)
        model.set_predict_request(subjects=sent_as).set_transform_request(subjects=sent_as)
        pipeline = make_pipeline(model)
        found = pipeline.fit(X, y, **{sent_as: who}).predict(X, **{sent_as: who})
    np.testing.assert_array_equal(found, case.fit(X, y, who).predict(X, who))


def test_the_exertion_models_take_subjects():
    case = CASES["delay"]
    x, y, who = case.plain
    old = clone(case.estimator).fit(X=x, y=y, subjects=who)
    assert old.summary_ == case.fit(x, y, who).summary_
    assert old.score(x, y, who < 3) == pytest.approx(old.score(x[who < 3], y[who < 3]))

    x, y, who = CASES["clustering"].plain
    old = clone(CASES["clustering"].estimator).fit(x, y, subjects=who)
    np.testing.assert_array_equal(old.predict(x, y, subjects=who), old.labels_)
    np.testing.assert_allclose(old.predict_proba(x, y, subjects=who), old.best_.membership)


def test_the_pacing_mixture_takes_laps_and_report():
    laps, model, reported = CASES["race"].plain[0], clone(CASES["race"].estimator), []
    model.fit(laps, reported.append).fit(laps=laps, report=reported.append)
    model.fit(X=laps, progress=reported.append)
    assert reported == [1, 2] * 3
    for method in (model.predict_proba, model.score_samples, model.residuals):
        np.testing.assert_array_equal(method(laps=laps), method(X=laps))


def test_n_starts_counts_unless_n_init_is_given():
    def fits(**starts):
        return PacingMixture(5, correlated=False, **starts).fit(CASES["race"].plain[0]).candidates_

    assert PacingMixture().n_starts == 20
    assert fits(n_starts=1) == fits(n_init=1) == fits(n_init=1, n_starts=30) != fits(n_starts=30)
