"""Every set of channels ranked, and each channel's importance for each duration."""

import numpy as np
from dash import html

from analyses.power import findings
from analyses.power.fits import SearchFit, each_duration
from analyses.power.result import SearchResult
from analyses.runtime.fits import Refusal
from analyses.text.wording import channel_words
from dashboard.analysis_page import Choices
from dashboard.components import charts
from dashboard.components.tables import Cell, Row, csv_button, number, table
from dashboard.components.text import Children, card, finding, notes
from dashboard.pages.power.views import shared
from data.sessions.channels import CHANNELS

Searches = dict[str, SearchResult | Refusal]

_SETS_LISTED = 7


def show(choices: Choices) -> Children:
    fit = each_duration(SearchFit, choices.store, choices.athlete, choices.settings)
    searches = choices.result(fit)
    result = shared.chosen_duration(searches, choices)
    good = max(int(choices.number("good") or 0), 0) or None
    usual = f"Leave empty to stop at the first break, after {result.good()}"
    box = choices.control("good", description=usual, max=len(result.ranking), allowDecimal=False)
    listed: list[Row] = [
        (channel_words(names).capitalize(), number(error, 3)) for names, error in result.ranking
    ]
    return [
        finding(findings.search_finding(result, good)),
        card(
            "How far to trust it",
            None,
            html.P(f"{findings.search_caution(result)} {shared.data_used(result.held_out)}"),
            notes(
                [
                    *shared.ride_notes(fit, choices),
                    *result.held_out.notes,
                    *shared.refusals(searches),
                ]
            ),
            box,
        ),
        html.Div(_charts(searches, result, good), className="columns"),
        shared.coefficients_card(result.coefficients, "The best set: what goes with a higher zone"),
        html.Div(
            [
                shared.confusion_card(result.held_out, "The best set: where it is right and wrong"),
                card(
                    "The leading sets",
                    "Differences in the last digit are luck.",
                    table("best-sets", ("Channels", "Error in zones"), listed[:_SETS_LISTED]),
                ),
            ],
            className="columns",
        ),
    ]


def _charts(searches: Searches, result: SearchResult, good: int | None) -> Children:
    """Draw the ranking and the importances. ``good`` applies to the chosen duration only."""
    shares = {
        name: found.importance_shares(good if found is result else None)
        for name, found in searches.items()
        if isinstance(found, SearchResult)
    }
    names = [name for name in CHANNELS if any(name in scores for scores in shares.values())]
    importance: list[Row] = [
        [CHANNELS[name].label, *(Cell(scores.get(name), None) for scores in shares.values())]
        for name in names
    ]
    ranking = [(", ".join(names), error) for names, error in result.ranking]
    return [
        card(
            "Every set of channels, from best to worst",
            "Each dot is one set; point at it to see which. The good sets are the blue ones, "
            "before the error first jumps.",
            charts.graph("search-ranking", _ranking_figure(result, result.good(good))),
            csv_button("channel-sets", ("Channels", "RMSE"), ranking),
        ),
        card(
            "How much each channel matters",
            "Further out means in more of the good sets, and in the better ones. At the rim, a "
            "channel is in all of them.",
            charts.graph("search-radar", _radar_figure(shares, names)),
            csv_button("importance", ("Channel", *shares), importance),
        ),
    ]


def _ranking_figure(result: SearchResult, good: int) -> charts.Figure:
    dots = charts.dots(
        np.arange(1, len(result.ranking) + 1),
        [error for _, error in result.ranking],
        [charts.ACCENT if rank < good else charts.NEUTRAL for rank in range(len(result.ranking))],
        text=[channel_words(names) for names, _ in result.ranking],
        hovertemplate="%{y:.3f} zones: %{text}<extra></extra>",
    )
    divide = {"type": "line", "x0": good + 0.5, "x1": good + 0.5, "yref": "paper", "y0": 0, "y1": 1}
    return charts.figure(
        [dots],
        340,
        shapes=[divide | {"line": {"color": charts.NEUTRAL, "dash": "dash", "width": 1}}],
        xaxis=charts.axis("Rank of the set", showgrid=False),
        yaxis=charts.axis("Held-out error (zones)"),
    )


def _radar_figure(shares: dict[str, dict[str, float]], names: list[str]) -> charts.Figure:
    around = [*names, names[0]]
    traces = [
        {
            "type": "scatterpolar",
            "mode": "lines+markers",
            "name": duration,
            "r": [round(100 * scores.get(name, 0)) for name in around],
            "theta": [CHANNELS[name].label for name in around],
            "line": {"color": colour, "dash": dash},
            "hovertemplate": "%{theta}: %{r} %",
        }
        for (duration, scores), (colour, dash) in zip(shares.items(), charts.SERIES, strict=False)
    ]
    scale = {"range": [0, 106], "tickvals": [50, 100], "showline": False}
    return charts.figure(
        traces,
        340,
        margin={"l": 84, "r": 84, "t": 28, "b": 28},
        polar={
            "bgcolor": "rgba(0,0,0,0)",
            "radialaxis": scale | {"angle": 0, "ticks": ""},
            "angularaxis": {
                "rotation": 90,
                "direction": "clockwise",
                "showline": False,
                "ticks": "",
            },
        },
        showlegend=True,
        legend={"orientation": "h", "x": 0.5, "xanchor": "center", "y": -0.12},
    )
