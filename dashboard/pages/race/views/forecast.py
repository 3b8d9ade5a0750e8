"""Where the race will end, for a runner replayed to an hour or one whose laps are typed in."""

import numpy as np
from dash import html

from analyses.race import findings
from analyses.race.compute import Forecast, Laps, forecaster
from analyses.race.fits import ForecastFit
from analyses.race.live import typed_laps
from analyses.race.result import ForecastResult, RaceResult
from analyses.text.units import units
from dashboard.analysis_page import Choices
from dashboard.components import charts
from dashboard.components.jobs import when_fitted
from dashboard.components.text import Children, Component, card, finding, hint, problem
from dashboard.pages.race.views import field_figures, shared
from data.errors import InputError


def show(choices: Choices) -> Children:
    result = shared.fitted_race(choices)
    field, row = result.field, shared.chosen_row(result, choices)
    hour = choices.number("hour") or round(float(result.edges[len(result.edges) // 2]), 2)
    controls = _controls(result, choices, row, hour)
    try:
        typed = typed_laps(result, choices["laps"]) if choices["laps"].strip() else None
        if typed:
            hour = float(typed.final_hours[0])

        def draw(tested: ForecastResult) -> Children:
            if typed:
                outlook = forecaster(field.laps, hour).predict(typed)
                return _forecast(result, tested, typed, outlook, 0, "this runner")
            name = shared.shown_name(choices, field.runners[row])
            return _forecast(result, tested, field.laps.take([row]), tested.outlook, row, name)

        fit = ForecastFit(choices.dataset, choices.settings, hour)
        return [controls, *when_fitted(choices.workspace, "race", fit, draw)]
    except InputError as error:
        return [controls, problem(str(error))]


def _controls(result: RaceResult, choices: Choices, row: int, hour: float) -> Component:
    what, example = f"{result.step} times so far", "6:45 6:52 7:10"
    if result.step == "hour":
        what, example = "km in each hour", "10.5 10.1 9.8"
    typing = choices.control(
        "laps", label=f"Or a new runner’s {what}", placeholder=f"Such as {example}, then Enter"
    )
    shown = [
        shared.runner_picker(choices, result, row),
        choices.control("hour", value=hour),
        typing,
    ]
    if choices["laps"]:
        shown = [typing, hint("Clear it to replay a runner.")]
    return html.Div(shown, className="row controls")


def _forecast(
    result: RaceResult, tested: ForecastResult, runner: Laps, outlook: Forecast, row: int, name: str
) -> Children:
    chances = result.model.predict_proba(runner.until(tested.hour))[0]
    trust = findings.forecast_trust(tested, result.timed)
    if outlook is tested.outlook:
        trust += " The groups themselves were fitted to the whole race, this runner included."
    else:
        trust += " Another day’s weather or field can do worse."
    cards = [
        card(
            "The race so far, and where it is heading",
            "The shaded fan ends at the 80 % range. A dotted line is what really followed.",
            charts.graph("forecast-path", _path(result, runner, tested.hour, outlook, row)),
        ),
        card(
            "Forecasts against results",
            "Each dot is a runner, forecast at this hour from the others. On the line is exact.",
            charts.graph("forecast-errors", _errors(result, tested)),
        ),
    ]
    return [
        finding(findings.forecast_finding(result, outlook, row, chances, name, tested.hour)),
        card("How far to trust it", None, html.P(trust)),
        html.Div(cards, className="columns"),
    ]


def _path(
    result: RaceResult, runner: Laps, hour: float, outlook: Forecast, row: int
) -> charts.Figure:
    size, course = units().km, runner.course
    hours, km = np.r_[0, runner.hours[0]], np.r_[0, runner.km[0]] * size
    last = int((hours <= hour).sum()) - 1
    ends = np.array([outlook.expected[row], outlook.low[row], outlook.high[row]])
    if result.timed:
        start, x, y = (hour, km[last]), np.full(3, course.limit_h), ends * size
    else:
        start, x, y = (hours[last], km[last]), ends, np.full(3, course.marks[-1] * size)
    hover = f"%{{y:.1f}} {units().distance_unit} at %{{x:.1f}} h<extra></extra>"
    fan = {"fill": "toself", "fillcolor": charts.faded(charts.ACCENT, 0.22), "hoverinfo": "skip"}
    after = charts.line(hours[last:], km[last:], charts.NEUTRAL, hovertemplate=hover)
    after["line"]["dash"] = "dot"
    traces = [
        charts.line([start[0], *x[1:]], [start[1], *y[1:]], charts.ACCENT, 0, **fan),
        charts.line([start[0], x[0]], [start[1], y[0]], charts.ACCENT, hovertemplate=hover),
        charts.line(hours[: last + 1], km[: last + 1], charts.NEUTRAL, 3, hovertemplate=hover),
        after,
    ]
    return charts.figure(
        traces,
        320,
        xaxis=charts.axis(shared.HOURS, showgrid=False),
        yaxis=charts.axis(f"Distance ({units().distance_unit})"),
    )


def _errors(result: RaceResult, tested: ForecastResult) -> charts.Figure:
    size, unit = (units().km, units().distance_unit) if result.timed else (1, "h")
    rows = field_figures.drawn_rows(result)
    expected, actual = tested.outlook.expected[rows] * size, tested.actual[rows] * size
    span = [np.nanmin(tested.actual) * size, np.nanmax(actual, initial=0)]
    hover = f"Forecast %{{x:.1f}}, result %{{y:.1f}} {unit}<extra></extra>"
    traces = [
        charts.line(span, span, charts.NEUTRAL, 1, hoverinfo="skip"),
        charts.dots(expected, actual, charts.faded(charts.ACCENT, 0.7), hovertemplate=hover),
    ]
    return charts.figure(
        traces, 320, xaxis=charts.axis(f"Forecast ({unit})"), yaxis=charts.axis(f"Result ({unit})")
    )
