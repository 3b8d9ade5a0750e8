"""What the views share: the chosen runner, axes, and lines of speed."""

from typing import Any

import numpy as np

from analyses.race.fits import RaceFit
from analyses.race.result import RaceResult, Strategy
from analyses.race.strategies import FEW_LEFT
from analyses.review.names import person_name
from analyses.text.units import units
from dashboard.analysis_page import Choices
from dashboard.components import charts
from dashboard.components.tables import Cell, number
from dashboard.components.text import Component
from data.tables.durations import clock_text

HOURS = "Hours into the race"


def fitted_race(choices: Choices) -> RaceResult:
    return choices.result(RaceFit(choices.dataset, choices.settings))


def shown_name(choices: Choices, runner: str) -> str:
    name = choices.names.get(runner, runner)
    return person_name(
        runner, name if name.casefold() == runner.casefold() else f"{name} ({runner})"
    )


def runner_picker(choices: Choices, result: RaceResult, row: int) -> Component:
    """A menu of the runners, with the squad's own first."""
    runners = result.field.runners
    linked = [{"value": r, "label": shown_name(choices, r)} for r in runners if r in choices.names]
    others = (runner for runner in runners if runner not in choices.names)
    return choices.control("runner", value=runners[row], data=[*linked, *others])


def chosen_row(result: RaceResult, choices: Choices) -> int:
    """The runner in the address, or else one of the squad's, or else the winner."""
    runners = result.field.runners
    for name in (choices["runner"], *choices.names):
        if name in runners:
            return runners.index(name)
    return int(result.ranking[0])


def colour(strategy: Strategy) -> str:
    return charts.group_colour(strategy.number - 1)


def outcome_header(result: RaceResult) -> str:
    return f"Distance ({units().distance_unit})" if result.timed else "Time"


def outcome_cell(value: float, timed: bool) -> Cell:
    if timed or np.isnan(value):
        return number(value * units().km, 1, "did not finish")
    return Cell(clock_text(value * 3600), clock_text(value * 3600))


def steps_axis(result: RaceResult) -> tuple[np.ndarray, dict[str, Any]]:
    course = result.field.laps.course
    if result.step == "lap":
        return np.arange(1, len(course.marks) + 1), charts.axis("Lap", showgrid=False)
    if result.step == "hour":
        return course.middles, charts.axis(HOURS, showgrid=False)
    title = f"Distance ({units().distance_unit})"
    return course.middles * units().km, charts.axis(title, showgrid=False)


def speed_axis(speeds: np.ndarray, title: str = "Running") -> dict[str, Any]:
    """An axis of speed.

    Its range leaves out the rarest extremes. For a pace, only the labels change.
    """
    shown = units()
    low, high = np.nanquantile(speeds, [0.001, 0.999]) * [0.92, 1.08]
    limits = [low * shown.km, high * shown.km]
    if not shown.pace:
        return charts.axis(f"{title} speed ({shown.speed_unit})", range=limits)
    ticks = charts.pace_ticks(limits[0], limits[1])
    return charts.axis(f"{title} pace ({shown.pace_unit})", range=limits, **ticks)


def speed_line(
    x: np.ndarray, kmh: np.ndarray, line_colour: str, name: str, width: float = 3
) -> charts.Trace:
    words = [units().speed(value) if np.isfinite(value) else "" for value in kmh]
    hover = f"{charts.literal(name)}: %{{text}}<extra></extra>"
    return charts.line(x, kmh * units().km, line_colour, width, text=words, hovertemplate=hover)


def trajectory(result: RaceResult, strategy: Strategy, by_hour: bool) -> charts.Trace:
    profile = strategy.by_hour if by_hour else strategy.by_step
    x = result.period_middles if by_hour else steps_axis(result)[0]
    speed = np.where(profile.racing >= FEW_LEFT, profile.speed, np.nan)
    return speed_line(x, speed, colour(strategy), strategy.name)
