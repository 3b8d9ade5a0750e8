"""A ride's load, its time in zones and its W′ balance."""

import numpy as np
from dash import html

from analyses.athlete.session import SessionView
from analyses.athlete.squad import profile
from analyses.runtime.workspace import Workspace
from analyses.text.units import units
from analyses.training.balance import ride_balance
from analyses.training.findings import balance_finding, no_critical_power, zones_finding
from analyses.training.season import NoCriticalPower, Period, Season, season_of
from dashboard.components import charts
from dashboard.components.jobs import waiting_for
from dashboard.components.tables import Row, number, table
from dashboard.components.text import ESTIMATED, Children, Component, badge, card, lead
from dashboard.components.zones import zone_table
from data.store import Athlete

_MODEL_DAYS = 90


def load_cards(workspace: Workspace, athlete: Athlete, view: SessionView) -> Children:
    about = profile(workspace.store, athlete)
    if view.summary not in about.sessions:
        return []
    season = season_of(workspace, about)
    if not isinstance(season, Season):
        return [waiting_for(workspace, "load", {"Load": season})]
    if view.summary not in season.rides:
        return []
    row = season.rides.index(view.summary)
    figures = season.metrics[row]
    if figures is None and season.pending:
        return [waiting_for(workspace, "load", {"Load": season.pending})]
    if np.isnan(season.normalised[row]):
        return []
    cards = [_figures(season, row)]
    if figures and figures.zone_seconds.any():
        zones = zone_table("time-in-zones", "Minutes", figures.zone_seconds / 60)
        cards.append(card("Time in zones", None, lead(zones_finding(figures.zone_seconds)), zones))
    if figures:
        cards.append(_balance(season, view))
    return [html.Div(cards, className="columns")]


def _figures(season: Season, row: int) -> Component:
    figures, normalised = season.metrics[row], float(season.normalised[row])
    rows: list[Row] = [
        ("Normalised power (W)", number(normalised)),
        ("Intensity factor", number(normalised / season.ftp[row], 2, "no FTP")),
        ("Training stress", number(season.stress[row], 0, "no FTP")),
    ]
    if figures is None:
        mark = html.Div(badge(ESTIMATED))
        return card("Load", None, mark, table("session-figures", ("Measure", "Estimate"), rows))
    drift = number(100 * figures.decoupling, 1, "needs 20 min with heart rate")
    how = (
        "Normalised power is the steady power that would have cost as much. An hour at FTP has "
        "intensity 1 and stress 100. Decoupling is the fall in power per heartbeat from the first "
        "half to the second."
    )
    rows.append(("Heart-rate decoupling (%)", drift))
    return card("Load", how, table("session-figures", ("Measure", "This ride"), rows))


def _balance(season: Season, view: SessionView) -> Component:
    start = view.summary.start and units().local(view.summary)
    period = Period.ending(start.date(), _MODEL_DAYS) if start else None
    model = season.critical_power(period)
    source = "the 90 days to this ride" if start else "all rides"
    if isinstance(model, NoCriticalPower):
        why = no_critical_power(season, period, model)
        return card("W′ balance", f"It needs critical power, which {source} do not give: {why}")
    balance = ride_balance(view.seconds, view.curves["power"].raw, model)
    if balance is None:
        return card("W′ balance", balance_finding(balance))
    left = balance.left / 1000
    shown = charts.thinned(left, 400)
    hover = "%{y:.1f} kJ at %{x:.1f} min<extra></extra>"
    figure = charts.figure(
        [charts.line(shown / 60, left[shown], charts.ACCENT, hovertemplate=hover)],
        200,
        xaxis=charts.axis("Recorded time (min)", showgrid=False),
        yaxis=charts.axis("W′ left (kJ)", rangemode="tozero", zeroline=True),
    )
    how = (
        f"The reserve above a critical power of {model.watts:.0f} W, from the best efforts of "
        f"{source}."
    )
    return card("W′ balance", how, lead(balance_finding(balance)), charts.graph("w-prime", figure))
