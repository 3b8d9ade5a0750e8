import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from models.common.mcmc.crank_nicolson import CrankNicolsonProposal
from models.common.mcmc.diagnostics import summarise
from models.common.mcmc.griddy import Grid, accepted, propose
from models.common.mcmc.loo import leave_one_out


def autoregressive(correlation, shape=(4, 5000)):
    return lfilter([1], [1, -correlation], np.random.default_rng(0).normal(size=shape))


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9])
def test_ess_is_that_of_an_autoregression_on_any_scale(correlation):
    draws = autoregressive(correlation)
    summary = summarise(draws)
    assert summary.ess == pytest.approx(
        draws.size * (1 - correlation) / (1 + correlation), rel=0.15
    )
    assert summary.rhat < 1.01
    assert summarise(np.exp(3 * draws)).ess == pytest.approx(summary.ess)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda draws: draws + np.array([[0.6], [0], [0], [0]]),
        lambda draws: draws * np.array([[3], [1], [1], [1]]),
        lambda draws: draws + np.linspace(0, 1, draws.shape[1]),
        np.zeros_like,
    ],
    ids=["shifted", "wider", "drifting", "stuck"],
)
def test_rhat_sees_chains_that_disagree(spoil):
    assert 1.015 < summarise(spoil(autoregressive(0))).rhat < np.inf


def test_a_coarse_grid_still_gives_the_exact_distribution():
    rng, target = np.random.default_rng(0), stats.beta(2, 9)
    grid, draws = Grid(0, 1, 5, 0.5, 1), np.full((4000, 1), 0.5)
    at_nodes = np.broadcast_to(target.logpdf(grid.nodes), (4000, 1, 5))
    unchecked = propose(grid, at_nodes, draws, rng)[0]
    for _ in range(30):
        drawn, log_factor = propose(grid, at_nodes, draws, rng)
        moved = accepted(target.logpdf(drawn) - target.logpdf(draws) + log_factor, rng)
        draws = np.where(moved, drawn, draws)
    assert stats.kstest(unchecked[:, 0], target.cdf).pvalue < 1e-6
    assert stats.kstest(draws[:, 0], target.cdf).pvalue > 0.01


def test_proposals_reach_a_target_unlike_their_own_shape():
    rng, target = np.random.default_rng(0), stats.gamma(3)
    kernel, draws = CrankNicolsonProposal(np.zeros(1), np.full(1, 2.0)), np.ones((4000, 1))
    for _ in range(150):
        drawn, log_factor = kernel.propose(draws, rng)
        gain = (target.logpdf(drawn) - target.logpdf(draws))[:, 0]
        draws = np.where(accepted(gain + log_factor, rng)[:, None], drawn, draws)
    assert stats.kstest(draws[:, 0], target.cdf).pvalue > 0.01


def loo_of_a_normal_mean(y):
    means = np.random.default_rng(1).normal(y.mean(), len(y) ** -0.5, (4000, 1))
    return leave_one_out(stats.norm.logpdf(y, means), y - means)


def test_importance_sampling_matches_leaving_each_out_exactly():
    y = np.random.default_rng(0).normal(size=20)
    others = (y.sum() - y) / 19
    found = loo_of_a_normal_mean(y)
    assert found.log_densities == pytest.approx(
        stats.norm.logpdf(y, others, np.sqrt(1 + 1 / 19)), abs=0.03
    )
    assert found.errors == pytest.approx(y - others, abs=0.02)
    assert found.unreliable == 0


def test_a_wild_observation_is_counted_as_unreliable():
    assert loo_of_a_normal_mean(np.append(np.zeros(19), 20)).unreliable == 1
