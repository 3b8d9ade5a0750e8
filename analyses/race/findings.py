"""A race's results in a coach's words."""

from statistics import NormalDist

import numpy as np

from analyses.race.field import Covariate
from analyses.race.result import ForecastResult, RaceResult, Strategy
from analyses.race.runner import Gap, RunnerView
from analyses.text.units import units
from analyses.text.wording import SPECTRUM, duration, percent
from data.text import count
from models.race.forecast import Forecast
from models.race.laps import REST
from models.race.plan import Plan

CAUSES = ("running slower", "rests", "stopping early")
_SHAPES = {
    "even": "holds its speed",
    "positive": "starts fastest and keeps slowing",
    "negative": "speeds up",
    "reverse-J": "starts fast, slows, and picks up late",
    "U-shaped": "slows in the middle and ends as it began",
    "J-shaped": "dips, and ends faster than it began",
    "arched": "is fastest in the middle",
}


def amount(value: float, timed: bool) -> str:
    """An outcome in words: a distance in a race with a time limit, and otherwise a time."""
    return units().distance(value) if timed else duration(value * 3600)


def race_finding(result: RaceResult) -> str:
    groups = [s for s in result.strategies if s.members and np.isfinite(s.outcome)]
    if not groups:
        return "Nobody finished this race."
    best = (max if result.timed else min)(groups, key=lambda strategy: strategy.outcome)
    total = amount(best.outcome, result.timed)
    way = f"{best.shape} pacing (it {_SHAPES[best.shape]})"
    slowest = f"At its slowest it was {percent(best.fade)} below its opening speed"
    if len(groups) == 1:
        return f"The field ran much alike, with {way}. Its average was {total}. {slowest}."
    others = [strategy for strategy in groups if strategy is not best]
    fade = np.average([s.fade for s in others], weights=[s.members for s in others])
    opening = f"The field falls into {len(groups)} groups."
    if not result.distinct:
        opening = f"The field is split into {len(groups)} groups, {SPECTRUM}."
    return (
        f"{opening} {best.name} "
        f"({count(best.members, 'runner')}) {'went furthest' if result.timed else 'was quickest'}, "
        f"at {total} on average, with {way}. {slowest}, against {percent(fade)} for the others."
    )


def membership_finding(result: RaceResult, covariate: Covariate) -> str:
    """Say whether a covariate goes with the cluster, by a 5 % test over all of its contrasts."""
    scores = np.abs(result.model.delta_ / result.model.delta_se_)[:, 1:][:, covariate.columns]
    clear = (scores > NormalDist().inv_cdf(1 - 0.025 / scores.size)).any()
    return f"The differences are {'more than' if clear else 'no more than'} chance would give."


def description(strategy: Strategy) -> str:
    speed = units().speed
    text = f"{strategy.shape[0].upper()}{strategy.shape[1:]} pacing: {_SHAPES[strategy.shape]}. "
    text += f"Opens at {speed(strategy.opening_kmh)} and closes at {speed(strategy.closing_kmh)}"
    if strategy.fade >= 0.01:
        text += f", fading by {percent(strategy.fade)} at its slowest"
    rests = f"Rests for {duration(strategy.rest_h * 3600)}"
    text += f". {rests if strategy.rest_h > 1 / 60 else 'Hardly rests'}"
    return (
        f"{text}; {percent(strategy.quit_share)} quit."
        if strategy.quit_share > 0.005
        else f"{text}."
    )


def trust(result: RaceResult) -> str:
    laps, sure = result.field.laps, result.model.membership_.max(axis=1) >= 0.9
    text = (
        f"It is fitted to {count(len(laps), 'runner')} and {result.laps_counted:,} "
        f"{'split' if result.step == 'split' else 'lap'}s, with "
        f"{count(int((laps.status == REST).sum()), 'rest')} and "
        f"{count(int(laps.quit.sum()), 'quit')}."
    )
    if len(result.strategies) > 1:
        text += (
            f" The group is at least 90\u00a0% certain for {percent(sure.mean())} of the runners."
        )
    if result.autocorrelation is not None and abs(result.autocorrelation) > 0.2:
        text += (
            f" Neighbouring {result.step}s are more related than the model allows, so its ranges "
            "and certainties are only rough."
        )
    return f"{text} Groups describe what was run; a runner who copied one might not fare the same."


def runner_finding(result: RaceResult, view: RunnerView, name: str) -> str:
    laps, strategy = result.field.laps, view.strategy
    if view.place is None:
        did = f"stopped after {units().distance(laps.final_km[view.row])}"
    else:
        did = f"{'covered' if result.timed else 'took'} {amount(view.outcome, result.timed)}"
        did += f" (place {view.place:,} of {len(laps):,})"
    sure = "" if view.certainty >= 0.9 else f", {percent(view.certainty)} likely"
    group = f"{strategy.name.lower()} ({strategy.shape} pacing{sure})"
    return f"{name} {did} and ran like {group}. {_gap(result, view.gaps[-1], strategy)}"


def _gap(result: RaceResult, gap: Gap, own: Strategy) -> str:
    total = float(gap.lost.sum())
    whom = "that group’s average" if gap.to is own else f"the next faster, {gap.to.name.lower()}"
    text = (
        f"That is {amount(abs(total), result.timed)} {'behind' if total > 0 else 'ahead of'} {whom}"
    )
    if total <= 0:
        return f"{text}."
    along = gap.lost.sum(axis=0)
    span = max(len(along) // 4, 1)
    first = int(np.convolve(along, np.ones(span), "valid").argmax())
    if not result.timed:
        marks = np.r_[0, result.field.laps.course.marks]
        start, end = (units().distance(marks[i], 0) for i in (first, first + span))
        return f"{text}, with the most lost from {start} to {end}."
    causes = gap.lost.sum(axis=1)
    return (
        f"{text}. The largest loss was {amount(causes.max(), True)} by {CAUSES[causes.argmax()]}, "
        f"and the costliest stretch was hour {result.edges[first]:.3g} to "
        f"{result.edges[first + span]:.3g}."
    )


def forecast_finding(
    result: RaceResult, outlook: Forecast, row: int, chances: np.ndarray, name: str, hour: float
) -> str:
    if np.isnan(outlook.expected[row]):
        return (
            f"At {duration(hour * 3600)}, {name} had finished or had yet to pass the first split."
        )
    expected, low, high = (
        amount(values[row], result.timed)
        for values in (outlook.expected, outlook.low, outlook.high)
    )
    likely = result.strategies[int(chances.argmax())]
    text = (
        f"At {duration(hour * 3600)}, {name} is heading for {expected} (80\u00a0% range {low} to "
        f"{high}), and is running most like {likely.name.lower()} ({likely.shape} pacing, "
        f"{percent(chances.max())} likely)."
    )
    if result.field.laps.quit.any():
        return f"{text} The risk of quitting is {percent(outlook.quit_risk[row])}."
    return f"{text} Nobody in this race quit, so it says nothing of that risk."


def forecast_trust(forecast: ForecastResult, timed: bool) -> str:
    return (
        f"At hour {forecast.hour:.3g}, forecasts for {count(forecast.runners, 'runner')}, each "
        f"made from the others, were out by {amount(forecast.error, timed)} on average. Assuming "
        f"that the pace so far holds was out by {amount(forecast.held_pace_error, timed)}. The "
        f"80\u00a0% range held the result for {percent(forecast.coverage)} of them."
    )


def plan_finding(result: RaceResult, plan: Plan, target: float) -> str:
    speed, timed = units().speed, result.timed
    running = plan.speed[np.isfinite(plan.speed)]
    halfway = np.interp(plan.marks[-1] / 2, np.r_[0, plan.marks], np.r_[0, plan.total])
    text = (
        f"For {amount(target, timed)}, open at {speed(running[0])} and reach halfway "
        f"{'with' if timed else 'in'} {amount(halfway, timed)}. Expect {speed(running.min())} at "
        "the slowest"
    )
    rest = plan.rest_h.sum() * 3600
    return f"{text}, and allow {duration(rest)} of rest in all." if rest > 60 else f"{text}."
