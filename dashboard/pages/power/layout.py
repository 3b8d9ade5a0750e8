from dash import html

from analyses.fits import Refusal
from analyses.power.requests import ZoneFit
from analyses.power.rides import choose_rides
from analyses.power.settings import N_BASIS, N_FOLDS, PREDICTORS, USUAL_WINDOWS, PowerSettings
from analyses.workspace import Workspace
from dashboard.components.controls import multi_select, segments, select
from dashboard.components.jobs import job_signal, when_fitted
from dashboard.components.offers import ways_to_start
from dashboard.components.text import (
    Children,
    Component,
    empty_state,
    folded,
    hint,
    link_button,
    page_heading,
    simulated_badge,
)
from dashboard.navigation import Address, href
from dashboard.pages.power.results import zone_results
from data.channels import CHANNELS
from data.errors import InputError
from data.store import Athlete

_METHODS = {
    "smooth": "Smooth: with a roughness penalty",
    "paper": "Paper: unpenalised, as published",
}
_FOLDS = {"ride": "Whole rides", "window": "Single stretches, as in the paper"}


def layout(workspace: Workspace, address: Address) -> Children:
    athletes = workspace.store.athletes.all()
    if not athletes:
        need = "This page needs five or more rides with power from one athlete."
        return [page_heading("Power zones"), empty_state("No rides yet", need, *ways_to_start())]
    wanted = address.number("athlete") or athletes[0].id
    athlete = next((athlete for athlete in athletes if athlete.id == wanted), None)
    if athlete is None:
        raise InputError("This athlete is not in the squad. They may have been deleted.")
    usual, query = PowerSettings(), address.query
    settings = PowerSettings(
        address.number("window") or usual.window_minutes,
        query.get("method", usual.method),
        tuple(filter(None, query.get("channels", "").split(","))),
        query.get("folds", usual.folds),
    )
    return [
        page_heading("Power zones", *_choices(athletes, athlete, settings)),
        html.Div(results(workspace, athlete, settings), id="power-results", className="stack"),
        _method(settings),
        job_signal("power"),
    ]


def results(workspace: Workspace, athlete: Athlete, settings: PowerSettings) -> Children:
    def refused(reason: str) -> Children:
        offers = (
            [] if athlete.simulated else ways_to_start(href("/import", athlete=athlete.id), False)
        )
        sessions = link_button("Sessions and FTP", f"/athletes/{athlete.id}", primary=False)
        return [empty_state(f"No result for {athlete.name} yet", reason, *offers, sessions)]

    try:
        rides = choose_rides(workspace.store, athlete, settings.window_minutes)
    except Refusal as refusal:
        return refused(str(refusal))
    fit = ZoneFit(rides, settings)
    shown = when_fitted(workspace, "power", fit, lambda r: zone_results(r, rides.notes), refused)
    return [html.Div(simulated_badge(athlete)) if athlete.simulated else None, *shown]


def _choices(athletes: list[Athlete], athlete: Athlete, settings: PowerSettings) -> Children:
    names = {str(option.id): option.name for option in athletes}
    windows = {str(n): f"{n} min" for n in sorted({*USUAL_WINDOWS, settings.window_minutes})}
    return [
        select("power-athlete", "Athlete", names, str(athlete.id), show_label=False, width=230),
        segments("power-window", "Length of a stretch", windows, str(settings.window_minutes)),
    ]


def _method(settings: PowerSettings) -> Component:
    labels = {name: CHANNELS[name].label for name in PREDICTORS}
    usual = "Leave empty for the usual ones"
    return folded(
        "Method and settings",
        hint(
            "Functional ordinal logistic regression (FOLR; Jacques and Samardžić, 2022). Each "
            f"stretch, or window, of each channel is expanded in {N_BASIS} cubic B-splines, and a "
            "cumulative logit links the integral of β(t) times the curve to the zone of the "
            "average power. The charts show β(t) scaled to zones, with bands from leaving out one "
            f"ride at a time. Errors come from {N_FOLDS}-fold cross-validation, and the smooth "
            "method chooses its penalty inside each training fold."
        ),
        html.Div(
            [
                select("power-method", "Method", _METHODS, settings.method, width=300),
                select("power-folds", "Hold out", _FOLDS, settings.folds, width=300),
                multi_select("power-channels", "Channels", labels, list(settings.channels), usual),
            ],
            className="row settings",
        ),
        is_open=settings != PowerSettings(settings.window_minutes),
    )
