"""The athlete's FTP, weight and name."""

import dash_mantine_components as dmc
from dash import html

from analyses.athlete.squad import Profile, profile
from analyses.text.units import units
from dashboard.analysis_page import Choices
from dashboard.components.controls import day_box
from dashboard.components.tables import csv_button
from dashboard.components.text import Children, Component, card, link_button
from dashboard.pages.athlete.views import manage
from data.store import Measurement
from data.store.access import viewer
from data.store.athletes import MeasurementKind


def show(choices: Choices) -> Children:
    store, about = choices.store, profile(choices.store, choices.athlete)
    measures = html.Div([_ftp_card(about), _weight_card(about)], className="columns")
    export = link_button("Export everything", f"/athletes/{about.athlete.id}/export", False, True)
    how = "A zip of the original files, FTP, weight, notes, reviews and rows in shared tables."
    how += " Importing it on another server gives the same athlete."
    managing = None if viewer() else manage.show(store, about)
    return [measures, card("Export", how, html.Div(export)), managing]


def _ftp_card(about: Profile) -> Component:
    how = (
        "Zones use the FTP in force on each ride's date. Leave the date empty for a value that "
        "holds from the start; undated rides use that one."
    )
    if not about.ftp.estimated_from:
        return card("FTP", how, *_history(about, "ftp", "W", about.ftp.entries))
    form = _history(about, "ftp", "W", [], proposed=about.ftp.entries[0].value)
    return card("FTP", how, html.P(about.ftp.remark, className="notice"), *form)


def _weight_card(about: Profile) -> Component:
    how = "Each weight holds from its date until the next."
    return card("Weight", how, *_history(about, "weight", units().weight_unit, about.weights))


def _history(
    about: Profile,
    kind: MeasurementKind,
    unit: str,
    entries: list[Measurement],
    proposed: float | None = None,
) -> Children:
    label = f"{'FTP' if kind == 'ftp' else 'Weight'} ({unit})"
    size = units().kg if kind == "weight" else 1
    items = [
        html.Li(
            [
                html.Span(
                    [
                        html.B(f"{entry.value * size:.4g} {unit}"),
                        f" from {entry.since or 'the start'}",
                    ]
                ),
                dmc.Button(
                    "Remove",
                    id={"forget": kind, "since": str(entry.since or "")},
                    variant="subtle",
                    size="compact-sm",
                ),
            ]
        )
        for entry in reversed(entries)
    ]
    updating = bool(entries) and about.last_day is not None
    form = [
        dmc.NumberInput(
            id={"measure": kind, "part": "value"},
            label=label,
            value=proposed or "",
            hideControls=True,
            w=110,
        ),
        day_box(
            {"measure": kind, "part": "since"},
            "From",
            units().today() if updating else None,
            "the start",
        ),
        dmc.Button("Save", id={"measure": kind, "part": "save"}, variant="default"),
    ]
    rows = [(str(entry.since or ""), round(entry.value * size, 2)) for entry in entries]
    return [
        html.Ul(items, className="history", id=f"{kind}-history") if items else None,
        html.Div(form, className="row controls"),
        html.Div(id={"measure": kind, "part": "problem"}),
        csv_button(kind, ("From", label), rows) if rows else None,
    ]
