"""The ordinal model's result, in the order that a coach reads it."""

from dash import html

from analyses.power import findings
from analyses.power.fits import ZoneFit
from analyses.power.result import PowerResult
from dashboard.components.charts import graph
from dashboard.components.controls import select
from dashboard.components.text import Children, Component, card, finding
from dashboard.components.zones import zone_table
from dashboard.pages.power.choices import Choices
from dashboard.pages.power.views import shared
from dashboard.pages.power.views import zone_figures as figures
from data.sessions.channels import CHANNELS
from data.store import Store


def request(store: Store, choices: Choices) -> ZoneFit:
    return ZoneFit(store, choices.athlete, choices.settings)


def show(result: PowerResult, choices: Choices, fit: ZoneFit) -> Children:
    probabilities = card(
        "From effort score to zone",
        "The model adds the channels up into one score, the linear predictor. Where curves "
        "overlap, neighbouring zones are hard to tell apart.",
        graph("zone-probabilities", figures.probability_figure(result.coefficients)),
    )
    cards = [shared.confusion_card(result.held_out), _zone_counts(result), _examples(result)]
    return [
        finding(findings.finding(result)),
        shared.trust_card(result.held_out, fit.rides.notes),
        shared.coefficients_card(result.coefficients, "What goes with a higher zone, and when"),
        html.Div([*cards, probabilities], className="columns"),
    ]


def _zone_counts(result: PowerResult) -> Component:
    return card(
        "How the riding splits into zones",
        "Stretches by the zone of their average power. The model knows best the zones that it has "
        "seen most.",
        zone_table("zone-counts", "Stretches", result.held_out.zone_counts),
    )


def _examples(result: PowerResult) -> Component:
    first = result.coefficients.effects[0].channel
    labels = {name: CHANNELS[name].label for name in result.held_out.channels}
    choice = select("example-channel", "Channel to show", labels, first, show_label=False)
    return card(
        "What each zone looks like",
        "Thin lines are a few stretches, picked at random. The thick line is the zone's average.",
        choice,
        graph("zone-examples", figures.examples_figure(result, first)),
    )
