"""Every session, in a sortable table."""

import math

from analyses.athlete.squad import Profile
from analyses.athlete.zones import zone_of
from analyses.text.units import units
from analyses.text.wording import duration
from analyses.training.season import Season
from dashboard.analysis_page import Choices
from dashboard.components.tables import Cell, Row, grid, number
from dashboard.components.text import (
    Children,
    Component,
    card,
    finding,
)
from dashboard.pages.athlete.views import manage, shared
from data.sessions.sports import FTP, sport_of
from data.store import SessionSummary
from data.text import count


def show(choices: Choices) -> Children:
    season = shared.season_for(choices)
    if empty := shared.no_sessions(season):
        return empty
    how = (
        "Power and heart rate are averages; load is training stress. Click a heading to sort, or a "
        "start to open it."
    )
    return [
        shared.estimating(choices, season),
        finding(_summary(season.about)),
        card("Sessions", how, _listing(season)),
        manage.moving(choices.store, season.about),
    ]


def _summary(about: Profile) -> str:
    text = f"{count(len(about.sessions), 'session')}, {duration(about.recorded_s)} in all."
    ftp, weight = about.current_ftp, about.current_weight
    if ftp is None:
        return f"{text} No FTP is set yet."
    text += f" FTP is {'estimated at ' if about.ftp.estimated_from else ''}{ftp:.0f} W"
    return f"{text}, or {ftp / weight:.1f} W/kg." if weight else f"{text}."


def _listing(season: Season) -> Component:
    """The table of sessions.

    It has a column of names only if some have one, from an export or a GPX file.
    """
    about = season.about
    named = any(session.title for session in about.sessions)
    columns = {
        "Start": 150,
        **({"Name": 150} if named else {}),
        "Sport": 95,
        "Time (min)": 110,
        f"Distance ({units().distance_unit})": 130,
        "Power (W)": 115,
        "Zone": 95,
        "Load": 95,
        "Heart rate (bpm)": 145,
        "File": 120,
    }
    loads = {
        ride.id: Cell(round(stress), f"{stress:.0f} (est.)") if estimated else number(stress)
        for ride, stress, estimated in zip(
            season.rides, season.stress.tolist(), season.estimated, strict=True
        )
        if not math.isnan(stress)
    }
    rows = [_row(s, about, named, loads.get(s.id)) for s in reversed(about.sessions)]
    return grid("sessions", list(columns), rows, list(columns.values()))


def _row(session: SessionSummary, about: Profile, named: bool, load: Cell | None) -> Row:
    start = f"{units().local(session):%Y-%m-%d %H:%M}" if session.start else None
    ftp = about.ftp.on(session.day)
    if sport_of(session.sport).threshold is not FTP:
        zone = Cell(None, "not a ride")
    elif session.mean_power is None or ftp is None:
        zone = Cell(None, "no power" if session.mean_power is None else "no FTP")
    else:
        zone = number(int(zone_of(session.mean_power, ftp)))
    return [
        Cell(start, start or "Undated", f"/sessions/{session.id}"),
        *([session.title or ""] if named else []),
        sport_of(session.sport).label,
        number(session.recorded_s / 60),
        number(session.distance_m and session.distance_m / 1000 * units().km, 1),
        number(session.mean_power),
        zone,
        load or Cell(None, zone.shown if zone.value is None else "too short"),
        number(session.mean_heart_rate),
        session.file_name,
    ]
