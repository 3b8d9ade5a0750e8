"""How well watts can be estimated for a ride without a power meter."""

import numpy as np
from dash import html

from analyses.power import findings
from analyses.power.fits import WattsFit
from analyses.power.result import WattsResult
from dashboard.analysis_page import Choices
from dashboard.components import charts
from dashboard.components.tables import csv_button
from dashboard.components.text import Children, card, finding, hint
from dashboard.pages.power.views import shared

_MOST_DOTS = 1000


def show(choices: Choices) -> Children:
    fit = WattsFit(choices.store, choices.athlete, choices.settings)
    result = choices.result(fit)
    shown = slice(None, None, -(-len(result.measured) // _MOST_DOTS))
    rows = np.column_stack([result.measured, result.estimated, *result.limits]).round(1).tolist()
    how = (
        "Each dot is a stretch that the model had not seen; on the line, the estimate was exact. "
        "Grey dots fell outside their 80 % range, as about one in five should."
    )
    if shown.step > 1:
        how += f" One stretch in {shown.step} is drawn."
    sessions = html.A(
        "any of this athlete's sessions", href=f"/athletes/{choices.athlete.id}?view=sessions"
    )
    return [
        finding(findings.watts_finding(result)),
        hint(["Open ", sessions, " for its estimated watts, or for expected against measured."]),
        shared.trust_card(result.held_out, fit.rides.notes, findings.watts_trust(result)),
        html.Div(
            [
                card(
                    "Estimated against measured",
                    how,
                    charts.graph("watts-scatter", _scatter(result, shown)),
                    csv_button(
                        "watts", ("Measured", "Estimated", "Lower 80 %", "Upper 80 %"), rows
                    ),
                ),
                shared.confusion_card(result.held_out),
            ],
            className="columns",
        ),
    ]


def _scatter(result: WattsResult, shown: slice) -> charts.Figure:
    measured, estimated, covered = (
        result.measured[shown],
        result.estimated[shown],
        result.covered[shown],
    )
    ends = [min(measured.min(), estimated.min()), max(measured.max(), estimated.max())]
    hover = "Estimated %{x:.0f} W, measured %{y:.0f} W<extra></extra>"
    traces = [
        charts.dots(
            estimated[rows], measured[rows], charts.faded(colour, 0.6), 5, hovertemplate=hover
        )
        for rows, colour in ((covered, charts.ACCENT), (~covered, charts.NEUTRAL))
    ]
    return charts.figure(
        [*traces, charts.line(ends, ends, charts.NEUTRAL, 1, hoverinfo="skip")],
        340,
        xaxis=charts.axis("Estimated average power (W)"),
        yaxis=charts.axis("Measured average power (W)"),
    )
