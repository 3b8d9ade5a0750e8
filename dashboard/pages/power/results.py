"""The zone model's result, in the order that a coach reads it."""

import dash_mantine_components as dmc
from dash import html

from analyses.power import findings
from analyses.power.result import Effect, PowerResult
from analyses.wording import channel_words, count, percent
from analyses.zones import ZONES
from dashboard.components.charts import ACCENT, faded, graph
from dashboard.components.tables import Cell, Row, csv_button, number, table
from dashboard.components.text import Children, Component, card, finding, hint, notes
from dashboard.pages.power import figures
from data.channels import CHANNELS


def zone_results(result: PowerResult, ride_notes: tuple[str, ...]) -> Children:
    counts = [(f"Zone {zone}", int(n)) for zone, n in zip(ZONES, result.zone_counts, strict=True)]
    return [
        finding(findings.finding(result)),
        _trust(result, ride_notes),
        _coefficients(result),
        html.Div(
            [
                _confusion(result),
                card(
                    "How the riding splits into zones",
                    "Stretches by the zone of their average power. The model knows best the zones "
                    "that it has seen most.",
                    graph("zone-counts", figures.zone_count_figure(result.zone_counts)),
                    csv_button("zone-counts", ("Zone", "Stretches"), counts),
                ),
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


def _coefficients(result: PowerResult) -> Component:
    model = result.coefficients
    panels = [
        html.Div(
            [
                html.H3(CHANNELS[effect.channel].label),
                hint(findings.effect_words(effect)),
                graph(f"beta-{effect.channel}", figures.coefficient_figure(model, effect)),
            ]
        )
        for effect in model.effects
    ]
    headers = ("Channel", "Minute", "Beta (logits per unit)", "Lower 95 %", "Upper 95 %")
    rows = [row for effect in model.effects for row in _beta_rows(effect, model.minutes.tolist())]
    return card(
        "What goes with a higher zone, and when",
        "Above zero, more of the channel at that moment goes with a higher zone, the other "
        "channels being alike. A rising line means that building through the stretch does. Where "
        "the shaded 95 % band covers zero, the rides cannot tell. These are associations, "
        "not causes.",
        html.Div(panels, className="panels"),
        csv_button("coefficients", headers, rows),
    )


def _beta_rows(effect: Effect, minutes: list[float]) -> list[Row]:
    curves = zip(minutes, effect.beta.tolist(), *effect.beta_limits.tolist(), strict=True)
    return [(effect.channel, *(number(value, 4) for value in values)) for values in curves]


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


def _examples(result: PowerResult) -> Component:
    first = result.coefficients.effects[0].channel
    choice = dmc.Select(
        id="example-channel",
        data=[{"value": name, "label": CHANNELS[name].label} for name in result.channels],
        value=first,
        allowDeselect=False,
        w=170,
        **{"aria-label": "Channel to show"},
    )
    return card(
        "What each zone looks like",
        "Thin lines are a few stretches, picked at random. The thick line is the zone's average.",
        choice,
        graph("zone-examples", figures.examples_figure(result, first)),
    )
