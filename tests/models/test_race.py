import numpy as np
import pytest
from scipy.special import log_softmax, logsumexp
from scipy.stats import multivariate_normal
from sklearn.base import clone

from benchmarks import simulated_races as known
from models.race import Course, Laps, PacingMixture
from models.race.estimator import autocorrelations
from models.race.laps import QUIT, REST, RUN, UNSEEN, polynomial_basis
from models.race.simulation import simulate_cluster
from models.race.timeline import Trajectory


def plain_log_likelihood(model, laps):
    """Runner by runner with dense covariances, from the published attributes alone."""
    basis, total = model.basis_, 0.0
    lags = np.abs(np.subtract.outer(*[np.arange(len(basis))] * 2))
    serial = (1 - model.noise_share_) * model.persistence_**lags
    spread = model.sigma_**2 * (serial + model.noise_share_ * np.eye(len(basis)))
    spread += basis[:, :2] @ model.runner_covariance_ @ basis[:, :2].T
    for status, speed, covariates in zip(laps.status, laps.speed, laps.covariates, strict=True):
        joint = log_softmax(np.r_[0, model.delta_ @ np.r_[1, covariates]])
        run, seen = status == RUN, np.flatnonzero(status != UNSEEN)
        terms = np.column_stack([basis, np.r_[False, status[:-1] == REST]])
        for cluster, gamma in enumerate(model.gamma_):
            logits = np.pad(terms[:, : gamma.shape[1]] @ gamma.T, ((0, 0), (1, 0)))
            joint[cluster] += log_softmax(logits, axis=1)[seen, status[seen]].sum()
            if run.any():
                mean = basis[run] @ model.beta_[cluster]
                joint[cluster] += multivariate_normal.logpdf(speed[run], mean, spread[run][:, run])
        total += logsumexp(joint)
    return total


@pytest.mark.parametrize("correlated", [False, True])
def test_the_log_likelihood_equals_a_plain_calculation(correlated):
    laps = known.simulate(1, 40, correlated=correlated).laps
    model = PacingMixture(2, correlated=correlated, n_starts=3).fit(laps)
    (fit,) = model.candidates_
    assert fit.log_likelihood == pytest.approx(plain_log_likelihood(model, laps), abs=1e-5)
    assert fit.parameters == (2 * (4 + 2 * 5) + 2 + 6 if correlated else 2 * 12 + 2 + 1)
    assert fit.bic == pytest.approx(-2 * fit.log_likelihood + fit.parameters * np.log(40))


@pytest.mark.parametrize("correlated", [False, True])
@pytest.mark.slow
def test_known_parameters_are_recovered(correlated):
    race = known.simulate(2, 600, correlated=correlated)
    model = PacingMixture(3, correlated=correlated, n_starts=3).fit(race.laps)
    assert (model.labels_ == race.clusters).mean() > 0.97
    assert model.beta_ == pytest.approx(known.BETA, abs=0.12)
    assert model.gamma_[:, 0, :4] == pytest.approx(known.GAMMA[:, 0], abs=0.5)
    assert model.delta_ == pytest.approx(known.DELTA, abs=0.3)
    assert model.sigma_ == pytest.approx(known.SIGMA, rel=0.04)
    if correlated:
        assert model.persistence_ == pytest.approx(known.PERSISTENCE, abs=0.05)
        assert model.noise_share_ == pytest.approx(known.NOISE, abs=0.05)
        assert np.sqrt(np.diag(model.runner_covariance_)) == pytest.approx(known.OWN_SD, abs=0.06)


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.slow
def test_the_number_of_clusters_is_recovered(k):
    laps = known.simulate(k, k=k, correlated=True).laps
    assert PacingMixture(range(1, 5), n_starts=3).fit(laps).n_clusters_ == k


@pytest.mark.parametrize("correlated", [False, True])
@pytest.mark.slow
def test_95_percent_intervals_cover_about_95(correlated):
    z = []
    for seed in range(12):
        laps = known.simulate(seed, correlated=correlated).laps
        model = PacingMixture(3, correlated=correlated, n_starts=1).fit(laps)
        z += [*((model.beta_ - known.BETA) / model.beta_se_).ravel()]
        z += [*((model.gamma_[..., :4] - known.GAMMA) / model.gamma_se_[..., :4]).ravel()]
        z += [*((model.delta_ - known.DELTA) / model.delta_se_).ravel()]
    assert 0.92 < np.mean(np.abs(z) < 1.96) < 0.98


def test_correlated_laps_are_better_predicted_and_leave_white_residuals():
    laps, unseen = (known.simulate(seed, correlated=True).laps for seed in (3, 4))
    paper, ours = (PacingMixture(3, correlated=c, n_starts=2).fit(laps) for c in (False, True))
    assert ours.score_samples(unseen).sum() > paper.score_samples(unseen).sum() + 1000
    assert np.nanmedian(autocorrelations(paper.residuals(laps))) > 0.25
    assert abs(np.nanmedian(autocorrelations(ours.residuals(laps)))) < 0.08


def test_a_separated_logit_gives_a_finite_fit():
    laps = known.simulate(5, 30, k=1).laps
    finishers = laps.take(np.flatnonzero(~laps.quit))
    finishers.status[0, 1], finishers.status[0, 2:] = QUIT, UNSEEN
    model = PacingMixture(2, correlated=False, n_starts=3).fit(finishers)
    assert np.isfinite(model.gamma_).all()
    assert np.isfinite(model.score_samples(finishers)).all()


def test_a_status_that_never_occurs_costs_no_parameters():
    speed = np.random.default_rng(0).normal(12, 1, (20, 8))
    course = Course(np.arange(1.0, 9))
    laps = Laps.from_passages(course, np.cumsum(1 / speed, 1), speed * 0 + course.marks, speed)
    model = PacingMixture(1, correlated=False).fit(laps)
    assert model.candidates_[0].parameters == 5
    assert np.isnan(model.gamma_).all()
    assert model.beta_[0, 0] == pytest.approx(speed.mean())


def test_a_clone_with_the_same_seed_gives_the_same_answer():
    laps = known.simulate(6, 40).laps
    model = PacingMixture([2, 4], correlated=False, n_starts=4, random_state=7).fit(laps)
    assert clone(model).fit(laps).candidates_ == model.candidates_


@pytest.mark.parametrize("setting", [{"n_clusters": 11}, {"degree": 0}, {"n_starts": 0}])
def test_impossible_settings_are_refused(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        PacingMixture(**setting).fit(known.simulate(0, 10).laps)


def test_the_basis_is_orthogonal_on_uneven_splits():
    basis = polynomial_basis(Course(np.array([5, 10, 20, 21.1, 30, 42.2])), 3)
    assert basis.T @ basis / 6 == pytest.approx(np.eye(4), abs=1e-10)


def test_rests_and_quits_follow_the_rules():
    hours = np.array([[0.1, 0.5, 2.5], [0.1, 0.2, np.nan], [0.1, 0.2, 0.3]])
    course = Course(np.arange(1.0, 4), limit_h=3)
    speed = 1 / np.diff(hours, prepend=0)
    status = Laps.from_passages(course, hours, hours * 0 + course.marks, speed).status
    assert status.tolist() == [
        [RUN, REST, REST, UNSEEN],
        [RUN, RUN, QUIT, UNSEEN],
        [RUN, RUN, RUN, QUIT],
    ]


@pytest.mark.slow
def test_a_simulated_cluster_runs_like_its_members_and_keeps_the_limit():
    race = known.simulate(7, 900, correlated=True)
    model = PacingMixture(3, n_starts=1).fit(race.laps)
    simulated = simulate_cluster(model, race.laps, 1, 3000, np.random.default_rng(0))
    ours, theirs = map(Trajectory.by_step, (simulated, race.laps.take(race.clusters == 1)))
    assert simulated.final_hours.max() <= known.COURSE.limit_h
    assert ours.speed[:40] == pytest.approx(theirs.speed[:40], abs=0.15)
    assert ours.racing[:40] == pytest.approx(theirs.racing[:40], abs=0.05)
    assert ours.resting[:40].mean() == pytest.approx(theirs.resting[:40].mean(), rel=0.1)
