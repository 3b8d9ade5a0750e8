import pickle
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import BSpline, make_lsq_spline
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.model_selection import GridSearchCV
from statsmodels.miscmodels.ordinal_model import OrderedModel

from models.ordinal import FunctionalOrdinalRegression, SeparationWarning
from tests.models.curves import BETA, THRESHOLDS, TIMES, draw


@pytest.mark.slow
def test_it_matches_statsmodels_on_a_design_built_by_scipy():
    curves, labels, _ = draw(300, seed=0)
    knots, fine = np.r_[[0] * 3, np.linspace(0, 1, 4), [1] * 3], np.linspace(0, 1, 4001)
    smoothed = make_lsq_spline(TIMES, curves, knots, axis=2)(fine)
    basis = BSpline.design_matrix(fine, knots, 3).toarray()
    design = np.trapezoid(smoothed[..., None] * basis, fine, axis=2).reshape(300, -1)
    peer = OrderedModel(labels, design, distr="logit").fit(
        method="bfgs", gtol=1e-8, maxiter=2000, disp=False
    )

    model = FunctionalOrdinalRegression(n_basis=6).fit(curves, labels)
    assert model.log_likelihood_ == pytest.approx(peer.llf, abs=1e-4)
    np.testing.assert_allclose(model.predict_proba(curves), peer.predict(design), atol=1e-4)
    beta = peer.params[:12].reshape(2, 6) @ basis.T
    np.testing.assert_allclose(model.coefficient_functions(fine), beta, atol=1e-3)


@pytest.fixture(scope="module")
def lyon(real_data):
    columns = ["watts", "kph", "slope", "alt", "hr", "cad", "temp"]
    with zipfile.ZipFile(real_data / "rides" / "lyon2019.zip") as archive:
        rides = np.array([pd.read_csv(archive.open(name))[columns] for name in archive.namelist()])

    def cut(minutes):
        windows = rides.reshape(-1, minutes * 60, 7).transpose(0, 2, 1)
        return windows[:, 1:], np.digitize(windows[:, 0].mean(1), [110, 150, 180, 210, 240, 300])

    return cut


@pytest.mark.parametrize(("minutes", "from_clm"), [(2, -2657.1611), (10, -387.8761)])
def test_it_matches_r_ordinal_on_the_papers_rides(lyon, minutes, from_clm):
    model = FunctionalOrdinalRegression().fit(*lyon(minutes))
    assert model.log_likelihood_ == pytest.approx(from_clm, abs=1e-3)


def test_the_papers_30_minute_windows_separate(lyon):
    with pytest.warns(SeparationWarning):
        FunctionalOrdinalRegression().fit(*lyon(30))


def test_it_matches_r_ordinal_on_kneading(real_data):
    table = pd.read_csv(real_data / "curves" / "kneading.csv")
    quality = table.quality.map({"bad": 0, "medium": 1, "good": 2})
    model = FunctionalOrdinalRegression(n_basis=6).fit(table.iloc[:, 2:], quality)
    assert model.log_likelihood_ == pytest.approx(-57.3300, abs=1e-3)


@pytest.mark.parametrize("settings", [{"n_basis": 7}, {"penalty": "cv"}])
def test_it_recovers_known_parameters(settings):
    curves, labels, _ = draw(8000, seed=1)
    model = FunctionalOrdinalRegression(**settings).fit(curves, labels)
    assert np.sqrt(np.mean((model.coefficient_functions(TIMES) - BETA) ** 2)) < 0.2
    np.testing.assert_allclose(model.thresholds_, THRESHOLDS, atol=0.1)
    np.testing.assert_allclose(model.total_effects(), [0, 1], atol=0.08)


def test_a_fourier_basis_recovers_a_periodic_coefficient():
    curves, labels, _ = draw(8000, seed=1)
    model = FunctionalOrdinalRegression(basis="fourier", n_basis=5).fit(curves, labels)
    np.testing.assert_allclose(model.coefficient_functions(TIMES)[0], BETA[0], atol=0.4)


def test_the_penalty_helps_on_few_rows_and_straightens_beta_when_huge():
    curves, labels, _ = draw(150, seed=2)

    def beta(penalty):
        return (
            FunctionalOrdinalRegression(penalty=penalty)
            .fit(curves, labels)
            .coefficient_functions(TIMES)
        )

    assert np.abs(beta("cv") - BETA).mean() < np.abs(beta(0) - BETA).mean() / 3
    assert np.abs(np.diff(beta(1e9), 2)).max() < 1e-8


@pytest.mark.parametrize("penalty", [0, 0.1])
def test_units_and_origins_do_not_change_predictions(penalty):
    curves, labels, _ = draw(400, seed=3)
    rescaled = curves * [[1e-3], [1e3]] + [[500], [-7]]
    model = FunctionalOrdinalRegression(penalty=penalty)
    expected = clone(model).fit(curves, labels).predict_proba(curves)
    np.testing.assert_allclose(
        model.fit(rescaled, labels).predict_proba(rescaled), expected, atol=1e-5
    )


@pytest.mark.parametrize("penalty", [0, 0.01])
@pytest.mark.slow
def test_bands_cover_only_when_they_respect_the_groups(penalty):
    model = FunctionalOrdinalRegression(n_basis=6, penalty=penalty, store_covariance=True)
    covered = {"grouped": [], "ignored": []}
    for seed in range(40):
        curves, labels, groups = draw(600, seed, per_group=15, shared=0.7)
        for name, given in (("grouped", groups), ("ignored", None)):
            low, high = model.fit(curves, labels, given).coefficient_bands(TIMES)
            covered[name].append(np.mean((low <= BETA) & (high >= BETA)))
    assert 0.92 < np.mean(covered["grouped"]) < 0.99
    assert np.mean(covered["ignored"]) < 0.8


def test_separation_warns_predicts_and_gives_no_bands():
    curves, _, _ = draw(200, seed=4)
    labels = np.digitize(curves[:, 0].mean(axis=1), [-0.5, 0.5])
    with pytest.warns(SeparationWarning):
        model = FunctionalOrdinalRegression(store_covariance=True).fit(curves, labels)
    assert (model.separated_, model.converged_, model.score(curves, labels)) == (True, False, 1)
    assert np.isnan(model.coefficient_bands(TIMES)).all()
    assert model.set_params(penalty="cv").fit(curves, labels).converged_


def test_separation_of_one_class_only_is_found_too():
    curves, labels, _ = draw(400, seed=5)
    curves[:, 1] = (labels == 4)[:, None]
    with pytest.warns(SeparationWarning):
        FunctionalOrdinalRegression(n_basis=5).fit(curves, labels)


def test_no_convergence_warns():
    with pytest.warns(ConvergenceWarning, match="1 steps"):
        FunctionalOrdinalRegression(max_iter=1).fit(*draw(300, seed=6))


@pytest.mark.parametrize("penalty", [0, 1])
def test_a_constant_channel_changes_nothing(penalty):
    curves, labels, _ = draw(300, seed=7)
    model = FunctionalOrdinalRegression(penalty=penalty)
    alone = clone(model).fit(curves[:, 0], labels)
    curves[:, 1] = 21.3
    assert model.fit(curves, labels).log_likelihood_ == pytest.approx(alone.log_likelihood_)
    assert not model.coefficient_functions(TIMES)[1].any()


def test_only_constant_channels_give_the_class_shares():
    model = FunctionalOrdinalRegression().fit(np.ones((4, 30)), [1, 1, 1, 2])
    np.testing.assert_allclose(model.predict_proba(np.ones((1, 30))), [[0.75, 0.25]])


def test_labels_may_skip_numbers():
    curves, labels, _ = draw(300, seed=8)
    labels = np.array([1, 2, 6, 7])[labels - 1]
    model = FunctionalOrdinalRegression(prediction="mean").fit(curves, labels)
    assert set(model.predict(curves)) == {1, 2, 6, 7}


def test_it_works_with_scikit_learn():
    curves, labels, _ = draw(300, seed=9)
    search = GridSearchCV(
        FunctionalOrdinalRegression(), {"n_basis": [6, 30]}, scoring="neg_log_loss"
    )
    best = search.fit(curves, labels).best_estimator_
    assert best.n_basis == 6
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(best)).predict(curves), best.predict(curves)
    )
    with pytest.raises(NotFittedError):
        clone(best).predict(curves)


@pytest.mark.parametrize(
    ("settings", "X", "y", "cause"),
    [
        ({}, np.full((2, 30), np.nan), [1, 2], "NaN"),
        ({}, np.ones((2, 30)), [1, 1], "two classes"),
        ({}, np.ones((2, 30)), ["low", "high"], "order"),
        ({}, np.ones((2, 30)), [1, 2, 3], "one label for each"),
        ({}, np.ones((2, 10)), [1, 2], "as many samples"),
        ({"penalty": -1}, np.ones((2, 30)), [1, 2], "penalty"),
        ({"basis": "wavelet"}, np.ones((2, 30)), [1, 2], "basis"),
    ],
)
def test_bad_input_is_refused(settings, X, y, cause):
    with pytest.raises(ValueError, match=cause):
        FunctionalOrdinalRegression(**settings).fit(X, y)


def test_cross_validation_chooses_enough_basis_functions_and_no_more():
    curves, _, _ = draw(3000, seed=10)
    predictor = np.trapezoid(curves[:, 0] * 12 * np.sin(5 * np.pi * TIMES), TIMES)
    labels = np.digitize(predictor + np.random.default_rng(0).logistic(size=3000), THRESHOLDS)
    assert (
        FunctionalOrdinalRegression(n_basis=(4, 14, 40)).fit(curves[:800], labels[:800]).n_basis_
        == 14
    )


def test_it_recovers_covariate_and_athlete_effects_and_shrinks_a_rare_athlete():
    rng = np.random.default_rng(11)
    curves, _, _ = draw(4000, seed=11)
    covariates = rng.normal(70, 10, (4000, 2))
    athletes = np.array(["rare"] * 2 + ["low", "high"] * 1999)
    shift = np.select([athletes == "low", athletes == "high"], [-1, 1], 30)
    predictor = (
        np.trapezoid(curves * BETA, TIMES).sum(axis=1) + 0.05 * (covariates[:, 0] - 70) + shift
    )
    labels = np.digitize(predictor + rng.logistic(size=4000), THRESHOLDS)
    covariates[:100, 1] = np.nan

    model = FunctionalOrdinalRegression(n_basis=6).fit(
        curves, labels, covariates=covariates, athletes=athletes
    )
    np.testing.assert_allclose(model.covariate_effects_, [0.05, 0], atol=0.008)
    effects = model.athlete_effects_
    assert effects["high"] - effects["low"] == pytest.approx(2, abs=0.15)
    assert 0 < effects["rare"] < 8  # on their own, two rows in the top class would give infinity

    def predictor_for(athlete):
        return model.linear_predictor(curves[:1], covariates=covariates[:1], athletes=[athlete])[0]

    squad_mean = np.mean([predictor_for(athlete) for athlete in effects])
    assert predictor_for("new") == pytest.approx(squad_mean, abs=0.01)
    with pytest.raises(ValueError, match="2 covariates"):
        model.predict(curves)


def test_it_recovers_each_athletes_own_shift_in_beta():
    curves, _, _ = draw(6000, seed=12)
    athletes = np.arange(6000) % 2
    predictor = np.trapezoid(curves * BETA, TIMES).sum(axis=1) + 1.5 * athletes * curves[:, 0].mean(
        axis=1
    )
    labels = np.digitize(predictor + np.random.default_rng(0).logistic(size=6000), THRESHOLDS)
    model = FunctionalOrdinalRegression(n_basis=7, store_covariance=True).fit(
        curves, labels, athletes=athletes
    )
    for athlete, totals in enumerate([[0, 1], [1.5, 1]]):
        np.testing.assert_allclose(model.total_effects(athlete=athlete), totals, atol=0.12)
        assert np.ptp(model.total_effect_intervals(athlete=athlete), axis=0).max() < 0.25
    assert np.abs(model.coefficient_functions(TIMES, athlete=1)[0] - BETA[0] - 1.5).mean() < 0.25
