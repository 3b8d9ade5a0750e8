"""Posterior curves for a squad, for one of its subjects, or for a new subject."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from models.common.mcmc.griddy import draw_cells
from models.common.mcmc.loo import leave_one_out
from models.common.sparse_curves import SparseCurves, as_positions
from models.delay.forms import CurveShape, DelaySpread
from models.delay.levels import athlete_weights, draw_levels, pooling_weights

_CELLS = 400


@dataclass(frozen=True)
class Trajectories:
    """Posterior draws of one curve of rating by workload.

    The draws of two curves from one fit are paired, in order.
    """

    delays: np.ndarray
    _form: CurveShape
    _coefficients: np.ndarray  # (coefficients, draws), with the subject's u added to a
    _exponents: np.ndarray

    def ratings(self, workloads: ArrayLike) -> np.ndarray:
        """Return the expected rating at each workload, as (draws, workloads)."""
        excess = as_positions(workloads) - self.delays[:, None]
        return self._form.curve(excess, self._coefficients[:, :, None], self._exponents[:, None])

    def workloads(self, rating: float) -> np.ndarray:
        """Find the workload at which each draw first reaches a rating.

        It is −inf if the curve starts above the rating, and inf if it never gets there.
        """
        level, *slopes = self._coefficients
        rise = np.maximum(rating - level, 0)
        with np.errstate(all="ignore"):
            if self._form.power:
                past = np.where(slopes[0] > 0, (rise / slopes[0]) ** (1 / self._exponents), np.inf)
            else:
                past = 2 * rise / (slopes[0] + np.sqrt(slopes[0] ** 2 + 4 * slopes[1] * rise))
        return np.where(rise > 0, np.where(past >= 0, self.delays + past, np.inf), -np.inf)


class Posterior:
    """A thinned sample of a delay model's posterior.

    ``delays`` and ``offsets`` (the u) are (draws, subjects). ``shared`` is (draws, athletes): the
    part of the offsets that an athlete's tests share.
    """

    def __init__(
        self,
        form: CurveShape,
        curves: SparseCurves,
        parameters: dict[str, np.ndarray],
        delays: np.ndarray,
        rng: np.random.Generator,
    ) -> None:
        """Draw the u, and find the fitted ratings' ``rmse`` and their leave-one-out, ``loo``.

        A rating is predicted from the subject's others with u integrated out, which steadies the
        importance weights.
        """
        self.form, self.limits, self.parameters = form, curves.limits, parameters
        self._coefficients = np.array([parameters[name] for name in form.coefficients])
        self._exponents = parameters.get("d", np.ones(1))
        self.delays = delays = np.broadcast_to(delays, (len(delays), len(curves)))
        athletes, sizes, owners = form.athletes, curves.sizes, curves.owners
        self.offsets = offsets = np.zeros(delays.shape, np.float32)
        self.shared = np.zeros((len(delays), len(athletes.labels) if athletes else 0), np.float32)
        sigma, own = parameters["sigma"], parameters.get("omega", parameters["tau"])
        residuals = curves.y - self._curve(curves.x - delays[:, owners])
        sums, pooled = curves.sums(residuals), pooling_weights(sizes, sigma, own)
        expected, leverages = pooled * sums, pooled
        if athletes:
            spread = np.sqrt(np.maximum(parameters["tau"] ** 2 - own**2, 1e-12))
            weights, together = athlete_weights(athletes, sizes, sigma, own, spread)
            totals = athletes.sums(weights * sums)
            self.shared[:] = draw_levels(together, totals, sigma, rng)
            offsets += self.shared[:, athletes.owners]
            expected = expected + weights * (together * totals)[:, athletes.owners]
            leverages = pooled + weights**2 * together[:, athletes.owners]
        offsets += draw_levels(pooled, sums - sizes * offsets, sigma, rng)
        residuals -= expected[:, owners]
        self.rmse = float(np.sqrt(np.mean(residuals.mean(axis=0) ** 2)))

        unexplained = (1 - leverages)[:, owners]
        errors, variances = residuals / unexplained, (sigma**2)[:, None] / unexplained
        log_likelihood = -0.5 * (np.log(2 * np.pi * variances) + errors**2 / variances)
        as_given = np.argsort(curves.order)
        self.loo = leave_one_out(log_likelihood[:, as_given], errors[:, as_given])

    def typical(self) -> Trajectories:
        """Return the curve of a subject with the median delay and no offset."""
        return self._trajectories(self._delays_at(np.array(0.5)), 0)

    def subject(self, place: int) -> Trajectories:
        return self._trajectories(self.delays[:, place].astype(float), self.offsets[:, place])

    def new_subject(
        self, x: np.ndarray, y: np.ndarray, athlete: object, rng: np.random.Generator
    ) -> Trajectories:
        """Return the curve of a new subject, given any ratings.

        These do not alter the squad's fit.
        """
        sigma, spread = self.parameters["sigma"], self.parameters["tau"]
        level: np.ndarray = np.zeros(len(sigma))
        if athlete in (known := self.form.athletes.labels.tolist() if self.form.athletes else []):
            level, spread = self.shared[:, known.index(athlete)], self.parameters["omega"]
        y, pooled = y - level[:, None], pooling_weights(np.array([len(x)]), sigma, spread)
        shares = rng.random(len(sigma))
        if self.form.varying and len(x):
            delays = self._delays_given(x, y, pooled, shares, rng)
        else:
            delays = self._delays_at(shares)
        sums = (y - self._curve(x - delays[:, None])).sum(axis=1, keepdims=True)
        return self._trajectories(delays, level + draw_levels(pooled, sums, sigma, rng)[:, 0])

    def _delays_given(
        self,
        x: np.ndarray,
        y: np.ndarray,
        pooled: np.ndarray,
        shares: np.ndarray,
        rng: np.random.Generator,
    ) -> np.ndarray:
        """Draw a new subject's delay once for each draw of the other parameters.

        It is a Griddy-Gibbs draw, on even cells across the limits.
        """
        c, nu, sigma = (self.parameters[name] for name in ("c", "nu", "sigma"))
        starts, width = np.linspace(*self.limits, _CELLS, endpoint=False, retstep=True)
        middles = starts + width / 2
        sums, squares = np.zeros((2, len(c), _CELLS))
        for workload, rating in zip(x, y.T, strict=True):
            residuals = rating[:, None] - self._curve(workload - middles)
            sums += residuals
            squares += residuals**2
        deviance = (squares - pooled * sums**2) / (sigma**2)[:, None]
        deviance += ((middles - c[:, None]) / nu[:, None]) ** 2
        masses = np.exp(-0.5 * (deviance - deviance.min(axis=1, keepdims=True)))
        return starts[draw_cells(masses, rng)] + width * shares

    def _delays_at(self, shares: np.ndarray) -> np.ndarray:
        if not self.form.varying:
            return self.parameters["c"]
        spread = DelaySpread(self.parameters["c"], self.parameters["nu"], self.limits)
        return spread.quantile(shares)

    def _curve(self, excess: np.ndarray) -> np.ndarray:
        return self.form.curve(excess, self._coefficients[:, :, None], self._exponents[:, None])

    def _trajectories(self, delays: np.ndarray, offsets: np.ndarray | float) -> Trajectories:
        coefficients = self._coefficients.copy()
        coefficients[0] += offsets
        return Trajectories(delays, self.form, coefficients, self._exponents)
