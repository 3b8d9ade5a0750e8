"""Notes on an athlete or a session: their list, their form, and their marks on a chart."""

from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html
from dash.exceptions import PreventUpdate

from analyses.runtime.workspace import Workspace
from analyses.text.units import units
from analyses.text.wording import day_words
from dashboard.components.charts import faded, literal
from dashboard.components.controls import day_box, read_day
from dashboard.components.text import Component, card, problem
from dashboard.navigation import redraw
from data.errors import InputError
from data.store import Note, SessionSummary, Store

_COLOUR = "#b5a400"
_LABEL_LENGTH = 24


def notes_card(store: Store, athlete_id: int, session: SessionSummary | None = None) -> Component:
    notes = store.notes.of_athlete(athlete_id)
    day = units().today()
    if session:
        notes = [note for note in notes if note.session_id == session.id]
        day = units().local(session).date() if session.start else day
        how = "To mark a stretch, zoom the chart to it or give its minutes."
        stretch = [
            dmc.NumberInput(
                id=f"note-{end}", label=f"{label} (min)", value="", hideControls=True, w=110
            )
            for end, label in (("start", "From"), ("end", "To"))
        ]
    else:
        how = "A note with a last day marks that stretch on the fitness chart."
        stretch = [dcc.Store(id="note-start"), day_box("note-end", "Until", None, "optional")]
    form = [
        day_box("note-day", "Date", day),
        *stretch,
        dmc.Button("Add note", id="note-add", variant="default"),
    ]
    return card(
        "Notes",
        how,
        dmc.Textarea(id="note-text", label="Note", value="", autosize=True, minRows=2),
        html.Div(form, className="row controls"),
        html.Div(id="note-problem"),
        html.Ul([_item(note, session) for note in notes], id="notes", className="history"),
        dcc.Store(id="note-on", data={"athlete": athlete_id, "session": session and session.id}),
    )


def marks(stretches: list[tuple[Any, Any, str]]) -> dict[str, list[dict[str, Any]]]:
    """The ``shapes`` and ``annotations`` of a figure, for (start, end, text) on its x axis."""
    shapes, labels = [], []
    for start, end, text in stretches:
        tint = {"fillcolor": faded(_COLOUR, 0.16), "line": {"width": 0}, "layer": "below"}
        shapes.append(
            {"type": "rect", "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1} | tint
        )
        short = (
            text
            if len(text) <= _LABEL_LENGTH
            else f"{text[: _LABEL_LENGTH - 1].rpartition(' ')[0]}…"
        )
        corner = {"yref": "paper", "y": 1, "xanchor": "left", "yanchor": "top", "showarrow": False}
        labels.append({"x": start, "text": literal(short)} | corner)
    return {"shapes": shapes, "annotations": labels}


def register(app: Dash, workspace: Workspace) -> None:
    store = workspace.store

    @app.callback(
        Output("note-problem", "children"),
        Input("note-add", "n_clicks"),
        *(State(f"note-{part}", "value") for part in ("text", "day", "start", "end")),
        State("note-on", "data"),
        prevent_initial_call=True,
    )
    def add(
        clicks: int | None, text: str, day: str | None, start: Any, end: Any, on: dict[str, Any]
    ) -> Component:
        if not clicks:
            raise PreventUpdate
        until: date | None = None
        span = None
        try:
            if not on["session"]:
                until = read_day(end)
            elif start not in ("", None) or end not in ("", None):
                span = 60 * float(start), 60 * float(end)
            dated = read_day(day) or units().today()
            store.notes.add(Note(on["athlete"], dated, text, until, on["session"], span))
        except InputError as error:
            return problem(str(error))
        except (TypeError, ValueError):
            return problem("A stretch needs both its start and its end.")
        redraw()
        return None

    @app.callback(Input({"note-delete": ALL}, "n_clicks"), prevent_initial_call=True)
    def delete(_clicks: list[int | None]) -> None:
        if ctx.triggered_id and ctx.triggered[0]["value"]:
            store.notes.delete(ctx.triggered_id["note-delete"])
            redraw()


def _item(note: Note, session: SessionSummary | None) -> Component:
    when = day_words(note.day) + (f" to {day_words(note.until)}" if note.until else "")
    where = f"/sessions/{note.session_id}"
    if note.span:
        start, end = (seconds / 60 for seconds in note.span)
        when, where = (
            f"{when}, minute {start:.4g} to {end:.4g}",
            f"{where}?zoom={start:.2f},{end:.2f}",
        )
    linked = note.session_id and (note.span or not session)
    return html.Li(
        [
            html.Div([html.A(when, href=where) if linked else html.B(when), html.P(note.text)]),
            dmc.Button("Remove", id={"note-delete": note.id}, variant="subtle", size="compact-sm"),
        ]
    )
