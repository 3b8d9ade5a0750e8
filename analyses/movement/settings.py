"""What can be chosen about a movement analysis."""

from dataclasses import dataclass

from data.errors import InputError

METHODS = {
    "best": "Best: also chooses the representation",
    "penalised": "Penalised functional PLS",
    "functional": "Functional PLS",
    "multivariate": "Multivariate PLS",
}
SMOOTHINGS = {"regression": "Regression splines", "pspline": "P-splines"}
ROUGHNESSES = {"difference": "Second differences", "derivative": "Second derivative"}
N_FOLDS = 10

_MOST_BASIS = 100


@dataclass(frozen=True)
class MovementSettings:
    """The choices behind a movement analysis.

    ``single`` judges each curve alone, without its subject's other curves.
    """

    method: str = "best"
    single: bool = False
    seed: int = 0
    n_basis: int = 27  # the paper's 25 knots
    smoothing: str = "regression"
    roughness: str = "difference"

    def __post_init__(self) -> None:
        if self.seed < 0:
            raise InputError("The seed cannot be negative.")
        if not 4 <= self.n_basis <= _MOST_BASIS:
            raise InputError(f"The number of basis functions must be from 4 to {_MOST_BASIS}.")
        for what, value, allowed in (
            ("method", self.method, METHODS),
            ("kind of smoothing", self.smoothing, SMOOTHINGS),
            ("kind of penalty", self.roughness, ROUGHNESSES),
        ):
            if value not in allowed:
                raise InputError(f"“{value}” is not a {what}. Choose from {', '.join(allowed)}.")

    @property
    def penalised(self) -> bool:
        return self.method in ("best", "penalised")
