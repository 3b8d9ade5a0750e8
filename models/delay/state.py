"""Where the chains are."""

from dataclasses import dataclass

import numpy as np

from models.delay.forms import DelaySpread, Form
from models.sparse_curves import SparseCurves

History = dict[str, np.ndarray]
"""Recent draws of each field of ``State``, as (sweeps, chains, ...)."""


@dataclass(frozen=True)
class Proposal:
    """``log_factor`` holds all of the acceptance ratio but the likelihood."""

    c: np.ndarray
    d: np.ndarray
    nu: np.ndarray
    delays: np.ndarray
    log_factor: np.ndarray


@dataclass
class State:
    """Every array has a row for each chain. Forms without ``d`` or ``nu`` leave them unused."""

    coefficients: np.ndarray  # (chains, coefficients)
    c: np.ndarray
    d: np.ndarray
    sigma: np.ndarray
    tau: np.ndarray
    nu: np.ndarray
    delays: np.ndarray  # (chains, subjects), or (chains, 1) if they share one

    @classmethod
    def scattered(
        cls, form: Form, curves: SparseCurves, chains: int, rng: np.random.Generator
    ) -> "State":
        """Starting points far apart, so that R-hat can tell whether the chains have met."""

        def around(typical: float) -> np.ndarray:
            return typical * np.exp(rng.uniform(-0.7, 0.7, chains))

        low, high, spread = curves.x.min(), curves.x.max(), max(curves.y.std(), 0.01)
        c, nu = low + (high - low) * rng.uniform(0.05, 0.6, chains), around((high - low) / 10)
        delays = c[:, None]
        if form.varying:
            shares = rng.random((chains, len(curves)))
            delays = DelaySpread(delays, nu[:, None], (low, high)).quantile(shares)
        coefficients = np.zeros((chains, len(form.coefficients)))
        return cls(coefficients, c, around(1.3), around(spread / 3), around(spread / 4), nu, delays)

    def adopt(self, proposal: Proposal, chains: np.ndarray) -> None:
        self.c = np.where(chains, proposal.c, self.c)
        self.d = np.where(chains, proposal.d, self.d)
        self.nu = np.where(chains, proposal.nu, self.nu)
        self.delays = np.where(chains[:, None], proposal.delays, self.delays)

    def parameters(self, form: Form) -> np.ndarray:
        """Shape (chains, parameters), in the order of ``form.parameters``."""
        others = form.parameters[len(form.coefficients) :]
        return np.column_stack([self.coefficients, *(getattr(self, name) for name in others)])
