import numpy as np
import pytest

from analyses.training.metrics import DURATIONS
from models.training.critical_power import (
    CriticalPower,
    NoCriticalPower,
    critical_power,
    enough_for,
    w_prime_balance,
)

TRUE = np.where(DURATIONS > 1200, 240, 260 + 18_000 / np.maximum(DURATIONS, 60))


def test_it_is_recovered_from_its_own_curve_and_from_two_all_out_efforts():
    two = np.where(DURATIONS <= 180, 360, np.where(DURATIONS <= 1200, 275, 200))
    for best in (TRUE, two):
        model = critical_power(DURATIONS, best, ftp=260)
        assert (model.watts, model.w_prime) == pytest.approx((260, 18_000))


def test_a_power_law_is_an_all_out_curve_too():
    model = critical_power(DURATIONS, 280 * (DURATIONS / 1200) ** -0.1)
    assert 255 < model.watts < 280


def test_no_effort_contradicts_a_fit():
    random, fitted = np.random.default_rng(0), 0
    for _ in range(300):
        best = np.maximum.accumulate((TRUE * random.uniform(0.7, 1.1, len(TRUE)))[::-1])[::-1]
        if isinstance(model := critical_power(DURATIONS, best), CriticalPower):
            fitted += 1
            assert model.watts < best[DURATIONS <= 1200].min()
            assert (best <= model.watts + model.w_prime / DURATIONS + 1e-6)[DURATIONS >= 120].all()
    assert fitted > 100


@pytest.mark.parametrize(
    ("best", "ftp", "doubt"),
    [
        (np.where(DURATIONS < 720, TRUE, np.nan), None, NoCriticalPower.TOO_BRIEF),
        (0 * TRUE, None, NoCriticalPower.TOO_BRIEF),
        (np.minimum(TRUE, 280), None, NoCriticalPower.SHORT_EFFORTS),
        (np.full(len(TRUE), 200.0), None, NoCriticalPower.SHORT_EFFORTS),
        (np.where(DURATIONS > 480, 190, TRUE), None, NoCriticalPower.LONG_EFFORTS),
        (0.7 * TRUE, 260, NoCriticalPower.BELOW_FTP),
    ],
)
def test_efforts_that_were_not_all_out_give_the_reason(best, ftp, doubt):
    assert critical_power(DURATIONS, best, ftp) is doubt


def test_w_prime_is_spent_linearly_and_recovers_exponentially_even_in_a_stop():
    model = CriticalPower(250, 20_000)
    seconds, watts = np.r_[0:300, 400:401], np.r_[[350.0] * 100, [150.0] * 200, 250]
    left = w_prime_balance(seconds, watts, model)
    assert left[[99, 299, 300]] == pytest.approx(20_000 - 10_000 * np.exp([0, -1, -2.25]))


def test_a_ride_that_overdraws_w_prime_enlarges_it_or_refutes_the_model():
    def needed(seconds):
        return enough_for(np.arange(seconds), np.full(seconds, 350.0), CriticalPower(250, 20_000))

    assert needed(150).w_prime == 20_000
    assert 25_000 <= needed(250).w_prime < 25_100
    assert needed(450) is None
