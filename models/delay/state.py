"""The current state of the sampler's chains, and a proposed change to it."""

from dataclasses import dataclass

import numpy as np

from models.common.sparse_curves import SparseCurves
from models.delay.forms import CurveShape, DelaySpread

History = dict[str, np.ndarray]
"""Recent draws of each field of ``State``, as (sweeps, chains, ...)."""


@dataclass(frozen=True)
class Proposal:
    """Proposed values of the delays and the parameters that govern them.

    ``log_factor`` holds all of the acceptance ratio but the likelihood.
    """

    c: np.ndarray
    d: np.ndarray
    nu: np.ndarray
    delays: np.ndarray
    log_factor: np.ndarray


class State:
    """The current draw of every chain. Each array has a row for each chain.

    The chains start far apart, so that R-hat can tell whether they have met. Forms without ``d``
    or ``nu`` leave them unused. A subject's level is their athlete's, in ``levels``, plus a part of
    their own. ``shared_sd`` is 0 if no subjects share a level.
    """

    def __init__(
        self, form: CurveShape, curves: SparseCurves, chains: int, rng: np.random.Generator
    ) -> None:
        def around(typical: float) -> np.ndarray:
            return typical * np.exp(rng.uniform(-0.7, 0.7, chains))

        (low, high), spread = curves.limits, max(curves.y.std(), 0.01)
        c, nu = low + (high - low) * rng.uniform(0.05, 0.6, chains), around((high - low) / 10)
        if form.prior.delay_scale:  # the ratings may also be explained with next to no nu
            nu[::2] /= 20
        self.c, self.nu, self.delays = c, nu, c[:, None]  # one column if all share the delay
        if form.varying:
            shares = rng.random((chains, len(curves)))
            self.delays = DelaySpread(c[:, None], nu[:, None], (low, high)).quantile(shares)
        self.coefficients = np.zeros((chains, len(form.coefficients)))
        self.d, self.sigma, self.own_sd = around(1.3), around(spread / 3), around(spread / 4)
        self.shared_sd = around(spread / 4) if form.athletes else np.zeros(chains)
        self.levels = np.zeros((chains, len(curves)))

    @property
    def tau(self) -> np.ndarray:
        return np.hypot(self.own_sd, self.shared_sd)

    @property
    def omega(self) -> np.ndarray:
        return self.own_sd

    def adopt(self, proposal: Proposal, chains: np.ndarray) -> None:
        self.c = np.where(chains, proposal.c, self.c)
        self.d = np.where(chains, proposal.d, self.d)
        self.nu = np.where(chains, proposal.nu, self.nu)
        self.delays = np.where(chains[:, None], proposal.delays, self.delays)

    def parameters(self, form: CurveShape) -> np.ndarray:
        """Return the draws as (chains, parameters), in the order of ``form.parameters``."""
        others = form.parameters[len(form.coefficients) :]
        return np.column_stack([self.coefficients, *(getattr(self, name) for name in others)])
