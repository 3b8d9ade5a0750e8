"""The basics for a period: fitness, weekly load, best powers, zones and decoupling."""

from datetime import date

import numpy as np
from dash import html

from analyses.review.names import is_another
from analyses.text.wording import day_words
from analyses.training import findings
from analyses.training.metrics import DURATIONS
from analyses.training.season import Period, Season
from dashboard.analysis_page import Choices
from dashboard.components import charts
from dashboard.components.notes import marks
from dashboard.components.tables import csv_button, number
from dashboard.components.text import (
    Children,
    Component,
    card,
    finding,
    folded,
    hint,
    lead,
    notes,
    swatches,
)
from dashboard.components.training import curve_line, daily_line, date_axis, duration_axis
from dashboard.components.zones import zone_table
from dashboard.pages.athlete.views import shared
from data.store import Store
from data.text import count

_FATIGUE, _FORM = (colour for colour, _ in charts.SERIES[1:3])
_METHOD = (
    "Normalised power (NP) is the fourth root of the mean fourth power of 30-second averages, with "
    "stops cut out and coasting kept. Intensity factor (IF) is NP over the FTP of the day, and "
    "load, or training stress, is 100 × hours × IF². Fitness and fatigue follow daily load with "
    "time constants of 42 and 7 days; form is yesterday’s fitness less its fatigue. Best powers "
    "count stops as 0 W. Critical power and W′ give the curve P = CP + W′/t that lies just on or "
    "above every best effort. They are withheld if the efforts do not look all-out, and may still "
    "read low if all were a little easy."
)


def show(choices: Choices) -> Children:
    season = shared.season_for(choices)
    if empty := shared.no_sessions(season):
        return empty
    store, length = choices.store, choices.pick("period")
    period = season.recent(int(length)) if length != "all" else None
    rides = count(int(season.within(period).sum()), "ride")
    span = (
        f"{rides} from {day_words(period.first)} to {day_words(period.last)}" if period else rides
    )
    choice = choices.control("period") if season.as_of else None
    cards = [
        _weekly(season, period),
        _power_curve(season, period),
        _zones(season, period),
        _decoupling(season, period),
    ]
    return [
        shared.estimating(choices, season),
        html.Div([choice, hint(f"{span}.")], className="row"),
        finding(findings.form_finding(season)),
        notes(findings.load_notes(season)),
        fitness_card(store, season, period),
        html.Div([drawn for drawn in cards if drawn], className="columns"),
        folded("Method", hint(_METHOD)),
    ]


def fitness_card(store: Store, season: Season, period: Period | None) -> Component:
    form = season.form
    if form is None or season.as_of is None:
        return None
    period = Period(max(form.first, period.first if period else form.first), season.as_of)
    series = {"Fitness": form.fitness, "Fatigue": form.fatigue, "Form": form.form}
    colours = dict(zip(series, (charts.ACCENT, _FATIGUE, _FORM), strict=True))
    traces = [daily_line(form, series[name], period, colours[name], name) for name in series]
    for trace, width in zip(traces, (3.5, 1.2, 1.2), strict=True):
        trace["line"]["width"] = width
    stretches = [
        (str(max(note.day, period.first)), f"{note.until} 23:59", note.text)
        for note in store.notes.of_athlete(season.about.athlete.id)
        if note.until and note.until >= period.first and note.day <= period.last
        if not is_another(note.athlete_id)
    ]
    yaxis = charts.axis("Load a day", zeroline=True)
    figure = charts.figure(traces, 280, xaxis=date_axis(period), yaxis=yaxis, **marks(stretches))
    how = "Fitness builds over weeks, and fatigue over days. Form above zero means rested."
    if (season.estimated & season.within(period)).any():
        how += " It includes estimates for rides without power."
    return card(
        "Fitness, fatigue and form", how, swatches(colours), charts.graph("fitness", figure)
    )


def _weekly(season: Season, period: Period | None) -> Component:
    if season.form is None or season.as_of is None:
        return None
    period = Period(max(season.form.first, period.first if period else date.min), season.as_of)
    mondays, totals = season.weeks(period)
    starts, (measured, estimated, _) = list(map(str, mondays)), totals
    colours = {"Measured": charts.ACCENT, "Estimated": charts.NEUTRAL}
    hover = "%{y:.0f} in the week of %{x}<extra></extra>"
    bars = [
        charts.bars(starts, loads, colour, hovertemplate=hover)
        for loads, colour in zip((measured, estimated), colours.values(), strict=True)
    ]
    figure = charts.figure(bars, 280, xaxis=date_axis(), yaxis=charts.axis("Load"), barmode="stack")
    rows = [(start, *row) for start, row in zip(starts, totals.T.round(1).tolist(), strict=True)]
    return card(
        "Weekly load",
        "Weeks start on Monday, so the last may be unfinished. An hour at FTP is 100.",
        lead(findings.weekly_finding(totals)),
        swatches(colours) if estimated.any() else None,
        charts.graph("weekly-load", figure),
        csv_button("weekly-load", ("Week of", "Measured load", "Estimated load", "Hours"), rows),
    )


def _power_curve(season: Season, period: Period | None) -> Component:
    curves = {"This period": (season.best_powers(period), charts.ACCENT)}
    if period:
        curves["The period before"] = season.best_powers(period.previous), _FATIGUE
        curves["Best ever"] = season.best_powers(None), charts.NEUTRAL
    curves = {name: curve for name, curve in curves.items() if np.isfinite(curve[0]).any()}
    if not curves:
        return None
    traces = [curve_line(watts, colour, name) for name, (watts, colour) in curves.items()][::-1]
    how = "The highest average held for each length of time."
    if modelled := season.modelled_powers(period):
        traces.append(charts.line(*modelled, _FORM, hoverinfo="skip"))
        traces[-1]["line"]["dash"] = "dot"
        how += " The dotted line is the critical-power model."
    yaxis = charts.axis("Power (W)", rangemode="tozero")
    rows = [
        (seconds, *(number(float(watts[n])) for watts, _ in curves.values()))
        for n, seconds in enumerate(DURATIONS.tolist())
    ]
    return card(
        "Best powers",
        how,
        lead(findings.power_finding(season, period)),
        swatches({name: colour for name, (_, colour) in curves.items()}),
        charts.graph("power-curve", charts.figure(traces, 280, xaxis=duration_axis(), yaxis=yaxis)),
        csv_button("best-powers", ("Seconds", *curves), rows),
    )


def _zones(season: Season, period: Period | None) -> Component:
    seconds = season.zone_seconds(period)
    if not seconds.any():
        return None
    how = "Second by second, from measured power and the FTP of each day."
    table = zone_table("time-in-zones", "Minutes", seconds / 60)
    return card("Time in zones", how, lead(findings.zones_finding(seconds)), table)


def _decoupling(season: Season, period: Period | None) -> Component:
    days, drift = season.decoupling(period)
    if not days.size:
        return None
    hover = "%{y:.1f} % on %{x}<extra></extra>"
    dots = charts.dots(charts.on_days(days), drift, charts.ACCENT, hovertemplate=hover)
    yaxis = charts.axis("Decoupling (%)", zeroline=True)
    return card(
        "Heart-rate decoupling",
        "How much power per heartbeat fell from the first half to the second, on rides of 45 "
        "minutes or more. Under 5 % on a steady ride suggests good endurance.",
        lead(findings.decoupling_finding(drift)),
        charts.graph("decoupling", charts.figure([dots], 240, xaxis=date_axis(), yaxis=yaxis)),
    )
