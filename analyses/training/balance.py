"""Follow how much of the reserve above critical power (W′) one ride used."""

from dataclasses import dataclass

import numpy as np

from models.training.critical_power import CriticalPower, enough_for, w_prime_balance


@dataclass(frozen=True)
class Balance:
    """A ride's W′ balance: the joules ``left`` after each second.

    ``model`` has a larger W′ than ``fitted`` if the ride proved one.
    """

    fitted: CriticalPower
    model: CriticalPower
    left: np.ndarray


def ride_balance(seconds: np.ndarray, watts: np.ndarray, fitted: CriticalPower) -> Balance | None:
    """Work out a ride's W′ balance, or give None if it did far more than the model allows."""
    model = enough_for(seconds, watts, fitted)
    return Balance(fitted, model, w_prime_balance(seconds, watts, model)) if model else None
