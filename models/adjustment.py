"""How an outcome differs with one variable when others are held equal."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import stdtrit

from models.design import Standardiser, whitening

_KNOT_QUANTILES = (0.05, 0.35, 0.65, 0.95)


@dataclass(frozen=True)
class Differences:
    """Estimates and 95 % limits, each of shape (contrasts, outcomes)."""

    estimate: np.ndarray
    low: np.ndarray
    high: np.ndarray


def adjusted_differences(
    exposure: np.ndarray,
    controls: np.ndarray,
    outcomes: np.ndarray,
    groups: np.ndarray,
    contrasts: np.ndarray,
) -> Differences:
    """For each (from, to) row of ``contrasts``, the outcomes at ``to`` less those at ``from``.

    The model is ``outcome = f(exposure) + controls · b``, by least squares, with ``f`` a natural
    cubic spline on four knots. Limits come from a leave-one-group-out jackknife.
    """
    knots = np.unique(np.quantile(exposure, _KNOT_QUANTILES))
    if len(knots) < 2:
        raise ValueError("the exposure hardly varies")
    spline = CubicSpline(knots, np.eye(len(knots))[:, 1:], bc_type="natural")

    def basis(values: np.ndarray) -> np.ndarray:
        inside = values.clip(knots[0], knots[-1])
        return spline(inside) + spline(inside, 1) * (values - inside)[:, None]

    weights = basis(contrasts[:, 1]) - basis(contrasts[:, 0])
    return _contrasts(basis(exposure), weights, controls, outcomes, groups)


def adjusted_step(
    after: np.ndarray, controls: np.ndarray, outcome: np.ndarray, groups: np.ndarray
) -> tuple[float, float, float]:
    """The same for an exposure that is true or false: the difference and its limits."""
    found = _contrasts(after[:, None], np.ones((1, 1)), controls, outcome[:, None], groups)
    return found.estimate.item(), found.low.item(), found.high.item()


def _contrasts(
    terms: np.ndarray,
    weights: np.ndarray,
    controls: np.ndarray,
    outcomes: np.ndarray,
    groups: np.ndarray,
) -> Differences:
    standard = Standardiser.of(controls).apply(controls)
    white = standard @ whitening(standard.T @ standard / len(standard))
    design = np.column_stack([terms, np.ones(len(terms)), white])
    gram, moments = design.T @ design, design.T @ outcomes

    def differences(gram: np.ndarray, moments: np.ndarray) -> np.ndarray:
        return weights @ np.linalg.lstsq(gram, moments, rcond=1e-12)[0][: weights.shape[1]]

    refits = np.array(
        [
            differences(gram - design[own].T @ design[own], moments - design[own].T @ outcomes[own])
            for own in (groups == group for group in np.unique(groups))
        ]
    )
    estimate = differences(gram, moments)
    margin = stdtrit(len(refits) - 1, 0.975) * np.sqrt((len(refits) - 1) * refits.var(axis=0))
    return Differences(estimate, estimate - margin, estimate + margin)
