"""One period against another, at the same heart rate, cadence and terrain."""

import numpy as np
from dash import html

from analyses.training.findings import comparison_finding
from analyses.training.periods import Comparison, compare_periods, usual_periods
from analyses.training.season import Period
from dashboard.analysis_page import Choices
from dashboard.components import charts
from dashboard.components.controls import read_day
from dashboard.components.text import Children, card, empty_state, finding, problem, swatches
from dashboard.pages.athlete.page import DAYS
from dashboard.pages.athlete.views import shared
from data.errors import InputError
from data.text import count

_COLOURS = {"Earlier": charts.SERIES[1][0], "Later": charts.ACCENT}
_MOST_DOTS = 600
_FEWEST_IN_A_BAND = 5


def show(choices: Choices) -> Children:
    season = shared.season_for(choices)
    if empty := shared.no_sessions(season):
        return empty
    usual = usual_periods(season)
    if usual is None:
        need = "This needs dated rides with both power and heart rate."
        return [empty_state("Nothing to compare yet", need)]
    days = [day for period in usual for day in (period.first, period.last)]
    try:
        days = [read_day(choices[name]) or day for name, day in zip(DAYS, days, strict=True)]
        found = compare_periods(season, Period(*days[:2]), Period(*days[2:]))
        shown = _result(found)
    except InputError as error:
        shown = [problem(str(error))]
    boxes = [choices.control(name, value=day) for name, day in zip(DAYS, days, strict=True)]
    return [html.Div(boxes, className="row controls"), *shown]


def _result(found: Comparison) -> Children:
    trust = (
        f"It compares {len(found.power):,} five-minute stretches from "
        f"{count(found.rides[0], 'earlier ride')} and {count(found.rides[1], 'later ride')}, at "
        "heart rates that both periods have. It also allows for the time into the ride and for a "
        "heart rate that is still rising. Good and bad days come in runs, so the range allows for "
        "the drift seen within each period. More power at the same heart rate often goes with "
        "better fitness, but heat, fatigue or another power meter shift it too."
    )
    return [
        finding(comparison_finding(found)),
        card("How far to trust it", None, html.P(trust)),
        card(
            "Power against heart rate",
            "Each dot is a stretch. The lines are averages, before allowing for anything else.",
            swatches(_COLOURS),
            charts.graph("two-periods", _figure(found)),
        ),
    ]


def _figure(found: Comparison) -> charts.Figure:
    dots, lines = [], []
    for (name, colour), side in zip(_COLOURS.items(), (~found.later, found.later), strict=True):
        beats, watts = found.heart_rate[side], found.power[side]
        some = np.random.default_rng(0).permutation(len(beats))[:_MOST_DOTS]
        dots.append(
            charts.dots(beats[some], watts[some], charts.faded(colour, 0.3), 6, hoverinfo="skip")
        )
        band = (beats // 10).astype(int)
        sizes = np.bincount(band)
        full = sizes >= _FEWEST_IN_A_BAND
        x, y = (np.bincount(band, values)[full] / sizes[full] for values in (beats, watts))
        hover = f"{name}: %{{y:.0f}} W at %{{x:.0f}} bpm<extra></extra>"
        lines.append(charts.line(x, y, colour, 3, hovertemplate=hover))
    xaxis, yaxis = charts.axis("Heart rate (bpm)", showgrid=False), charts.axis("Power (W)")
    return charts.figure([*dots, *lines], 340, xaxis=xaxis, yaxis=yaxis)
