"""The sentences that pages and the command say about step tests."""

import math

import numpy as np

from analyses.exertion.changes import Change, Changes
from analyses.exertion.estimates import Curve, Interval, squad_curve
from analyses.exertion.result import ExertionResult
from analyses.exertion.settings import MODELS, VARYING
from analyses.text.wording import SPECTRUM, listed, percent
from data.tables.exertion.step_tests import StepTest
from data.text import count

_SURE_MEMBER = 0.8
_UNUSUAL_SCATTER = 1.8
_EASY_START = 0.2  # of the maximum


def position(result: ExertionResult, fraction: float) -> str:
    shown = fraction * result.axis.factor
    return f"{shown:.0f}\u00a0%" if result.axis.is_load else f"{shown:.3g}"


def amount(value: float, symbol: str) -> str:
    return f"{value:,.{digits(symbol)}f}\u00a0{symbol}"


def digits(symbol: str) -> int:
    return 0 if symbol == "W" else 1


def workload(result: ExertionResult, fractions: Interval, maximum: float | None) -> str:
    """A workload and its range in words, in the athlete's own unit where that is known."""

    def one(fraction: float) -> str:
        if math.isinf(fraction):
            return "beyond the maximum" if fraction > 0 else "the lightest load"
        return amount(fraction * maximum, result.symbol) if maximum else position(result, fraction)

    share = position(result, fractions.middle) + " of the maximum" * result.axis.is_load
    spread = f"90\u00a0% range {one(fractions.low)} to {one(fractions.high)}"
    return f"{one(fractions.middle)} ({share}; {spread})" if maximum else f"{share} ({spread})"


def squad(result: ExertionResult, model: str) -> str:
    assert result.onsets
    curve, shown = squad_curve(result, model), sum(onset.shown for onset in result.onsets.onsets_)
    words = one_test(result, curve, f"In a typical {result.axis.noun}")
    if not 0 < shown < len(result.tests):
        return words
    return (
        f"{words} An onset shows in {shown:,} of the {count(len(result.tests), result.axis.noun)}."
    )


def one_test(result: ExertionResult, curve: Curve, opening: str) -> str:
    """The finding for one test: what feels hard, and then the onset.

    ``opening`` is such as “In the latest test”.
    """
    if not curve.rises:
        return f"{opening}, ratings do not clearly rise with the workload, so there is no onset."
    hard = _feels_hard(result, curve)
    if curve.onset:
        climb = f"start to climb at {workload(result, curve.onset, curve.maximum)}"
        return f"{opening}, ratings {hard and f'{hard}. After a flat start, they '}{climb}."
    absent = f"onset shows: {why_no_onset(curve)}."
    if curve.flat_start.seen_if_any < 0.5 and result.axis.is_load and curve.lightest > _EASY_START:
        absent += " If there is one, testing began too hard to show it."
    return f"{opening}, ratings {hard}. No {absent}" if hard else f"{opening}, no {absent}"


def why_no_onset(curve: Curve) -> str:
    if not curve.flat_start.rises:
        return "ratings rise too little"
    if curve.flat_start.seen_if_any < 0.5:
        return "ratings rise from the first stages"
    return "a smooth rise fits about as well"


def _feels_hard(result: ExertionResult, curve: Curve) -> str:
    hard = result.scale.hard
    if hard is None or math.isinf((fractions := curve.workload(hard)).middle):
        return ""
    return f"reach {result.scale.words(hard)} at {workload(result, fractions, curve.maximum)}"


def prescription(result: ExertionResult, curve: Curve, rating: float) -> str:
    fractions, felt = curve.workload(rating), f"A rating of {result.scale.words(rating)}"
    if math.isinf(fractions.middle):
        where = "not reached within the test" if fractions.middle > 0 else "below the first ratings"
        return f"{felt} is {where}, so no workload goes with it."
    return f"{felt} goes with {workload(result, fractions, curve.maximum)}."


def progress(result: ExertionResult, model: str, before: Curve, after: Curve, opening: str) -> str:
    """How the workload that feels hard moved, and the onset if both tests show one."""
    changes, hard = Changes(result, model), result.scale.hard
    felt = None if hard is None else changes.workload(before, after, hard)
    said = [moved(result, f"{opening}, the workload that feels hard", felt)] if felt else []
    if onset := changes.onset(before, after):
        said.append(moved(result, "The onset" if felt else f"{opening}, the onset", onset))
    if any(change and change.clear and not change.retests for change in (felt, onset)):
        said.append("There are too few repeated tests to tell that from a good or a bad day.")
    return " ".join(said) or f"{opening}, the tests have no onset or hard rating to compare."


def moved(result: ExertionResult, what: str, change: Change) -> str:
    symbol = result.symbol

    def one(size: float, sign: str = "+") -> str:
        if change.absolute:
            return f"{size:{sign}.{digits(symbol)}f}\u00a0{symbol}".replace("-", "−")
        shown = size * result.axis.factor
        text = (
            f"{shown:{sign}.1f}\u00a0% of the maximum"
            if result.axis.is_load
            else f"{shown:{sign}.2g}"
        )
        return text.replace("-", "−")

    size, chance = change.size, change.chance_of_rise
    if not change.clear:
        return (
            f"{what} did not clearly move: {one(size.middle)} (90\u00a0% range {one(size.low)} to "
            f"{one(size.high)})."
        )
    went = "rose" if chance > 0.5 else "fell"
    middle, *ends = (abs(value) for value in (size.middle, size.low, size.high))
    return (
        f"{what} {went} by {one(middle, '')} (90\u00a0% range "
        f"{one(min(ends), '')} to {one(max(ends), '')})."
    )


def cautions(result: ExertionResult, model: str, test: StepTest, curve: Curve) -> list[str]:
    """Reasons to doubt what the squad's fit says of this test."""
    said, usual = [], result.models[model].summary_["sigma"].mean
    scatter = np.sqrt(np.mean((test.ratings - curve.band(test.fractions)[0]) ** 2))
    if scatter > _UNUSUAL_SCATTER * usual:
        said.append(
            f"This test does not follow the squad’s shape of curve: its ratings stray by "
            f"{scatter:.1f} against the usual {usual:.1f}, so the ranges are too narrow."
        )
    if not curve.shows_onset and test.fractions[0] < result.limits[0]:
        said.append(
            f"The squad’s tests begin at {position(result, result.limits[0])}, so no earlier onset "
            "can be found against them."
        )
    return said


def trust(result: ExertionResult, model: str) -> str:
    fit = result.models[model]
    chains = "settled" if fit.converged_ else "did not settle"
    return (
        f"A rating left out of the fit is typically missed by {fit.loo_.rmse:.2f} (RMSE), against "
        f"{result.naive_rmse:.2f} for one straight line. It learned from {extent(result)}. The "
        f"model is {model} ({MODELS[model].lower()}), whose chains {chains}."
    )


def extent(result: ExertionResult) -> str:
    ratings, tests = result.observations, len(result.tests)
    if not result.axis.is_load:
        return f"{count(ratings, 'value')} from {count(tests, 'subject')}"
    athletes = count(len({test.athlete for test in result.tests}), "athlete")
    return f"{count(ratings, 'rating')} in {count(tests, 'test')} of {athletes}"


def comparison(result: ExertionResult) -> str:
    best = result.models[result.best].loo_
    gaps = {name: best.difference(fit.loo_) for name, fit in result.models.items()}
    close = [
        name for name, (gap, error) in gaps.items() if gap <= 2 * error and name != result.best
    ]
    words = f"{result.best} predicts best"
    words += f", though not clearly better than {listed(close)}." if close else "."
    if set(result.models) & set(VARYING) and {result.best, *close} - set(VARYING):
        words += " One shape of curve for everyone, at their own level, is enough."
    return words


def groups(result: ExertionResult, k: int) -> str:
    chosen, solution = result.clustering.n_clusters_, result.clustering.solutions_[k]
    tests = f"{result.axis.noun}s"
    if k == 1:
        if len(result.clustering.solutions_) == 1:
            return "Only one group was tried."
        if chosen == 1:
            return f"The {tests} do not fall into distinct groups: they vary around one curve."
        return f"These are all the {tests} as one group, though {chosen} describe them better."
    sizes = listed(np.bincount(solution.labels, minlength=k).tolist())
    sure = percent(float((solution.membership.max(axis=1) >= _SURE_MEMBER).mean()))
    into = f"into {k} groups of {sizes}, from the lowest curve to the highest"
    if k != chosen:
        return f"Here the {tests} are split {into}. The data favour {count(chosen, 'group')}."
    if not result.distinct:
        return f"The {tests} are split {into}, {SPECTRUM}."
    return f"The {tests} fall {into}; {sure} of them clearly belong to one."


def membership(result: ExertionResult, test: StepTest, k: int, title: str) -> str:
    if k == 1:
        return f"{title} is in the one group that there is."
    chances = result.clustering.solutions_[k].membership_of(test.fractions, test.ratings, None)[0]
    return (
        f"{title} is most like group {chances.argmax() + 1} of {k}, counted from the lowest curve "
        f"({_sure(chances.max())} sure)."
    )


def _sure(chance: float) -> str:
    """A probability in words that stop short of certainty, which a sample never warrants."""
    return percent(min(float(chance), 0.99))
