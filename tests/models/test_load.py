import numpy as np
import pytest

from models.common.adjustment import adjusted_step
from models.training import load

HOUR = np.arange(3600)


def test_an_hour_at_ftp_scores_100():
    normalised = load.normalised_power(np.full(3600, 250.0))
    assert load.training_stress(normalised, 250, 3600) == pytest.approx(100)


def test_normalised_power_of_a_sine_wave_has_a_closed_form():
    period = 600
    watts = 200 + 100 * np.sin(2 * np.pi * np.arange(10 * period + 29) / period)
    swing = 100 * np.sin(30 * np.pi / period) / (30 * np.sin(np.pi / period))
    expected = (200**4 + 3 * 200**2 * swing**2 + 3 / 8 * swing**4) ** 0.25
    assert load.normalised_power(watts) == pytest.approx(expected)


def test_normalised_power_skips_dropouts_and_needs_30_seconds():
    assert load.normalised_power(np.r_[[200] * 20, [np.nan] * 50, [200] * 20]) == pytest.approx(200)
    assert np.isnan(load.normalised_power(np.full(29, 200.0)))


def test_best_powers_count_a_stop_as_no_power():
    seconds, watts = np.r_[0:60, 120:180], np.r_[[300.0] * 60, [400.0] * 60]
    best = load.mean_maximal(seconds, watts, np.array([1, 60, 120, 121]))
    assert best == pytest.approx([400, 400, 200, np.nan], nan_ok=True)


def test_decoupling_is_the_fall_in_power_per_beat():
    beats = np.where(HOUR < 1800, 140.0, 147.0)
    assert load.decoupling(np.full(3600, 200.0), beats) == pytest.approx(1 - 140 / 147)
    assert np.isnan(load.decoupling(np.full(3600, 200.0), beats * np.nan))


def test_fitness_and_fatigue_approach_a_steady_load():
    fitness, fatigue = load.fitness_and_fatigue(np.full(42, 100.0))
    assert fitness[-1] == pytest.approx(100 * (1 - (41 / 42) ** 42))
    assert fatigue[6] == pytest.approx(100 * (1 - (6 / 7) ** 7))


def test_a_step_between_periods_has_honest_limits_though_rides_differ():
    random, inside = np.random.default_rng(0), []
    ride = np.repeat(np.arange(20), 12)
    for _ in range(200):
        beats = random.normal(140, 10, 240) + 8 * (ride >= 10)
        watts = (
            2 * beats + 6 * (ride >= 10) + random.normal(0, 8, 20)[ride] + random.normal(0, 5, 240)
        )
        _, low, high = adjusted_step(ride >= 10, beats[:, None], watts, ride)
        inside.append(low < 6 < high)
    assert 0.92 < np.mean(inside) < 1  # the allowance for drift makes it cautious here
