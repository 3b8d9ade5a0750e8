"""The held-out confusion matrix, and the curves behind one of its cells."""

import numpy as np
from dash import html

from analyses.movement.result import MovementResult
from dashboard.analysis_page import Choices
from dashboard.components.charts import NEUTRAL, confusion_style, graph, group_colour
from dashboard.components.tables import Cell, Row, grid, share, table
from dashboard.components.text import Children, Component, card, swatches
from dashboard.pages.movement.figures.curves import departures_figure, raw_figure
from dashboard.pages.movement.views.shared import shown_name
from data.text import count


def matrix(result: MovementResult) -> Component:
    names, counts = result.conditions, result.held_out.confusion.tolist()

    def cell(true: int, said: int) -> Cell:
        curves = counts[true][said]
        style = confusion_style(curves, sum(counts[true]), true == said)
        if not curves:
            return Cell(0, "·", style=style)
        label = {"aria-label": _title(result, true, said), "data-setting": "movement-cell"}
        button = html.Button(f"{curves:,}", value=f"{true + 1},{said + 1}", **label)
        return Cell(curves, button, style=style)

    rows: list[Row] = [
        [f"Was {name}", *(cell(true, said) for said in range(len(names)))]
        for true, name in enumerate(names)
    ]
    return card(
        "Where it is right and wrong",
        "Held-out curves: each row is the true condition, and each column what the model said. "
        "Press a number to see those curves.",
        table("movement-confusion", ["Model said", *names], rows, kind="pressable"),
    )


def panel(result: MovementResult, choices: Choices) -> Children:
    held_out, study, names = result.held_out, result.cohort.study, result.conditions
    cells = {f"{t + 1},{s + 1}": (t, s) for t, s in np.argwhere(held_out.confusion).tolist()}
    if choices["cell"] not in cells:
        return []
    true, said = cells[choices["cell"]]
    rows = np.flatnonzero((held_out.classes == true) & (held_out.predicted == said))
    shown = list(dict.fromkeys([true, said]))
    key = {"These curves": NEUTRAL} | {f"Average of {names[k]}": group_colour(k) for k in shown}
    charts = [
        graph("movement-cell-raw", raw_figure(result, study.curves[rows], shown)),
        graph("movement-cell-departures", departures_figure(result, rows, shown)),
    ]
    listing: list[Row] = [
        (
            _subject(study.subjects[row], choices),
            study.trials[row],
            *(share(float(held_out.probabilities[row, k])) for k in shown),
        )
        for row in rows
    ]
    headers = ["Subject", "Trial", *(f"Chance of {names[k]}" for k in shown)]
    return [
        card(
            _title(result, true, said),
            "First as they were recorded, and then as the model saw them.",
            swatches(key),
            html.Div(charts, className="columns"),
            grid("movement-cell-curves", headers, listing, [140] * len(headers)),
        )
    ]


def _subject(name: str, choices: Choices) -> Cell:
    if not name:
        return Cell(None, "not named")
    return Cell(name, shown_name(choices, name), choices.address(view="subjects", subject=name))


def _title(result: MovementResult, true: int, said: int) -> str:
    names, curves = result.conditions, count(int(result.held_out.confusion[true, said]), "curve")
    verdict = "named correctly" if true == said else f"taken for “{names[said]}”"
    return f"{curves} of “{names[true]}”, {verdict}"
