"""The estimators against R, whose data and results ``reference/make.R`` has stored."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from skfda import FDataGrid

from models.delay import DelayModel
from models.movement import FunctionalDiscriminant, OrderedCurveClassifier
from models.ordinal import FunctionalOrdinalRegression
from models.race import PacingMixture
from models.sparse_clustering import SparseCurveClustering

FOLDER = Path(__file__).parent / "reference"
FROM_R = json.loads((FOLDER / "results.json").read_text())
ZONES, STRIDES, RACE, TESTS = (
    pd.read_csv(FOLDER / f"{name}.csv") for name in ("zones", "strides", "race", "step_tests")
)
SPEEDS = FDataGrid(RACE.pivot(index="runner", columns="km", values="speed"), np.arange(1, 13))


def test_the_ordinal_model_matches_clm():
    model = FunctionalOrdinalRegression(n_basis=6).fit(ZONES.iloc[:, 1:], ZONES.zone)
    assert model.log_likelihood_ == pytest.approx(FROM_R["clm"]["log_likelihood"], abs=1e-4)
    assert model.thresholds_ == pytest.approx(FROM_R["clm"]["thresholds"], abs=1e-4)
    assert model.model_fdata().data_matrix.ravel() == pytest.approx(FROM_R["clm"]["beta"], abs=1e-3)


def test_the_ordered_classifier_matches_clm_but_for_its_weak_ridge():
    model = OrderedCurveClassifier(repeated=False, n_basis=6, penalty=0)
    beta = model.fit(ZONES.iloc[:, 1:], ZONES.zone).model_fdata().data_matrix.ravel()
    assert beta == pytest.approx(FROM_R["clm"]["beta"], abs=0.02 * np.abs(beta).max())


def test_the_discriminant_matches_pls_and_lda():
    curves, who = STRIDES.iloc[:, 2:], STRIDES.subject
    model = FunctionalDiscriminant(n_basis=7, penalty=0.01, n_components=3)
    model.fit(curves, STRIDES.condition, who)
    pls, scores = (np.array(FROM_R["lda"][name]) for name in ("pls", "scores"))
    for ours, theirs in (
        (model.pls_scores(curves, who), pls / np.linalg.norm(pls, axis=0)),
        (model.transform(curves, who), scores),
    ):
        np.testing.assert_allclose(ours * np.sign((ours * theirs).sum(axis=0)), theirs, atol=1e-5)


def test_the_pacing_mixture_matches_flexmix():
    """flexmix corrects σ² for the degrees of freedom, so it stops just short of the maximum."""
    model, theirs = PacingMixture(2, correlated=False).fit(SPEEDS), FROM_R["flexmix"]
    assert 0 < model.candidates_[0].log_likelihood - theirs["log_likelihood"] < 0.1
    np.testing.assert_allclose(model.model_fdata().data_matrix[..., 0], theirs["speeds"], atol=0.01)
    np.testing.assert_allclose(model.membership_, theirs["membership"], atol=0.03)


def test_one_cluster_of_correlated_laps_matches_lme():
    model, theirs = PacingMixture(1).fit(SPEEDS), FROM_R["lme_race"]
    assert model.score(SPEEDS) * len(SPEEDS) == pytest.approx(theirs["log_likelihood"], abs=0.02)
    fitted = model.fitted_fdata(SPEEDS).data_matrix[..., 0]
    np.testing.assert_allclose(fitted, theirs["speeds"], atol=0.02)


def test_one_cluster_of_sparse_curves_matches_lme():
    points, theirs = (TESTS.x, TESTS.y, TESTS.subject), FROM_R["lme_tests"]
    model = SparseCurveClustering(1, n_basis=3, tol=1e-6).fit(*points)
    assert model.score(*points) * 20 == pytest.approx(theirs["log_likelihood"], abs=0.02)
    assert model.best_.sigma == pytest.approx(theirs["sigma"], rel=0.005)


@pytest.mark.parametrize("name", FROM_R["jags"])
@pytest.mark.slow
def test_the_delay_models_match_jags_within_the_monte_carlo_error(name):
    model = DelayModel(name, prior="paper").fit(TESTS.x, TESTS.y, TESTS.subject)
    assert model.summary_.keys() == FROM_R["jags"][name].keys()
    for parameter, theirs in FROM_R["jags"][name].items():
        ours = model.summary_[parameter]
        error = theirs["sd"] * np.sqrt(1 / theirs["ess"] + 1 / ours.ess)
        assert ours.mean == pytest.approx(theirs["mean"], abs=4 * error), parameter
        assert ours.sd == pytest.approx(theirs["sd"], rel=0.15), parameter
