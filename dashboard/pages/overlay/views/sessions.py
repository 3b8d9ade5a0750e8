"""One channel of several sessions, by time or by distance."""

import numpy as np
from dash import html

from analyses.review.names import athlete_name, session_name
from analyses.runtime import SLOW_IMPORTS
from analyses.text.units import units
from analyses.text.wording import listed
from dashboard.analysis_page import Choices
from dashboard.components import charts
from dashboard.components.text import (
    Children,
    card,
    finding,
    hint,
    session_title,
    simulated_badge,
    swatches,
)
from dashboard.pages.overlay.page import ALONG
from dashboard.pages.overlay.views import numbers
from data.errors import InputError
from data.sessions.channels import CHANNELS
from data.store import SessionSummary, Store

_AVERAGED_S = 30


def show(choices: Choices) -> Children:
    store = choices.store
    squad = {athlete.id: athlete for athlete in store.athletes.all()}
    chosen = list(filter(None, map(store.sessions.get, numbers(choices["sessions"]))))
    names = {str(number): athlete.name for number, athlete in squad.items()}
    source = choices.pick("from", names, str(chosen[0].athlete_id) if chosen else None)
    offered = [*chosen, *store.sessions.of_athlete(int(source))[::-1]]
    labels = {str(s.id): f"{squad[s.athlete_id].name}, {session_title(s)}" for s in offered}
    channels = {name: channel.label for name, channel in CHANNELS.items()}
    usual = next((name for name in channels if all(name in s.channels for s in chosen)), None)
    name, along = choices.pick("channel", channels, usual), choices.pick("along")
    controls = [
        choices.control("from", names, source),
        choices.control("sessions", labels, ",".join(str(s.id) for s in chosen)),
        choices.control("channel", channels, name),
        choices.control("along"),
    ]
    top, channel = html.Div(controls, className="row settings"), units().channel(name)
    traces, key, means, absent = [], {}, {}, []
    for position, session in enumerate(chosen):
        whose = athlete_name(squad[session.athlete_id], position + 1)
        label = f"{whose}, {session_name(session, session_title(session))}"
        colour = charts.group_colour(position)
        try:
            x, y, means[label] = _curve(store, session, name, along)
        except (KeyError, InputError):
            absent.append(label)
            continue
        key[label] = colour
        hover = f"{charts.literal(label)}: %{{y:.1f}} {channel.unit}<extra></extra>"
        traces.append(charts.line(x, y, colour, 1.6, hovertemplate=hover))
    missing = hint(f"Not drawn, for lack of that channel: {listed(absent)}.") if absent else None
    if not traces:
        return [top, missing or hint("Choose some sessions. They can be of different athletes.")]
    unit = "min" if along == "time" else units().distance_unit
    figure = charts.figure(
        traces,
        380,
        dragmode="zoom",
        xaxis=charts.axis(f"{ALONG[along]} ({unit})", showgrid=False, fixedrange=False),
        yaxis=charts.axis(f"{channel.label} ({channel.unit})"),
    )
    best = max(means, key=means.__getitem__)
    simulated = next((squad[s.athlete_id] for s in chosen if squad[s.athlete_id].simulated), None)
    return [
        top,
        finding(
            f"The highest average {channel.label.lower()} is {means[best]:,.1f} {channel.unit} "
            f"({best})."
        ),
        card(
            channel.label,
            "Lines are 30-second averages. Drag to zoom, and double-click to zoom out.",
            html.Div([swatches(key), simulated_badge(simulated)], className="row"),
            charts.graph("overlay-chart", figure, zoomable=True),
        ),
        missing,
    ]


def _curve(
    store: Store, session: SessionSummary, name: str, along: str
) -> tuple[np.ndarray, np.ndarray, float]:
    with SLOW_IMPORTS:
        import pandas as pd

    samples, channel = store.sessions.samples(session).channels, units().channel(name)
    values = samples[name] * channel.scale + channel.zero
    x = np.arange(len(values)) / 60
    if along == "distance":
        x = (samples["distance"] - np.nanmin(samples["distance"])) * units().channel(
            "distance"
        ).scale
    smooth = pd.Series(values).rolling(_AVERAGED_S, min_periods=1, center=True).mean().to_numpy()
    shown = charts.thinned(smooth, 500)
    return x[shown], smooth[shown], float(np.nanmean(values))
