from datetime import date

import dash_mantine_components as dmc
from dash import dcc, html

from analyses.squad import Profile, profile
from analyses.wording import count, duration
from analyses.workspace import Workspace
from analyses.zones import zone_of
from dashboard.components.confirm import confirmed_button
from dashboard.components.offers import ways_to_start
from dashboard.components.tables import Cell, Row, csv_button, grid, number
from dashboard.components.text import (
    Children,
    Component,
    card,
    empty_state,
    finding,
    folded,
    hint,
    link_button,
    page_heading,
)
from dashboard.navigation import Address, href
from data.errors import InputError
from data.session import CYCLING
from data.store import Measurement, SessionSummary
from data.store.athletes import Kind

_COLUMNS = {
    "Start (UTC)": 165,
    "Name": 160,
    "Sport": 105,
    "Time (min)": 120,
    "Distance (km)": 135,
    "Power (W)": 120,
    "Zone": 105,
    "Heart rate (bpm)": 150,
    "File": 130,
}


def layout(workspace: Workspace, address: Address) -> Children:
    athlete = workspace.store.athletes.get(address.id)
    if athlete is None:
        raise InputError("This athlete is not in the squad. They may have been deleted.")
    about = profile(workspace.store, athlete)
    add_rides = href("/import", athlete=athlete.id)
    heading = page_heading(
        athlete.name,
        None if athlete.simulated else link_button("Import rides", add_rides, primary=False),
        link_button("Power zones", href("/power", athlete=athlete.id)),
        of=athlete,
    )
    if about.sessions:
        how = "Power and heart rate are averages. Click a heading to sort, or a start to open it."
        sessions = [finding(_summary(about)), card("Sessions", how, _listing(about))]
    else:
        need = "Import FIT, TCX, GPX or CSV files, or a whole Strava or Garmin export."
        sessions = [empty_state("No sessions yet", need, *ways_to_start(add_rides, demo=False))]
    return [
        dcc.Store(id="athlete-id", data=athlete.id),
        heading,
        *sessions,
        html.Div([_ftp_card(about), _weight_card(about)], className="columns"),
        _manage(about),
    ]


def _summary(about: Profile) -> str:
    text = f"{count(len(about.sessions), 'session')}, {duration(about.recorded_s)} in all."
    ftp, weight = about.current_ftp, about.current_weight
    if ftp is None:
        return f"{text} No FTP is set yet."
    text += f" FTP is {'estimated at ' if about.ftp.estimated_from else ''}{ftp:.0f} W"
    return f"{text}, or {ftp / weight:.1f} W/kg." if weight else f"{text}."


def _listing(about: Profile) -> Component:
    """Names come from exports and GPX files, so many athletes have none."""
    named = any(session.title for session in about.sessions)
    columns = {header: width for header, width in _COLUMNS.items() if named or header != "Name"}
    rows = [_session_row(session, about, named) for session in reversed(about.sessions)]
    return grid("sessions", list(columns), rows, list(columns.values()))


def _session_row(session: SessionSummary, about: Profile, named: bool) -> Row:
    start = f"{session.start:%Y-%m-%d %H:%M}" if session.start else None
    ftp = about.ftp.on(session.day)
    if session.sport != CYCLING:
        zone = Cell(None, "not a ride")
    elif session.mean_power is None or ftp is None:
        zone = Cell(None, "no power" if session.mean_power is None else "no FTP")
    else:
        zone = number(int(zone_of(session.mean_power, ftp)))
    return [
        Cell(start, start or "Undated", f"/sessions/{session.id}"),
        *([session.title or ""] if named else []),
        session.sport.replace("_", " ").capitalize(),
        number(session.recorded_s / 60),
        number(session.distance_m and session.distance_m / 1000, 1),
        number(session.mean_power),
        zone,
        number(session.mean_heart_rate),
        session.file_name,
    ]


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
    return card("Weight", how, *_history(about, "weight", "kg", about.weights))


def _history(
    about: Profile, kind: Kind, unit: str, entries: list[Measurement], proposed: float | None = None
) -> Children:
    label = f"{'FTP' if kind == 'ftp' else 'Weight'} ({unit})"
    items = [
        html.Li(
            [
                html.Span(
                    [html.B(f"{entry.value:g} {unit}"), f" from {entry.since or 'the start'}"]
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
        dmc.DateInput(
            id={"measure": kind, "part": "since"},
            label="From",
            value=str(date.today()) if updating else None,
            valueFormat="YYYY-MM-DD",
            placeholder="the start",
            clearable=True,
            clearButtonProps={"aria-label": "Clear the date"},
            w=150,
        ),
        dmc.Button("Save", id={"measure": kind, "part": "save"}, variant="default"),
    ]
    rows = [(str(entry.since or ""), entry.value) for entry in entries]
    return [
        html.Ul(items, className="history", id=f"{kind}-history") if items else None,
        html.Div(form, className="row controls"),
        html.Div(id={"measure": kind, "part": "problem"}),
        csv_button(kind, ("From", label), rows) if rows else None,
    ]


def _manage(about: Profile) -> Component:
    name = about.athlete.name
    question = (
        f"Delete {name}, with {count(len(about.sessions), 'session')} and the original files? "
        "This cannot be undone."
    )
    controls = [
        dmc.TextInput(id="athlete-name", label="Name", value=name),
        dmc.Button("Rename", id="rename-athlete", variant="default"),
        confirmed_button("delete-athlete", "Delete athlete", question, "Delete for good"),
    ]
    return folded(
        "Rename or delete",
        hint("Renaming keeps every session and result."),
        html.Div(controls, className="row controls"),
        html.Div(id="rename-problem"),
    )
