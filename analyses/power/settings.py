"""The choices behind a power-zone analysis."""

from dataclasses import dataclass

from data.channels import CHANNELS
from data.errors import InputError

METHODS = ("smooth", "paper")
FOLDS = ("ride", "window")
USUAL_WINDOWS = (2, 10, 30)
PAPER_CHANNELS = ("speed", "slope", "altitude", "heart_rate", "cadence", "temperature")
PREDICTORS = tuple(name for name in CHANNELS if name != "power")

N_FOLDS = 10
N_BASIS = 20

_LONGEST_WINDOW = 120


@dataclass(frozen=True)
class PowerSettings:
    """With no ``channels``, the paper's six are used, less those that the athlete rarely has."""

    window_minutes: int = 10
    method: str = "smooth"
    channels: tuple[str, ...] = ()
    folds: str = "ride"
    seed: int = 0

    def __post_init__(self) -> None:
        if not 1 <= self.window_minutes <= _LONGEST_WINDOW:
            raise InputError(f"The window must be from 1 to {_LONGEST_WINDOW} minutes.")
        if self.seed < 0:
            raise InputError("The seed cannot be negative.")
        for what, given, allowed in (
            ("method", [self.method], METHODS),
            ("kind of fold", [self.folds], FOLDS),
            ("channel that can explain power", self.channels, PREDICTORS),
        ):
            for value in given:
                if value not in allowed:
                    raise InputError(
                        f"“{value}” is not a {what}. Choose from {', '.join(allowed)}."
                    )
        in_order = tuple(name for name in PREDICTORS if name in self.channels)
        object.__setattr__(self, "channels", in_order)  # one spelling, so one cache entry
