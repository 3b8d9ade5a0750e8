import numpy as np
import pytest
import statsmodels.api as sm

from models.common.adjustment import adjusted_differences, rmse_change


def confounded(seed):
    """Effort raises both cadence and watts. Cadence itself adds 0.5 W for each rpm."""
    rng = np.random.default_rng(seed)
    rides = np.arange(400) // 10
    effort = rng.normal(size=400)
    cadence = 90 + 4 * effort + rng.normal(0, 3, 40)[rides] + rng.normal(0, 2, 400)
    watts = 40 * effort + 0.5 * cadence + rng.normal(0, 8, 40)[rides] + rng.normal(0, 5, 400)
    return cadence, effort[:, None], watts[:, None], rides


def test_it_removes_the_confounding_and_its_limits_cover():
    found = [adjusted_differences(*confounded(seed), np.array([[85, 95]])) for seed in range(150)]
    assert np.mean([f.estimate for f in found]) == pytest.approx(5, abs=0.6)
    assert 0.91 <= np.mean([f.low <= 5 <= f.high for f in found]) <= 0.99


def test_with_two_levels_it_is_ordinary_least_squares():
    cadence, effort, watts, rides = confounded(0)
    high = (cadence > 90).astype(float)
    peer = sm.OLS(watts, sm.add_constant(np.column_stack([high, effort]))).fit()
    doubled = np.hstack([effort, effort, np.ones_like(effort)])
    found = adjusted_differences(high, doubled, watts, rides, np.array([[0, 1], [1, 1]]))
    assert found.estimate[:, 0] == pytest.approx([peer.params[1], 0])


def test_it_follows_a_bend():
    cadence, effort, _, rides = confounded(0)
    found = adjusted_differences(
        cadence, effort, np.hypot(cadence[:, None] - 90, 4), rides, np.array([[90, 84], [90, 96]])
    )
    assert found.estimate[:, 0] == pytest.approx([np.hypot(6, 4) - 4] * 2, rel=0.2)


def test_a_change_in_error_is_exact_and_a_gain_on_every_ride_is_clear():
    sizes, hard = np.full(30, 10), 15 + 14 * np.sin(np.arange(30) / 2.4)
    change, low, high = rmse_change(sizes, hard, hard / 4)
    assert change == pytest.approx(-np.sqrt(hard.sum() / 300) / 2)
    assert low <= change <= high < 0
    assert rmse_change(sizes, hard, 0 * hard)[2] < 0
    assert rmse_change(sizes, 0 * hard, 0 * hard) == pytest.approx([0, 0, 0], abs=1e-9)
