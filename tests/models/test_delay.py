import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import softmax
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning

from benchmarks.sparse_squads import TRUTHS, delayed_squad
from models.delay import DelayModel

pytestmark = pytest.mark.slow

ROUGH = {"chains": 4, "draws": 300, "min_ess": 50, "max_rhat": 1.1}


@pytest.fixture(scope="module", params=list(TRUTHS))
def fitted(request):
    squad = delayed_squad(TRUTHS[request.param], seed=0)
    return DelayModel(request.param).fit(*squad.points), squad


def test_the_parameters_of_a_squad_of_79_are_recovered(fitted):
    model, _ = fitted
    truth = TRUTHS[model.model]
    assert set(model.summary_) == set(truth)
    assert model.converged_
    for name, summary in model.summary_.items():
        assert abs(summary.mean - truth[name]) < 3 * summary.sd < 0.6 * truth[name], name


def test_each_delay_and_curve_is_recovered_with_an_honest_interval(fitted):
    model, squad = fitted
    curves = [model.trajectories(subject) for subject in model.subjects_]
    ratings = np.hstack([c.ratings(squad.x[squad.subjects == i]) for i, c in enumerate(curves)])
    low, high = np.quantile(ratings, [0.05, 0.95], axis=0)
    assert np.mean((low < squad.clean) & (squad.clean < high)) == pytest.approx(0.9, abs=0.07)
    fit_error = np.sqrt(np.mean((ratings.mean(axis=0) - squad.y) ** 2))
    assert model.rmse_ == pytest.approx(fit_error, rel=0.01)
    assert model.loo_.rmse > model.rmse_
    if "nu" in model.summary_:
        low, high = np.quantile([curve.delays for curve in curves], [0.05, 0.95], axis=1)
        assert np.mean((low < squad.hidden) & (squad.hidden < high)) == pytest.approx(0.9, abs=0.08)
        assert np.corrcoef(model.delays_, squad.hidden)[0, 1] > 0.9


def test_scoring_a_test_agrees_with_having_fitted_it(fitted):
    model, squad = fitted
    own = squad.subjects == 5
    scored, known = model.new_trajectories(squad.x[own], squad.y[own]), model.trajectories(5)
    for measure in (lambda curve: curve.delays, lambda curve: curve.workloads(14)):
        spread = measure(known).std()
        assert measure(scored).mean() == pytest.approx(measure(known).mean(), abs=0.2 * spread)
        assert measure(scored).std() == pytest.approx(spread, rel=0.15)


def test_the_workload_for_a_rating_inverts_the_curve(fitted):
    curves = fitted[0].trajectories(3)
    assert np.diag(curves.ratings(curves.workloads(15)[:50])) == pytest.approx(15)
    assert (curves.workloads(0) == -np.inf).all()


def test_the_sampler_matches_importance_sampling_from_the_priors():
    """Three subjects whose delays crowd the lower limit, with dense covariance matrices."""
    rng, size = np.random.default_rng(0), 60_000
    x, subjects = np.tile([0.2, 0.5, 0.75, 1], 3), np.repeat(range(3), 4)
    y = np.array([7, 11, 16, 18, 8, 10, 13, 19, 9, 14, 15, 20.0])
    c = rng.uniform(0.2, 1, size)
    tau, nu = np.sqrt(stats.invgamma(2, scale=0.01).rvs((2, size), random_state=rng))
    sigma = rng.uniform(0.3, 2.5, size)  # its prior is too far from the data to draw from
    ends = (0.2 - c) / nu, (1 - c) / nu
    delays = stats.truncnorm(*ends, c, nu).rvs((3, size), random_state=rng).T
    past = np.maximum(x - delays[:, subjects], 0)
    design = np.stack([past**0, past, past**2], axis=2)
    covariance = 1e3 * design @ design.mT + sigma[:, None, None] ** 2 * np.eye(12)
    covariance += tau[:, None, None] ** 2 * (subjects[:, None] == subjects)
    solved = np.linalg.solve(covariance, y)
    log_prior = stats.invgamma(2, scale=0.01).logpdf(sigma**2) + np.log(sigma)
    weights = softmax(log_prior - 0.5 * (np.linalg.slogdet(covariance)[1] + solved @ y))
    a, b1, b2 = 1e3 * np.einsum("sij,si->js", design, solved)

    model = DelayModel("MQDV", prior="paper", draws=1000).fit(x, y, subjects)
    expected = {"a": a, "b1": b1, "b2": b2, "c": c, "sigma": sigma, "tau": tau, "nu": nu}
    for name, summary in model.summary_.items():
        assert summary.mean == pytest.approx(weights @ expected[name], abs=0.15 * summary.sd), name
    assert model.delays_ == pytest.approx(weights @ delays, abs=0.015)


@pytest.mark.parametrize("name", ["MQDV", "MPDV"])
def test_with_the_weak_prior_and_shared_levels_it_matches_importance_sampling_too(name):
    """Two athletes with two tests each. The power law is held to exponents near the data's."""
    rng, size = np.random.default_rng(0), 120_000
    x, subjects = np.tile([0.2, 0.45, 0.75, 1], 4), np.repeat(range(4), 4)
    y = np.array([7, 10, 16, 18, 8, 9, 13, 19, 9, 13, 15, 20, 10, 12, 17, 19.0])
    athletes = subjects // 2
    c, sigma, d = (rng.uniform(*ends, size) for ends in ((0.2, 0.7), (0.3, 2.5), (0.3, 2)))
    omega, shared, nu = np.abs(rng.normal(0, [[y.std()], [y.std()], [0.2]], (3, size)))
    delays = stats.truncnorm((0.2 - c) / nu, (1 - c) / nu, c, nu).rvs((4, size), random_state=rng).T
    past = np.maximum(x - delays[:, subjects], 0)
    terms = [past, past**2] if name == "MQDV" else [past ** d[:, None]]
    design = np.stack([past**0, *terms], axis=2)
    covariance = 1e3 * design @ design.mT + sigma[:, None, None] ** 2 * np.eye(16)
    for spread, groups in ((omega, subjects), (shared, athletes)):
        covariance += spread[:, None, None] ** 2 * (groups[:, None] == groups)
    solved = np.linalg.solve(covariance, y)
    log_prior = stats.invgamma(0.5, scale=0.01).logpdf(sigma**2) + np.log(sigma)
    weights = softmax(log_prior - 0.5 * (np.linalg.slogdet(covariance)[1] + solved @ y))

    model = DelayModel(name).fit(x, y, subjects, athletes=athletes)
    a = 1e3 * solved.sum(axis=1)
    expected = {"a": a, "c": c, "sigma": sigma, "omega": omega, "nu": nu}
    for parameter, values in (expected | {"tau": np.hypot(omega, shared)}).items():
        found = model.summary_[parameter]
        assert found.mean == pytest.approx(weights @ values, abs=0.15 * found.sd), parameter
    assert model.delays_ == pytest.approx(weights @ delays, abs=0.015)

    inverse = np.linalg.inv(covariance[np.argsort(weights)[-20_000:]])
    errors, variances = (inverse @ y)[:, 5] / inverse[:, 5, 5], 1 / inverse[:, 5, 5]
    likely = np.sort(weights)[-20_000:]
    left_out = likely.sum() / (likely @ (1 / stats.norm.pdf(errors, 0, np.sqrt(variances))))
    assert model.loo_.log_densities[5] == pytest.approx(np.log(left_out), abs=0.2)


def test_an_athletes_tests_share_a_level_which_a_new_test_of_theirs_takes():
    x, y, subjects = delayed_squad(TRUTHS["MQD"] | {"tau": 0.2}, seed=0, size=60).points
    levels = np.random.default_rng(0).normal(0, 1, 15)
    y, athletes = y + levels[subjects // 4], subjects // 4
    model = DelayModel("MQD", **ROUGH).fit(x, y, subjects, athletes=athletes)
    assert model.summary_["omega"].mean == pytest.approx(0.2, abs=0.12)
    assert model.summary_["tau"].mean == pytest.approx(levels.std(), rel=0.3)
    theirs, anyone = (model.new_trajectories(athlete=who).ratings([0]) for who in (12, "nobody"))
    found = [model.new_trajectories(athlete=who).ratings([0]).mean() for who in range(15)]
    assert np.sqrt(np.mean((found - levels - 7) ** 2)) < 0.25
    assert theirs.std() < anyone.std() / 2
    with pytest.raises(ValueError, match="of one athlete"):
        model.fit(x, y, subjects, athletes=np.arange(len(x)) % 2)


def test_new_tests_are_drawn_independently_and_repeatably(fitted):
    model, squad = fitted
    x, y = squad.x[squad.subjects == 5], squad.y[squad.subjects == 5]
    first, again, *others = (
        model.new_trajectories(x, ratings, name=name).workloads(14)
        for ratings, name in ((y, ""), (y, ""), (y + 0.01, ""), (y, "twin"))
    )
    assert (first == again).all()
    for other in others:
        assert (other - first).std() == pytest.approx(np.sqrt(2) * first.std(), rel=0.1)


def test_leave_one_out_prefers_varying_delays_when_they_vary():
    points = delayed_squad(TRUTHS["MQDV"], seed=0).points
    own, common = (DelayModel(name, **ROUGH).fit(*points).loo_ for name in ("MQDV", "MQD"))
    gap, error = own.difference(common)
    assert gap > 3 * error > 0


def test_chains_run_on_until_they_are_good_or_say_that_they_are_not():
    points = delayed_squad(TRUTHS["MQD"], seed=0, size=10).points
    model = DelayModel("MQD", chains=2, draws=50).fit(*points)
    assert model.draws_["c"].shape[1] > 200
    assert model.least_ess_ >= 400
    with pytest.warns(ConvergenceWarning, match="did not settle"):
        assert not model.set_params(max_draws=60).fit(*points).converged_


def test_it_is_seeded_ignores_the_order_of_subjects_and_survives_pickling():
    x, y, subjects = delayed_squad(TRUTHS["MPD"], seed=0, size=8).points
    model = DelayModel("MPD", **ROUGH).fit(x, y, subjects)
    order = np.argsort(-subjects, kind="stable")
    again = clone(model).fit(pd.DataFrame(x[order]), y[order], subjects[order])
    assert again.summary_ == model.summary_
    assert again.loo_.errors == pytest.approx(model.loo_.errors[order])
    assert pickle.loads(pickle.dumps(model)).predict([0.5]) == model.predict([0.5])
    with pytest.raises(ValueError, match="not one of the subjects"):
        model.trajectories("nobody")


@pytest.mark.parametrize(
    ("name", "x", "y", "message"),
    [
        ("MQ", [0.2, 0.6, 1], [7, 9, 15], "must be one of"),
        ("MQD", [50, 100, 150], [7, 9, 15], "not watts"),
        ("MQD", [0.5, 0.5, 1], [7, 9, 15], "three different"),
        ("MQD", [0.2, 0.6, 1], [7, np.nan, 15], "finite"),
        ("MQD", [0.2, 0.6, 1], [7, 9], "one entry each"),
        ("MPDV", [0.2, 0.6, 1], [7, 9, 15], "two subjects"),
    ],
)
def test_bad_input_is_refused(name, x, y, message):
    with pytest.raises(ValueError, match=message):
        DelayModel(name).fit(x, y, [0, 0, 0])
