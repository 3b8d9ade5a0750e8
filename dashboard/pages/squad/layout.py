import dash_mantine_components as dmc
from dash import html

from analyses.demo import demo_job
from analyses.squad import Profile, profile
from analyses.workspace import Workspace
from dashboard.components.jobs import job_panel, job_signal
from dashboard.components.offers import demo_button, ways_to_start
from dashboard.components.tables import Cell, Row, number, table
from dashboard.components.text import (
    Children,
    Component,
    card,
    empty_state,
    link_button,
    page_heading,
)
from dashboard.navigation import Address, href

_HEADERS = (
    "Athlete",
    "Data",
    "Analysis",
    "Sessions",
    "Hours",
    "Last session",
    "FTP (W)",
    "Weight (kg)",
)


def layout(workspace: Workspace, address: Address) -> Children:
    return [
        page_heading("Squad", link_button("Import rides", "/import")),
        html.Div(squad(workspace), id="squad-content", className="stack"),
        card(
            "Add an athlete",
            "Importing rides under a new name adds the athlete too.",
            html.Div(
                [
                    dmc.TextInput(id="new-athlete", label="Name", value=""),
                    dmc.Button("Add athlete", id="add-athlete", variant="default"),
                ],
                className="row controls",
            ),
            html.Div(id="add-athlete-problem"),
        ),
        job_signal("demo"),
    ]


def squad(workspace: Workspace) -> Children:
    job = demo_job(workspace)
    simulating = [job_panel("demo", job, can_retry=False)] if job and job.active else []
    athletes = [a for a in workspace.store.athletes.all() if not (simulating and a.simulated)]
    if not athletes:
        need = "Import some rides to begin, or look around with a simulated squad."
        return simulating or [empty_state("No athletes yet", need, *ways_to_start())]

    rows = [_row(profile(workspace.store, athlete)) for athlete in athletes]
    listing = html.Div(table("squad", _HEADERS, rows, text_columns=3), className="card")
    if any(athlete.simulated for athlete in athletes):
        return [_demo_notice(), listing]
    return [listing, *(simulating or [html.Div(demo_button())])]


def _demo_notice() -> Component:
    text = "The demo is simulated by Formcurve. None of its riders, rides or results is real."
    remove = dmc.Button("Remove the demo squad", id="remove-demo", variant="default")
    return html.Div([html.P(text), remove], className="notice")


def _row(profile: Profile) -> Row:
    athlete, ftp = profile.athlete, profile.current_ftp
    estimated = ftp and profile.ftp.estimated_from
    last = profile.last_day
    return [
        Cell(athlete.name, athlete.name, f"/athletes/{athlete.id}"),
        Cell("simulated", html.Span("Simulated", className="badge"))
        if athlete.simulated
        else "Real",
        Cell("", "Power zones", href("/power", athlete=athlete.id)),
        len(profile.sessions),
        number(profile.recorded_s / 3600),
        str(last) if last else Cell(None, "undated" if profile.sessions else "none yet"),
        Cell(ftp, f"{ftp:.0f} (estimate)") if estimated else number(ftp, missing="not set"),
        number(profile.current_weight, 1, missing="not set"),
    ]
