"""The zone model's result, in the order that a coach reads it."""

import numpy as np
from dash import html

from analyses.power import findings
from analyses.power.result import Coefficients, Effect, PowerResult
from analyses.wording import channel_words, count, percent
from analyses.zones import ZONE_NAMES, ZONES
from dashboard.components.charts import ACCENT, ZONE_COLOURS, faded, graph
from dashboard.components.controls import select
from dashboard.components.tables import Cell, Row, bar, csv_button, number, table
from dashboard.components.text import Children, Component, card, finding, hint, notes
from dashboard.pages.power import figures
from data.channels import CHANNELS


def zone_results(result: PowerResult, ride_notes: tuple[str, ...]) -> Children:
    return [
        finding(findings.finding(result)),
        _trust(result, ride_notes),
        coefficients_card(result.coefficients),
        html.Div(
            [
                _confusion(result),
                _zone_counts(result),
                _examples(result),
                card(
                    "From effort score to zone",
                    "The model adds the channels up into one score, the linear predictor. Where "
                    "curves overlap, neighbouring zones are hard to tell apart.",
                    graph("zone-probabilities", figures.probability_figure(result.coefficients)),
                ),
            ],
            className="columns",
        ),
    ]


def _trust(result: PowerResult, ride_notes: tuple[str, ...]) -> Component:
    rows = [
        (
            name,
            number(scores.rmse, 2),
            Cell(round(scores.accuracy, 4), percent(scores.accuracy)),
            Cell(round(scores.within_one, 4), percent(scores.within_one)),
        )
        for name, scores in (("This model", result.scores), ("Always one zone", result.naive))
    ]
    headers = ("On held-out data", "Error in zones (RMSE)", "Exact zone", "Within one")
    used = (
        f"It learned from {count(result.rides, 'ride')}, cut into {result.windows:,} stretches of "
        f"{result.settings.window_minutes} min, using {channel_words(result.channels)}."
    )
    words = [html.P(f"{findings.trust(result)} {used}"), notes([*ride_notes, *result.notes])]
    return card(
        "How far to trust it",
        None,
        html.Div([html.Div(words), table("held-out", headers, rows)], className="columns"),
    )


def coefficients_card(model: Coefficients, name: str = "beta") -> Component:
    headers = ("Channel", "Minute", "Beta (logits per unit)", "Lower 95 %", "Upper 95 %")
    rows = [row for effect in model.effects for row in _beta_rows(effect, model.minutes)]
    curves = [graph(name, figures.coefficient_figure(model)), csv_button(name, headers, rows)]
    reading = [
        html.H3("Over the whole stretch"),
        table(
            f"{name}-effects",
            ("With the rest alike", "Zones", "From", "To", "Link"),
            [_effect_row(effect) for effect in model.effects],
        )
        if model.converged
        else hint("This fit cannot give sizes or bands."),
        html.H3("Reading the curves"),
        notes(
            [
                "Above zero, more of the channel at that moment goes with a higher zone. A curve's "
                "average is the figure in the table, which has its 95 % range beside it.",
                "Where the shaded 95 % band covers zero, these rides cannot tell.",
                "A curve that climbs from below zero to above means that a rise during the stretch "
                "counts, and not only the level. Heart rate often does, since it lags the effort.",
                "These are associations in past rides. They do not show what a change would cause.",
            ]
        ),
    ]
    return card(
        "What goes with a higher zone, and when",
        None,
        html.Div(
            [html.Div(curves), html.Div(reading, className="stack tight")], className="columns"
        ),
    )


def _effect_row(effect: Effect) -> Row:
    sizes = (number(zones, 2) for zones in (effect.zones, effect.low, effect.high))
    return findings.step_words(effect.channel), *sizes, "clear" if effect.clear else "unclear"


def _beta_rows(effect: Effect, minutes: np.ndarray) -> list[Row]:
    columns = np.column_stack([minutes, effect.beta, *effect.beta_limits])[::2].round(5)
    return [(effect.channel, *values) for values in columns.tolist()]


def _confusion(result: PowerResult) -> Component:
    def cell(stretches: int, total: int, on_diagonal: bool) -> Cell:
        style = {"background": faded(ACCENT, 0.08 + 0.6 * stretches / total)} if stretches else {}
        if on_diagonal:
            style |= {"fontWeight": "700", "boxShadow": "inset 0 0 0 1px var(--muted)"}
        return Cell(stretches, f"{stretches:,}" if stretches else "·", style=style)

    rows: list[Row] = [
        [f"Was Z{true}", *(cell(n, sum(row), true == said) for said, n in enumerate(row, 1))]
        for true, row in enumerate(result.confusion.tolist(), 1)
    ]
    return card(
        "Where it is right and wrong",
        "Held-out stretches: each row is the measured zone, and each column the zone that the "
        "model said. The outlined cells are correct.",
        table("confusion", ["Model said", *(f"Z{zone}" for zone in ZONES)], rows, kind="matrix"),
    )


def _zone_counts(result: PowerResult) -> Component:
    counts = result.zone_counts.tolist()
    rows: list[Row] = [
        (
            f"Z{zone} {name}",
            bar(n, n / max(counts), colour),
            Cell(round(n / sum(counts), 4), percent(n / sum(counts))),
        )
        for zone, name, colour, n in zip(ZONES, ZONE_NAMES, ZONE_COLOURS, counts, strict=True)
    ]
    return card(
        "How the riding splits into zones",
        "Stretches by the zone of their average power. The model knows best the zones that it has "
        "seen most.",
        table("zone-counts", ("Zone", "Stretches", "Share"), rows, 2, kind="bars"),
    )


def _examples(result: PowerResult) -> Component:
    first = result.coefficients.effects[0].channel
    labels = {name: CHANNELS[name].label for name in result.channels}
    choice = select("example-channel", "Channel to show", labels, first, show_label=False)
    return card(
        "What each zone looks like",
        "Thin lines are a few stretches, picked at random. The thick line is the zone's average.",
        choice,
        graph("zone-examples", figures.examples_figure(result, first)),
    )
