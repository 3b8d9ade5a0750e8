import numpy as np
import pytest
from scipy import stats
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score

from benchmarks.sparse_squads import grouped_squad
from models.sparse_clustering import SparseCurveClustering


@pytest.fixture(scope="module")
def three():
    squad = grouped_squad(3, seed=0)
    return SparseCurveClustering(3).fit(*squad.points), squad


def dense_covariance(solution, x):
    loadings = solution._basis(x) @ solution._root * solution._unit
    return loadings @ loadings.T + solution.sigma**2 * np.eye(len(x))


@pytest.mark.parametrize("groups", [1, 2, 3, 4])
@pytest.mark.slow
def test_groups_and_their_number_are_recovered_and_the_likelihood_never_falls(groups):
    squad = grouped_squad(groups, seed=1)
    model = SparseCurveClustering().fit(*squad.points)
    assert model.n_clusters_ == groups
    assert adjusted_rand_score(squad.hidden, model.labels_) > 0.9
    assert model.best_.sigma == pytest.approx(0.6, rel=0.15)
    for solution in model.solutions_.values():
        assert np.diff(solution.path).min() > -1e-8
        assert solution.rank <= min(model.n_basis_, solution.k - 1)


def test_the_likelihood_and_memberships_are_those_of_a_dense_normal_mixture(three):
    model, squad = three
    solution, joint = model.best_, []
    for subject in model.subjects_:
        x, y = squad.x[squad.subjects == subject], squad.y[squad.subjects == subject]
        normal = stats.multivariate_normal(y, dense_covariance(solution, x))
        joint.append(solution.shares * normal.pdf(solution.mean_curves(x)))
    totals = np.sum(joint, axis=1, keepdims=True)
    assert solution.log_likelihood == pytest.approx(np.log(totals).sum())
    assert solution.membership == pytest.approx(joint / totals, abs=1e-8)
    assert model.predict_proba(*squad.points) == pytest.approx(solution.membership)


def test_the_centres_meet_the_constraints_and_subjects_lie_around_their_own(three):
    model, _ = three
    solution = model.best_
    grid = solution._basis.grid
    shifts = solution.mean_curves(grid) - solution.mean_curves(grid).mean(axis=0)
    metric = shifts @ np.linalg.solve(dense_covariance(solution, grid), shifts.T)
    assert solution.centres.sum(axis=0) == pytest.approx(0, abs=1e-8)
    assert solution.centres @ solution.centres.T == pytest.approx(metric)
    for cluster, centre in enumerate(solution.centres):
        middle = np.median(solution.coordinates[model.labels_ == cluster], axis=0)
        assert np.linalg.norm(middle - centre) < 0.3 * np.linalg.norm(solution.centres)


def test_means_of_rank_one_lie_on_a_line_and_run_from_low_to_high(three):
    solution = SparseCurveClustering(3, rank=1).fit(*three[1].points).best_
    curves = solution.mean_curves(np.linspace(0.1, 1, 20))
    assert np.linalg.matrix_rank(curves - curves.mean(axis=0), tol=1e-8) == 1
    assert (np.diff(curves.mean(axis=1)) > 0).all()


def test_bands_cover_the_true_curves_of_new_subjects(three):
    others, covered = grouped_squad(3, seed=7), []
    for subject in range(79):
        own = others.subjects == subject
        _, low, high = three[0].best_.curve_of(others.x[own], others.y[own], others.x[own])
        covered += list((low < others.clean[own]) & (others.clean[own] < high))
    assert np.mean(covered) == pytest.approx(0.88, abs=0.07)


def test_units_do_not_matter_and_one_point_is_enough_for_a_subject(three):
    model, squad = three
    rescaled = clone(model).fit(400 * squad.x + 9, squad.y / 1000, squad.subjects)
    assert (rescaled.labels_ == model.labels_).all()
    lone = SparseCurveClustering(3).fit(*map(np.append, squad.points, (0.5, 8, 99)))
    assert lone.labels_[-1] == 0
    assert np.isfinite(lone.best_.coordinates).all()


def test_running_out_of_steps_warns(three):
    with pytest.warns(ConvergenceWarning):
        SparseCurveClustering(2, max_iter=1).fit(*three[1].points)


@pytest.mark.parametrize(
    ("settings", "y", "message"),
    [
        ({"n_clusters": 3}, [1, 2, 3, 4], "from 1 to the 2 subjects"),
        ({"n_clusters": 1, "n_basis": 5}, [1, 2, 3, 4], "as many different"),
        ({"n_clusters": 1, "rank": 0}, [1, 2, 3, 4], "at least 1"),
        ({"n_clusters": 1}, [2, 2, 2, 2], "must vary"),
    ],
)
def test_bad_input_is_refused(settings, y, message):
    with pytest.raises(ValueError, match=message):
        SparseCurveClustering(**settings).fit([1, 2, 3, 4], y, list("aabb"))
