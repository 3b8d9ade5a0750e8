"""The choices behind a power-zone analysis."""

from dataclasses import dataclass
from typing import Literal

from data.errors import InputError
from data.sessions.channels import CHANNELS

METHODS = ("smooth", "paper", "best")
FOLDS = ("ride", "window")
USUAL_WINDOWS = (2, 10, 30)
PAPER_CHANNELS = ("speed", "slope", "altitude", "heart_rate", "cadence", "temperature")
PREDICTORS = tuple(name for name in CHANNELS if name != "power")

N_FOLDS = 10
N_BASIS = 20
BASIS_SIZES = (4, 6, 10, 14, 20, 30)

_LONGEST_WINDOW = 120
_MOST_BASIS = 50


@dataclass(frozen=True)
class PowerSettings:
    """The settings of a power analysis.

    With no ``channels``, the paper's six are used, less those that the athlete rarely has.

    With ``n_basis=None`` it is chosen from ``BASIS_SIZES`` in each training fold. That,
    ``covariates`` and ``squad`` belong to the ordinal methods, and not to ``best``.
    """

    window_minutes: int = 10
    method: str = "smooth"
    channels: tuple[str, ...] = ()
    folds: str = "ride"
    seed: int = 0
    n_basis: int | None = N_BASIS
    covariates: bool = False
    squad: bool = False

    def __post_init__(self) -> None:
        if not 1 <= self.window_minutes <= _LONGEST_WINDOW:
            raise InputError(f"The window must be from 1 to {_LONGEST_WINDOW} minutes.")
        if self.seed < 0:
            raise InputError("The seed cannot be negative.")
        if self.n_basis is not None and not 4 <= self.n_basis <= _MOST_BASIS:
            raise InputError(f"The number of basis functions must be from 4 to {_MOST_BASIS}.")
        if self.method == "best" and (self.n_basis != N_BASIS or self.covariates or self.squad):
            raise InputError("The best method takes no basis, covariates or squad.")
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

    @property
    def prediction(self) -> Literal["mode", "mean"]:
        """The rule that turns probabilities into a zone.

        The paper names the likeliest zone. The nearest to the expected one errs less.
        """
        return "mode" if self.method == "paper" else "mean"

    def plain(self, method: str | None = None) -> "PowerSettings":
        """Make settings with the same windows and folds, an ordinal method and no extras."""
        method = method or ("paper" if self.method == "paper" else "smooth")
        return PowerSettings(self.window_minutes, method, self.channels, self.folds, self.seed)
