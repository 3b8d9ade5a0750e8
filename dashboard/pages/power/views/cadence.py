"""How watts and zone differ with cadence, for each duration."""

import numpy as np
from dash import html

from analyses.power import findings
from analyses.power.fits import CadenceFit, each_duration
from analyses.power.result import CadenceResult
from analyses.text.wording import channel_words
from dashboard.analysis_page import Choices
from dashboard.components import charts
from dashboard.components.tables import Row, number, table
from dashboard.components.text import Children, Component, card, finding, notes
from dashboard.pages.power.views import shared
from data.text import count

_HEADERS = ("Stretch", "Cadence (rpm)", "Watts", "From", "To", "Zones", "From", "To", "Rides")


def show(choices: Choices) -> Children:
    fit = each_duration(CadenceFit, choices.store, choices.athlete, choices.settings)
    outcomes = choices.result(fit)
    result = shared.chosen_duration(outcomes, choices)
    rows: list[Row] = [
        [
            name,
            f"{found.higher:.0f} against {found.lower:.0f}",
            *(number(watts, 1) for watts in found.step_watts.tolist()),
            *(number(zones, 2) for zones in found.step_zones.tolist()),
            found.rides,
        ]
        for name, found in outcomes.items()
        if isinstance(found, CadenceResult)
    ]
    trust = (
        "This is an association in past rides, not what a change of cadence would cause: wind, "
        "drafting and racing can raise cadence and power together. It compares "
        f"{result.windows:,} stretches from {count(result.rides, 'ride')} that were alike in "
        f"{channel_words(result.held_equal)}. Cadence is the average while pedalling, and nothing "
        f"is said outside {result.cadences[0]:.0f} to {result.cadences[-1]:.0f} rpm, where nine "
        "in ten of the stretches lie."
    )
    return [
        finding(findings.cadence_finding(result)),
        card(
            "How far to trust it",
            None,
            html.P(trust),
            notes([*shared.ride_notes(fit, choices), *result.notes, *shared.refusals(outcomes)]),
        ),
        html.Div(
            [
                _curve(result, "Watts", "W", result.watts),
                _curve(result, "Zone", "zones", result.zones),
            ],
            className="columns",
        ),
        card(
            "By duration",
            "The rider's usual high cadence against their usual low one (the quartiles). Where the "
            "95 % range, From and To, spans zero, there is no clear difference.",
            table("cadence", _HEADERS, rows, text_columns=2),
        ),
    ]


def _curve(result: CadenceResult, what: str, unit: str, rows: np.ndarray) -> Component:
    estimate, low, high = rows
    hover = f"%{{y:+.2f}} {unit} at %{{x:.0f}} rpm<extra></extra>"
    figure = charts.figure(
        [
            charts.band(result.cadences, low, high, charts.ACCENT),
            charts.line(result.cadences, estimate, charts.ACCENT, hovertemplate=hover),
        ],
        280,
        xaxis=charts.axis("Cadence while pedalling (rpm)", showgrid=False),
        yaxis=charts.axis(f"Difference ({unit})", zeroline=True),
    )
    how = (
        f"Against the rider's middle cadence of {result.median:.0f} rpm. Where the shaded 95 % "
        "band covers zero, these rides cannot tell."
    )
    return card(f"{what} by cadence", how, charts.graph(f"cadence-{what.lower()}", figure))
