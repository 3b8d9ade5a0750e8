"""The curves by condition, and how their variation splits."""

from dash import html

from analyses.movement.result import MovementResult
from analyses.movement.signals import Signal
from analyses.text.wording import percent
from dashboard.analysis_page import Choices
from dashboard.components.charts import graph
from dashboard.components.text import Children, Component, card, finding
from dashboard.pages.movement.figures.curves import MOST_IN_A_PANEL, panels_figure
from dashboard.pages.movement.figures.variation import variation_figures
from dashboard.pages.movement.views.shared import (
    condition_key,
    fitted_study,
    signal_select,
)


def show(choices: Choices) -> Children:
    result = fitted_study(choices)
    signal, cohort = result.signal(choices["signal"], "recorded"), result.cohort
    sample = f"Thin lines are up to {MOST_IN_A_PANEL} curves of each condition"
    raw = None
    if signal.kind == "recorded":
        figure = panels_figure(result, signal, cohort.study.curves[:, signal.channel])
        reading = f"{sample}, and the thick line is the average of all."
        raw = card("Raw curves by condition", reading, graph("movement-raw", figure))
    smooth = card(
        "Smoothed curves by condition",
        f"{result.words(signal).about} {sample}, as splines. The thick line is the average of all.",
        graph("movement-smooth", panels_figure(result, signal, signal.curves)),
    )
    control = signal_select(choices, result, result.signals, signal)
    return [control, finding(_split(result, signal)), raw, smooth, _variation(result, signal)]


def _split(result: MovementResult, signal: Signal) -> str:
    cohort = result.cohort
    between, conditions, rest = map(percent, signal.variation(cohort.classes, cohort.subjects))
    if not cohort.crossed:
        return f"Of the variation in these curves, {conditions} goes with the condition."
    return (
        f"Of the variation in these curves, {between} lies between subjects. Within subjects, "
        f"{conditions} goes with the condition, and {rest} is their own response and noise."
    )


def _variation(result: MovementResult, signal: Signal) -> Component:
    title = "Between and within subjects"
    if not result.cohort.crossed:
        return card(title, "This needs subjects who each did several conditions.")
    between, within = variation_figures(result, signal)
    return card(
        title,
        "Both charts have one scale. Between: each subject’s baseline less everyone’s. Within: "
        "each subject’s conditions less their own baseline, with the group’s as thick lines.",
        condition_key(result),
        html.Div(
            [
                html.Div([html.H3("Between subjects"), graph("movement-between", between)]),
                html.Div([html.H3("Within subjects"), graph("movement-within", within)]),
            ],
            className="columns",
        ),
    )
