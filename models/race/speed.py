"""The model of running speed, reduced to a few sums for each runner.

A runner's speeds are y = Xβ + Zb + e with covariance σ²(R + ZDZᵀ). Z is the constant and linear
terms of X, so b is the runner's own level and fade. R = (1 − ν)φ^distance + νI is slowly changing
form plus noise from lap to lap. The paper's model is ν = 1 and D = 0.
"""

from dataclasses import dataclass

import numpy as np

from models.race.laps import Laps

OWN_TERMS = 2


@dataclass(frozen=True)
class Sums:
    """Each runner's sufficient statistics for the model of speed.

    ``squares`` is WᵀV⁻¹W for W = [X, y], as (terms + 1, terms + 1, runners); V omits σ².
    """

    squares: np.ndarray
    log_determinant: np.ndarray
    counts: np.ndarray

    def residual_squares(self, beta: np.ndarray) -> np.ndarray:
        """Return the (runners, clusters) residual sums of squares, for a (clusters, terms) β."""
        contrasts = with_response(beta)
        products = (contrasts[:, :, None] * contrasts[:, None, :]).reshape(len(beta), -1)
        return np.asarray((products @ self.squares.reshape(products.shape[1], -1)).T)

    def weighted(self, membership: np.ndarray) -> np.ndarray:
        """Sum the squares over each cluster's members, as (clusters, terms + 1, terms + 1)."""
        return np.asarray((self.squares @ membership).transpose(2, 0, 1))

    def fit(self, membership: np.ndarray) -> tuple[np.ndarray, float]:
        """Estimate β and σ² by generalised least squares."""
        totals = self.weighted(membership)
        gram, moment = totals[:, :-1, :-1], totals[:, :-1, -1:]
        beta = np.linalg.solve(gram + 1e-9 * np.eye(gram.shape[1]), moment)
        residual = totals[:, -1, -1].sum() - (beta * moment).sum()
        return beta[:, :, 0], max(float(residual / self.counts.sum()), 1e-8)


def with_response(beta: np.ndarray) -> np.ndarray:
    """Return the rows (−β, 1), which turn W into residuals."""
    return np.column_stack([-beta, np.ones(len(beta))])


class Speeds:
    """A field's running speeds, ready to be whitened under any serial correlation."""

    def __init__(self, laps: Laps, basis: np.ndarray) -> None:
        speed = laps.running_speed.T
        self._seen = np.isfinite(speed)
        terms = np.broadcast_to(basis[:, :, None], (*basis.shape, len(laps)))
        self._columns = np.concatenate([terms, np.nan_to_num(speed)[:, None]], axis=1)
        middles = laps.course.middles
        self._gaps = np.diff(middles, prepend=middles[0]) / laps.course.lengths.mean()

    def whitened(self, persistence: float, noise: float) -> tuple[np.ndarray, np.ndarray]:
        """Whiten W under R by a Kalman filter, and return it with each runner's log |R|."""
        if noise >= 1:
            return self._columns * self._seen[:, None], np.zeros(self._seen.shape[1])
        innovations = np.empty_like(self._columns)
        variances = np.empty(self._seen.shape)
        form = np.zeros(self._columns.shape[1:])
        uncertainty = np.full(self._seen.shape[1], 1 - noise)
        for step, kept in enumerate(persistence**self._gaps):
            form *= kept
            uncertainty = kept**2 * uncertainty + (1 - kept**2) * (1 - noise)
            variances[step] = uncertainty + noise
            gain = self._seen[step] * uncertainty / variances[step]
            form += gain * np.subtract(self._columns[step], form, out=innovations[step])
            uncertainty *= 1 - gain
        innovations *= (self._seen / np.sqrt(variances))[:, None]
        return innovations, (self._seen * np.log(variances)).sum(axis=0)

    def sums(self, persistence: float, noise: float) -> Sums:
        """Return the sufficient statistics under R alone, without the runners' own effects."""
        innovations, log_determinant = self.whitened(persistence, noise)
        squares = np.einsum("sar,sbr->abr", innovations, innovations)
        return Sums(squares, log_determinant, self._seen.sum(axis=0))

    def one_step_residuals(
        self, beta: np.ndarray, persistence: float, noise: float, spread: np.ndarray
    ) -> np.ndarray:
        """Return each speed less its prediction from the runner's earlier ones: (runners, steps).

        ``beta`` has a row for each runner. The residuals are scaled to a variance of σ².
        """
        innovations = self.whitened(persistence, noise)[0]
        residuals = np.einsum("sar,ra->sr", innovations, with_response(beta))
        own = np.zeros((len(spread), len(beta)))
        uncertainty = np.repeat(spread[:, :, None], len(beta), axis=2)
        for step, terms in enumerate(innovations[:, : len(spread)]):
            leverage = (uncertainty * terms).sum(axis=1)
            variance = 1 + (leverage * terms).sum(axis=0)
            surprise = residuals[step] - (own * terms).sum(axis=0)
            own += leverage * surprise / variance
            uncertainty -= leverage[:, None] * leverage / variance
            residuals[step] = surprise / np.sqrt(variance)
        return np.where(self._seen, residuals, np.nan).T


def with_own_effects(sums: Sums, spread: np.ndarray) -> tuple[Sums, np.ndarray]:
    """Add the runners' own effects to the covariance, by Woodbury's identity.

    It returns the sums under R + ZDZᵀ, and each runner's (D⁻¹ + ZᵀR⁻¹Z)⁻¹.
    """
    own = sums.squares[:OWN_TERMS]
    inner = np.einsum("abr,bc->acr", own[:, :OWN_TERMS], spread) + np.eye(OWN_TERMS)[:, :, None]
    determinant = inner[0, 0] * inner[1, 1] - inner[0, 1] * inner[1, 0]
    inverse = np.array([[inner[1, 1], -inner[0, 1]], [-inner[1, 0], inner[0, 0]]]) / determinant
    uncertainty = np.tensordot(spread, inverse, 1)
    explained = np.einsum("air,ajr->ijr", own, np.einsum("abr,bjr->ajr", uncertainty, own))
    total = Sums(sums.squares - explained, sums.log_determinant + np.log(determinant), sums.counts)
    return total, uncertainty


def own_effects(sums: Sums, uncertainty: np.ndarray, beta: np.ndarray) -> np.ndarray:
    """Estimate each runner's own level and fade, as (2, clusters, runners).

    ``sums`` are those under R alone.
    """
    return with_response(beta) @ np.einsum("abr,bjr->ajr", uncertainty, sums.squares[:OWN_TERMS])


def updated_covariance(
    sums: Sums, uncertainty: np.ndarray, beta: np.ndarray, variance: float, membership: np.ndarray
) -> np.ndarray:
    """Return the EM update of D, from the sums under R alone."""
    effects = own_effects(sums, uncertainty, beta)
    squares = np.tensordot(effects * membership.T, effects, ((1, 2), (1, 2)))
    return np.asarray((squares / variance + uncertainty.sum(axis=2)) / len(membership))
