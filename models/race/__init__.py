"""The latent trajectory mixture of Bartolucci and Murphy (2015), and forecasts for a race."""

from models.race.estimator import PacingMixture
from models.race.laps import Course, Laps

__all__ = ["Course", "Laps", "PacingMixture"]
