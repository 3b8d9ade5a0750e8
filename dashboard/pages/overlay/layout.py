from dash import dcc, html

from analyses.runtime.workspace import Workspace
from dashboard.components.controls import segments
from dashboard.components.jobs import job_signal
from dashboard.components.offers import ways_to_start
from dashboard.components.text import Children, empty_state, page_heading
from dashboard.navigation import Address
from dashboard.pages.overlay import athletes, sessions
from dashboard.pages.overlay.choices import setting

_VIEWS = {"athletes": "Athletes", "sessions": "Sessions"}


def layout(workspace: Workspace, address: Address) -> Children:
    if not workspace.store.athletes.all():
        need = "Import some rides, to draw sessions or athletes on one chart."
        return [page_heading("Overlay"), empty_state("No athletes yet", need, *ways_to_start())]
    view = address.query.get("view", "sessions" if "sessions" in address.query else "")
    query = address.query | {"view": view if view in _VIEWS else "athletes"}
    return [
        page_heading("Overlay"),
        html.Div(segments(setting("view"), "View", _VIEWS, query["view"]), className="tabs"),
        html.Div(results(workspace, query), id="overlay-results", className="stack"),
        dcc.Store(id="overlay-query", data=query),
        job_signal("overlay"),
    ]


def results(workspace: Workspace, query: dict[str, str]) -> Children:
    return (sessions if query["view"] == "sessions" else athletes).show(workspace, query)
