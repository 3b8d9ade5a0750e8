from dash import dcc, html

from analyses.power.rides import TooFewRides
from analyses.power.settings import BASIS_SIZES, N_FOLDS, PREDICTORS, USUAL_WINDOWS, PowerSettings
from analyses.runtime.fits import Refusal
from analyses.runtime.workspace import Workspace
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
from dashboard.pages.power.choices import Choices
from dashboard.pages.power.views import VIEWS
from data.errors import InputError
from data.sessions.channels import CHANNELS

_METHODS = {
    "smooth": "Smooth: with a roughness penalty",
    "paper": "Paper: unpenalised, as published",
}
_FOLDS = {"ride": "Whole rides", "window": "Single stretches, as in the paper"}
_EXTRAS = {"covariates": "Time into the ride, season and weight", "squad": "The rest of the squad"}


def layout(workspace: Workspace, address: Address) -> Children:
    athletes = {str(athlete.id): athlete.name for athlete in workspace.store.athletes.all()}
    if not athletes:
        need = "This page needs five or more rides with power from one athlete."
        return [page_heading("Power zones"), empty_state("No rides yet", need, *ways_to_start())]
    choices = Choices.read(workspace.store, address.query)
    if choices.view not in VIEWS:
        raise InputError("Power zones has no such view.")
    query = choices.query()
    windows = {str(n): f"{n} min" for n in sorted({*USUAL_WINDOWS, int(query["window"])})}
    views = segments(
        "power-view", "View", {name: v.label for name, v in VIEWS.items()}, choices.view
    )
    return [
        page_heading(
            "Power zones",
            select("power-athlete", "Athlete", athletes, query["athlete"], False, width=230),
            segments("power-window", "Length of a stretch", windows, query["window"]),
        ),
        html.Div(views, className="tabs"),
        html.Div(results(workspace, choices), id="power-results", className="stack"),
        _method(choices),
        dcc.Store(id="power-query", data=query),
        job_signal("power"),
    ]


def results(workspace: Workspace, choices: Choices) -> Children:
    athlete, view = choices.athlete, VIEWS[choices.view]

    def refused(reason: Refusal) -> Children:
        offers = [
            link_button("Check the FTP", f"/athletes/{athlete.id}?view=profile", primary=False)
        ]
        if not athlete.simulated:
            offers = [*ways_to_start(href("/import", athlete=athlete.id), demo=False), *offers]
        could_borrow = choices.view == "zones" and not choices.settings.squad
        if could_borrow and isinstance(reason, TooFewRides):
            pooled = href("/power", **choices.query() | {"extras": "squad"})
            offers.append(link_button("Borrow from the squad", pooled, primary=False))
        return [empty_state(f"No result for {athlete.name} yet", str(reason), *offers)]

    try:
        fit = view.request(workspace.store, choices)
        shown = when_fitted(workspace, "power", fit, lambda result: view.show(result, choices, fit))
    except Refusal as refusal:
        shown = refused(refusal)
    return [html.Div(simulated_badge(athlete)) if athlete.simulated else None, *shown]


def _method(choices: Choices) -> Component:
    query, settings = choices.query(), choices.settings
    channels = {name: CHANNELS[name].label for name in PREDICTORS}
    sizes = sorted({*BASIS_SIZES, settings.n_basis or BASIS_SIZES[0]})
    bases = {str(size): str(size) for size in sizes} | {"cv": "Chosen by cross-validation"}
    extras = [name for name in query["extras"].split(",") if name]
    usual = "Leave empty for the usual ones"
    return folded(
        "Method and settings",
        hint(
            "Functional ordinal logistic regression (FOLR; Jacques and Samardžić, 2022). Each "
            "stretch, or window, of each channel is expanded in cubic B-splines, and a cumulative "
            "logit links the integral of β(t) times the curve to the zone of the average power. "
            "The charts show β(t) scaled to zones, with bands from leaving out one ride at a time. "
            f"Errors come from {N_FOLDS}-fold cross-validation, and all tuning is done inside each "
            "training fold. Watts are estimated by neural networks and boosted trees (the method "
            "“best”). Method and basis apply to Zones and Which channels; extras, to Zones only."
        ),
        html.Div(
            [
                select("power-method", "Method", _METHODS, query["method"], width=320),
                select("power-folds", "Hold out", _FOLDS, query["folds"], width=320),
                select("power-basis", "Basis functions", bases, query["basis"], width=320),
                multi_select(
                    "power-channels", "Channels", channels, list(settings.channels), usual
                ),
                multi_select("power-extras", "Extras", _EXTRAS, extras, "Also learn from…"),
            ],
            className="row settings",
        ),
        is_open=settings != PowerSettings(settings.window_minutes),
    )
