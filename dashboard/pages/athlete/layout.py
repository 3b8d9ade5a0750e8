import dash_mantine_components as dmc
from dash import dcc, html

from analyses.athlete.squad import profile
from analyses.runtime.workspace import Workspace
from analyses.training.season import Season, season_of
from dashboard.components.controls import segments
from dashboard.components.jobs import job_signal, waiting_for
from dashboard.components.offers import ways_to_start
from dashboard.components.text import Children, empty_state, link_button, page_heading
from dashboard.navigation import Address, href
from dashboard.pages.athlete.views import compare, manage, overview, sessions, setting, training
from dashboard.pages.athlete.views import profile as profile_view
from data.errors import InputError
from data.store import Athlete

_VIEWS = {
    "overview": "Overview",
    "training": "Load and power",
    "compare": "Two periods",
    "sessions": "Sessions",
    "profile": "FTP and profile",
}


def layout(workspace: Workspace, address: Address) -> Children:
    athlete = workspace.store.athletes.get(address.id)
    if athlete is None:
        raise InputError("This athlete is not in the squad. They may have been deleted.")
    view = address.query.get("view", "")
    query = address.query | {"view": view if view in _VIEWS else "overview"}
    add_rides = href("/import", athlete=athlete.id)
    return [
        page_heading(
            athlete.name,
            None if athlete.simulated else link_button("Import rides", add_rides, primary=False),
            link_button("Power zones", href("/power", athlete=athlete.id), primary=False),
            dmc.Button("Review", id="start-review"),
            of=athlete,
        ),
        html.Div(segments(setting("view"), "View", _VIEWS, query["view"]), className="tabs"),
        html.Div(results(workspace, athlete, query), id="athlete-results", className="stack"),
        dcc.Store(id="athlete-id", data=athlete.id),
        dcc.Store(id="athlete-query", data=query),
        job_signal("athlete"),
    ]


def results(workspace: Workspace, athlete: Athlete, query: dict[str, str]) -> Children:
    about, view = profile(workspace.store, athlete), query["view"]
    if view == "profile":
        return profile_view.show(workspace.store, about)
    season = season_of(workspace, about)
    if not isinstance(season, Season):
        return [waiting_for(workspace, "athlete", {"Load": season})]
    need = "Import FIT, TCX, GPX or CSV files, or a whole Strava or Garmin export."
    offers = ways_to_start(href("/import", athlete=athlete.id), demo=False)
    empty = [] if about.sessions else [empty_state("No sessions yet", need, *offers)]
    if view not in ("training", "compare", "sessions"):
        return [*empty, *overview.show(workspace, season)]
    if empty:
        return empty
    if view == "compare":
        return compare.show(season, query)
    waiting = waiting_for(workspace, "athlete", {"Load": season.pending} if season.pending else {})
    if view == "sessions":
        return [waiting, *sessions.show(season), manage.moving(workspace.store, about)]
    return [waiting, *training.show(workspace.store, season, query)]
