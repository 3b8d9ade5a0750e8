import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import simpson
from skfda import FDataGrid
from skfda.representation import FDataIrregular
from skfda.representation.basis import BSplineBasis
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from models.ordinal import FunctionalOrdinalRegression
from models.race import PacingMixture
from tests.models.cases import CASES, DENSE, SPARSE, irregular, on_grid


@pytest.mark.parametrize("name", CASES)
def test_scikit_fda_objects_give_what_arrays_give(name):
    case = CASES[name]
    plain, functional = case.fit(*case.plain), case.fit(*case.functional)
    expected = case.predict(plain, *case.plain)
    for model, given in ((functional, case.functional), (functional, case.plain)):
        np.testing.assert_allclose(case.predict(model, *given), expected, atol=1e-10)
    ours, theirs = functional.model_fdata(), plain.model_fdata()
    np.testing.assert_allclose(ours.data_matrix, theirs.data_matrix, atol=1e-8)


@pytest.mark.parametrize("name", CASES)
def test_curves_are_not_given_before_a_fit(name):
    model = CASES[name].estimator
    with pytest.raises(NotFittedError):
        model.model_fdata()
    with pytest.raises(NotFittedError):
        model.fitted_fdata(CASES[name].functional[0])


@pytest.mark.parametrize("name", DENSE)
def test_beta_integrates_to_the_scores_over_the_curves_own_domain(name):
    case = DENSE[name]
    curves, labels, groups = case.plain
    seconds = np.linspace(30, 150, curves.shape[2])
    X = on_grid(curves, seconds)
    model = case.fit(X, labels, groups)
    beta, smooth = model.model_fdata(), model.fitted_fdata(X[:3])
    assert beta.domain_range == smooth.domain_range == ((30, 150),)
    assert (X[:3] - smooth).data_matrix.std() < 0.6 * X.data_matrix.std()
    products = smooth.data_matrix[:, None] * beta.data_matrix
    integrals = simpson(products, x=seconds, axis=2).sum(axis=2)
    if name == "ordinal":
        scores = model.linear_predictor(X[:3])[:, None]
    else:
        scores = model.transform(X[:3], groups[:3])
        integrals -= integrals.mean(axis=0)
    np.testing.assert_allclose(integrals, scores, atol=0.01 * np.abs(scores).max())


def test_bands_and_total_effects_follow_the_domain():
    case = DENSE["ordinal"]
    curves, labels, groups = case.plain
    unit = case.fit(*case.plain)
    model = case.fit(on_grid(curves, np.linspace(30, 150, 80)), labels, groups)
    np.testing.assert_allclose(model.total_effect_intervals(), unit.total_effect_intervals())
    bands = model.coefficient_bands([30, 60])
    np.testing.assert_allclose(120 * bands, unit.coefficient_bands([0, 0.25]), rtol=1e-6)
    with pytest.raises(ValueError, match="between 30 and 150"):
        model.coefficient_functions([0.5])


@pytest.mark.parametrize("name", DENSE)
@pytest.mark.parametrize(
    "points", [np.linspace(0, 1, 90) ** 2, (np.arange(90) + 0.5) / 90], ids=["uneven", "midpoints"]
)
def test_the_same_curves_on_another_grid_give_the_same_model(name, points):
    case = DENSE[name]
    X, labels, groups = case.functional
    values = [part.to_basis(BSplineBasis(n_basis=12)) for part in X.coordinates]
    even, other = (
        FDataGrid(np.concatenate([v(at) for v in values], axis=2), at, domain_range=(0, 1))
        for at in (np.linspace(0, 1, 200), points)
    )
    fixed = {"penalty": 0.01, "n_components": 2} if name == "discriminant" else {}
    case = replace(case, estimator=clone(case.estimator).set_params(**fixed))
    model, refit = (case.fit(curves, labels, groups) for curves in (even, other))
    expected, beta = case.predict(model, even, None, groups), model.model_fdata()(points)[0]
    np.testing.assert_allclose(case.predict(model, other, None, groups), expected, atol=0.02)
    np.testing.assert_allclose(
        refit.model_fdata().data_matrix[0], beta, atol=0.03 * np.abs(beta).max()
    )
    as_array = other.data_matrix.swapaxes(1, 2)
    np.testing.assert_allclose(case.predict(refit, as_array, None, groups), expected, atol=0.02)


def test_curves_in_a_basis_are_taken_too():
    X, labels, _ = DENSE["ordinal"].functional
    X, model = X.coordinates[0], FunctionalOrdinalRegression(n_basis=6)
    in_basis = X.to_basis(BSplineBasis(n_basis=6))
    expected = model.fit(X, labels).predict_proba(X)
    np.testing.assert_allclose(model.fit(in_basis, labels).predict_proba(in_basis), expected, 1e-4)


@pytest.mark.parametrize("name", DENSE)
def test_dense_curves_that_cannot_be_right_are_refused(name):
    case = DENSE[name]
    curves, _, groups = case.plain
    model, times = case.fit(*case.functional), np.linspace(0, 1, curves.shape[2])
    for X, cause in (
        (on_grid(curves, 2 * times), "domain"),
        (on_grid(curves, times / 2, domain_range=(0, 1)), "short of its domain"),
        (on_grid(curves, times.round(1)), "increasing"),
        (on_grid(curves[:, :1]), "channels"),
        (on_grid(curves * np.nan), "NaN"),
        (FDataGrid(curves[:, :, :5], [[0, 1], times[:5]]), "2 variables"),
    ):
        with pytest.raises(ValueError, match=cause):
            case.predict(model, X, None, groups)


@pytest.mark.parametrize("name", SPARSE)
def test_fitted_sparse_curves_follow_their_own_subjects_in_the_order_given(name):
    case = SPARSE[name]
    x, y, subjects = case.plain
    X = irregular(x, y, subjects, domain_range=(0, 1))
    model = clone(case.estimator).fit(X)
    fitted = model.fitted_fdata(X, groups=-np.arange(len(X)))
    assert fitted.domain_range == model.model_fdata().domain_range == ((0, 1),)
    errors = fitted(x)[subjects, np.arange(len(x)), 0] - y
    assert errors.std() < 0.9 * (model.model_fdata().mean()(x).ravel() - y).std()
    np.testing.assert_allclose(model.fitted_fdata(x, y, subjects).data_matrix, fitted.data_matrix)


def test_new_curves_are_not_mistaken_for_the_subjects_in_their_places():
    case = SPARSE["delay"]
    X, _, groups = case.functional
    model = clone(case.estimator).fit(X)
    typical = model.predict(case.plain[0])
    np.testing.assert_array_equal(model.predict(X), typical)
    np.testing.assert_array_equal(model.predict(X, groups + 100), typical)
    np.testing.assert_allclose(model.predict(X[[3]], [3]), model.predict(X[[3]].points, subject=3))
    assert model.score(X, groups=groups) > model.score(X)


def test_athletes_are_given_for_each_curve_and_a_new_test_is_one_curve():
    case = SPARSE["delay"]
    (x, y, subjects), (X, _, each) = case.plain, case.functional
    plain = clone(case.estimator).fit(x, y, subjects, athletes=subjects // 3)
    model = clone(case.estimator).fit(X, athletes=each // 3)
    assert model.summary_["omega"] == plain.summary_["omega"]
    own = subjects == 2
    expected = plain.new_trajectories(x[own], y[own]).ratings([0.5])
    np.testing.assert_array_equal(model.new_trajectories(X[[2]]).ratings([0.5]), expected)


def test_a_grid_with_gaps_is_a_set_of_sparse_curves():
    case = SPARSE["clustering"]
    model, X = case.fit(*case.functional), case.functional[0]
    np.testing.assert_allclose(model.predict_proba(X.to_grid()), model.predict_proba(X))


def test_sparse_curves_that_cannot_be_right_are_refused():
    x, y, subjects = SPARSE["delay"].plain
    X, model = irregular(x, y, subjects), SPARSE["delay"].fit(x, y, subjects)
    for arguments, cause in (
        ((irregular(300 * x, y, subjects),), "not watts"),
        ((irregular(x, np.column_stack([y, y]), subjects),), "one value at each point"),
        ((FDataGrid([[7, 9, 15], [np.nan] * 3]),), "at least one observation"),
        ((FDataIrregular([0], [0.2, 0.5, 1], [7, np.nan, 15]),), "finite"),
        ((X, np.arange(12)), "y must be None"),
        ((X, None, subjects), "each of the 12 rows"),
    ):
        with pytest.raises(ValueError, match=cause):
            clone(model).fit(*arguments)
    with pytest.raises(ValueError, match="one curve, not 12"):
        model.new_trajectories(X)


def test_speeds_that_cannot_be_right_are_refused():
    case = CASES["race"]
    X, model = case.functional[0], case.fit(*case.functional)
    speed, km = X.data_matrix[..., 0], X.grid_points[0]
    for given, cause in (
        (speed, "must be Laps"),
        (X.concatenate(X, as_coordinates=True), "one curve of speed"),
        (FDataGrid(speed), "start above 0"),
        (FDataGrid(speed, 2 * km), "course that was fitted"),
        (FDataGrid(-speed, km), "positive"),
        (FDataGrid(speed[:, ::-1], km), "NaN only after"),
        (replace(case.plain[0], covariates=speed[:, :1]), "covariates"),
    ):
        with pytest.raises(ValueError, match=cause):
            model.predict(given)
    laps = case.plain[0]
    by_hour = replace(laps, course=replace(laps.course, by_hour=True, limit_h=24))
    with pytest.raises(ValueError, match="needs Laps"):
        PacingMixture(1, correlated=False).fit(by_hour).predict(X)


@pytest.mark.slow
def test_the_race_and_exertion_models_do_not_import_scikit_fda():
    code = (
        "import sys, models.delay, models.race, models.sparse_clustering as s;"
        "s.SparseCurveClustering(1, n_basis=2).fit([1, 2, 3, 4], [1, 3, 2, 5], [0, 0, 1, 1]);"
        "sys.exit('skfda' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
