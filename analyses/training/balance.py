"""How much of the reserve above critical power one ride used."""

from dataclasses import dataclass

import numpy as np

from models.training.critical_power import CriticalPower, enough_for, w_prime_balance


@dataclass(frozen=True)
class Balance:
    """The joules ``left`` after each second. ``model`` has a larger W′ if the ride proved one."""

    fitted: CriticalPower
    model: CriticalPower
    left: np.ndarray


def ride_balance(seconds: np.ndarray, watts: np.ndarray, fitted: CriticalPower) -> Balance | None:
    """None if the ride did far more than the model allows."""
    model = enough_for(seconds, watts, fitted)
    return Balance(fitted, model, w_prime_balance(seconds, watts, model)) if model else None
