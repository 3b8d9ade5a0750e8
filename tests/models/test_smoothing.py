import numpy as np
import pytest
from scipy.interpolate import make_smoothing_spline

from models.common.smoothing import smooth_curve

T = np.arange(1500)
TRUTH = 200 + 50 * np.sin(2 * np.pi * T / 400)
both_bases = pytest.mark.parametrize("basis", ["bspline", "fourier"])


def noisy(seed=0):
    return TRUTH + np.random.default_rng(seed).normal(0, 20, len(T))


@both_bases
def test_it_matches_scipys_smoothing_spline(basis):
    peer = make_smoothing_spline(T, noisy(), lam=(100 / (2 * np.pi)) ** 4)(T)
    np.testing.assert_allclose(
        smooth_curve(noisy(), basis, 100).values[150:-150], peer[150:-150], atol=0.1
    )


@both_bases
def test_a_wave_of_the_period_is_halved(basis):
    smoothed = smooth_curve(np.sin(2 * np.pi * T / 60), basis, 60).values
    assert np.abs(smoothed[300:-300]).max() == pytest.approx(0.5, abs=0.01)


@both_bases
def test_degrees_of_freedom_are_the_trace_of_the_hat_matrix(basis):
    trace = sum(smooth_curve(unit, basis, 30).values[i] for i, unit in enumerate(np.eye(90)))
    assert smooth_curve(noisy()[:90], basis, 30).degrees_of_freedom == pytest.approx(
        trace, rel=1e-3
    )


@both_bases
def test_gcv_is_nearly_as_good_as_the_best_period(basis):
    def error(period):
        return np.sqrt(np.mean((smooth_curve(noisy(), basis, period).values - TRUTH) ** 2))

    assert error(None) < 1.25 * min(map(error, np.geomspace(10, 1000, 30)))


@both_bases
def test_gamma_keeps_gcv_from_following_correlated_noise(basis):
    values = TRUTH + 3 * np.convolve(noisy() - TRUTH, np.ones(8) / 8, "same")
    plain, allowed = (np.std(smooth_curve(values, basis, gamma=g).values - TRUTH) for g in (1, 10))
    assert allowed < plain / 2


@both_bases
def test_gaps_stay_gaps_even_when_hours_long(basis):
    values = np.concatenate([[np.nan] * 50, noisy(), [np.nan] * 40_000, noisy(1), [np.nan] * 50])
    smoothed = smooth_curve(values, basis).values
    np.testing.assert_array_equal(np.isnan(smoothed), np.isnan(values))
    assert np.std(smoothed[50:1550] - TRUTH) < 5


@both_bases
def test_a_short_constant_curve_stays_constant(basis):
    np.testing.assert_allclose(smooth_curve(np.full(10, 7.0), basis, gamma=10).values, 7)
    with pytest.raises(ValueError, match="at least 10"):
        smooth_curve(np.ones(9), basis)
