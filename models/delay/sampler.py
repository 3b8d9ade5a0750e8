"""A partially collapsed Gibbs sampler, which advances all of its chains in each array operation."""

import numpy as np

from models.common.mcmc.griddy import accepted
from models.common.sparse_curves import SparseCurves
from models.delay.forms import CurveShape
from models.delay.joint_step import JointStep
from models.delay.likelihood import Regression, columns
from models.delay.moves import AffineMove, ExponentMove, Move, QuantileMove
from models.delay.state import Proposal, State
from models.delay.steps import CommonDelay, DelayPopulation, OwnDelays
from models.delay.variances import Variances


class Sampler:
    """The Gibbs sampler of a delay model. One sweep draws, in turn:

    1. the delay and exponent, with β and u integrated out: by Metropolis moves, and from a grid if
       the delay is common;
    2. β, with u integrated out;
    3. the spreads of the levels, the levels u, and σ;
    4. if the delays vary, each subject's from its grid, and then c and nu;
    5. under the weak prior, all that the delays depend on, with the delays summed out.
    """

    def __init__(
        self, form: CurveShape, curves: SparseCurves, chains: int, rng: np.random.Generator
    ) -> None:
        self._form, self._curves, self._rng = form, curves, rng
        self._sweeps = 0
        self._state = State(form, curves, chains, rng)
        self._variances = Variances(form, curves)
        self._common = None if form.varying else CommonDelay(form, curves)
        self._own = OwnDelays(form, curves, chains) if form.varying else None
        self._population = DelayPopulation(form, curves) if form.varying else None
        weak = form.varying and form.prior.level_scale
        self._joint = JointStep(form, curves) if weak else None
        kinds: list[type[Move]] = [QuantileMove]
        if form.varying:
            kinds += [AffineMove, ExponentMove] if form.power else [AffineMove]
        self._moves = [kind(form, curves.limits, self._state) for kind in kinds]

    def adapt(self, sweeps: int) -> None:
        """Warm up for some sweeps, and adapt the grids and proposals to the chains' draws."""
        states = []
        for _ in range(sweeps):
            self._sweep(tuning=True)
            states.append(dict(vars(self._state)))  # steps replace arrays, and never write to them
        recent = states[sweeps // 4 :]
        history = {name: np.array([state[name] for state in recent]) for name in states[0]}
        steps = self._variances, self._common, self._own, self._population, self._joint
        for step in (*steps, *self._moves):
            if step:
                step.adapt(history)

    def run(self, sweeps: int) -> tuple[np.ndarray, np.ndarray]:
        """Draw from the posterior, and return the parameters and the delays.

        They are (chains, sweeps, parameters) and (chains, sweeps, subjects).
        """
        chains, subjects = self._state.delays.shape
        parameters = np.empty((chains, sweeps, len(self._form.parameters)))
        delays = np.empty((chains, sweeps, subjects), np.float32)
        for sweep in range(sweeps):
            self._sweep()
            parameters[:, sweep] = self._state.parameters(self._form)
            delays[:, sweep] = self._state.delays
        return parameters, delays

    def _sweep(self, tuning: bool = False) -> None:
        state, rng = self._state, self._rng
        regression = self._regression(state)
        if self._common:
            self._accept_or_reject(self._common.propose(state, rng), regression)
        self._sweeps += 1
        # The joint step does most of the moves' work, so beside it they take turns.
        turn = [self._moves[self._sweeps % len(self._moves)]]
        for move in turn if self._joint else self._moves:
            moved = self._accept_or_reject(move.propose(state, rng), regression)
            if tuning:
                move.kernel.tune(moved.mean())
        state.coefficients, residuals = regression.draw(rng)
        self._variances.update(state, residuals, rng)
        if self._own and self._population:
            self._own.update(state, residuals, rng)
            self._population.update(state, rng)
        if self._joint:
            self._joint.update(state, rng)

    def _accept_or_reject(self, proposal: Proposal, regression: Regression) -> np.ndarray:
        """Move the chains that accept, and their ``regression`` with them."""
        proposed = self._regression(proposal)
        gain = proposed.log_evidence - regression.log_evidence
        moved = accepted(gain + proposal.log_factor, self._rng)
        regression.adopt(proposed, moved)
        self._state.adopt(proposal, moved)
        return moved

    def _regression(self, at: State | Proposal) -> Regression:
        delays = at.delays[:, self._curves.owners] if self._form.varying else at.delays
        stacked = columns(self._form, self._curves, delays, at.d)
        return Regression(self._form, self._curves, stacked, self._state)
