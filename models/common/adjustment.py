"""Estimate how an outcome differs with one variable when others are held equal."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import stdtrit

from models.common.design import Standardiser, extended_linearly, whitening
from models.common.drift import Drift, groups_in_order

_KNOT_QUANTILES = (0.05, 0.35, 0.65, 0.95)
_LEVEL = 0.95
_FLOOR = 0.005  # of both models' errors, added to each, so that a flawless one has a logarithm
_WIDEST = 20


@dataclass(frozen=True)
class Differences:
    """Estimated differences in outcomes, with 95 % limits. Each array is (contrasts, outcomes)."""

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
    """Estimate how outcomes differ between two values of an exposure, with controls held equal.

    For each (from, to) row of ``contrasts``, it is the outcomes at ``to`` less those at ``from``.
    The model is ``outcome = f(exposure) + controls · b``, by least squares, with ``f`` a natural
    cubic spline on four knots. ``groups`` has each row's ride as its place in time. Limits come
    from a leave-one-group-out jackknife, and are widened for drift between the groups.
    """
    knots = np.unique(np.quantile(exposure, _KNOT_QUANTILES))
    if len(knots) < 2:
        raise ValueError("the exposure hardly varies")
    spline = CubicSpline(knots, np.eye(len(knots))[:, 1:], bc_type="natural")
    terms, start, end = (extended_linearly(spline, at) for at in (exposure, *contrasts.T))
    return _contrasts(terms, end - start, controls, outcomes, groups)


def adjusted_step(
    after: np.ndarray, controls: np.ndarray, outcome: np.ndarray, groups: np.ndarray
) -> tuple[float, float, float]:
    """Estimate the adjusted difference, and its limits, for an exposure that is true or false."""
    found = _contrasts(after[:, None], np.ones((1, 1)), controls, outcome[:, None], groups)
    return found.estimate.item(), found.low.item(), found.high.item()


def rmse_change(
    sizes: np.ndarray, before: np.ndarray, after: np.ndarray, level: float = _LEVEL
) -> np.ndarray:
    """Estimate the change in RMSE between two models, with its limits.

    The inputs are each group's size and its summed squared errors under each model. Groups are in
    order of time. The limits are those of the logarithm of the errors' ratio, so a run of rides
    that are hard for both models does not hide a gain that all rides show.
    """
    groups, places = groups_in_order(np.arange(len(sizes)))
    sizes = np.bincount(groups, sizes)
    loadings = sizes / sizes.sum()
    errors = np.stack([np.bincount(groups, before), np.bincount(groups, after)])
    change = np.diff(np.sqrt(errors.sum(axis=1) / sizes.sum())).item()
    errors += (_FLOOR * errors.sum() + 1e-100) * loadings
    totals = errors.sum(axis=1, keepdims=True)
    refits = np.diff(np.log(totals - errors), axis=0)[0]
    residuals = np.diff(errors / totals, axis=0)[0] * sizes.sum()
    # Offsets with a correlation of ρ have squares with one of ρ², as if twice as far apart.
    drift = Drift(residuals, sizes, np.outer(sizes, loadings), 2 * places)
    # The factor for drift is taken at 90 %: further out, the prior for ρ alone would decide it.
    usual = _jackknife(refits, 0.9)
    factor = drift.widened(usual, loadings, 0.9) / max(float(usual), 1e-12)
    margin = np.minimum(factor * _jackknife(refits, level), _WIDEST)
    return change + np.sqrt(totals[1] / sizes.sum()) * np.expm1(np.array([0, -1, 1]) * margin / 2)


def _contrasts(
    terms: np.ndarray,
    weights: np.ndarray,
    controls: np.ndarray,
    outcomes: np.ndarray,
    groups: np.ndarray,
) -> Differences:
    standard = Standardiser(controls).apply(controls)
    white = standard @ whitening(standard.T @ standard / len(standard))
    design = np.column_stack([terms, np.ones(len(terms)), white])
    gram, moments = design.T @ design, design.T @ outcomes
    weights = np.pad(weights, ((0, 0), (0, design.shape[1] - weights.shape[1])))
    groups, places = groups_in_order(groups)
    members = groups == np.arange(len(places))[:, None]

    def solved(gram: np.ndarray, moments: np.ndarray) -> np.ndarray:
        return np.linalg.lstsq(gram, moments, rcond=1e-12)[0]

    refits = [
        solved(gram - design[own].T @ design[own], moments - design[own].T @ outcomes[own])
        for own in members
    ]
    coefficients, margins = solved(gram, moments), _jackknife(weights @ np.array(refits), _LEVEL)
    sums = members @ design
    responses = solved(gram, sums.T)
    for column, residuals in enumerate((members @ outcomes - sums @ coefficients).T):
        drift = Drift(residuals, np.bincount(groups), sums @ responses, places)
        margins[:, column] = drift.widened(margins[:, column], weights @ responses, _LEVEL)
    estimate = weights @ coefficients
    return Differences(estimate, estimate - margins, estimate + margins)


def _jackknife(refits: np.ndarray, level: float) -> np.ndarray:
    """Return the margin of an estimate, from its values with each group left out."""
    freedom = len(refits) - 1
    return np.asarray(stdtrit(freedom, (1 + level) / 2) * np.sqrt(freedom * refits.var(axis=0)))
