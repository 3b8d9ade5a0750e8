from dash import dcc, html

from analyses.exertion.settings import MODELS, PRIORS
from analyses.exertion.typed_tables import is_typed
from analyses.runtime.fits import Refusal
from analyses.runtime.workspace import Workspace
from dashboard.components.controls import segments, select
from dashboard.components.datasets import dataset_heading, no_dataset, upload_button
from dashboard.components.jobs import job_signal, when_fitted
from dashboard.components.offers import template_button
from dashboard.components.text import (
    Children,
    Component,
    empty_state,
    folded,
    hint,
    link_button,
    notes,
)
from dashboard.navigation import Address, href
from dashboard.pages.exertion.choices import Choices, tables
from dashboard.pages.exertion.entry import layout as entry
from dashboard.pages.exertion.views import VIEWS
from data.errors import InputError


def layout(workspace: Workspace, address: Address) -> Children:
    store = workspace.store
    if address.query.get("view") == "type":
        return entry.layout(workspace, address)
    if not tables(store):
        return no_dataset("exertion", _type_button(None))
    choices = Choices.read(store, address.query)
    view, is_load = choices.query["view"], choices.data.axis.is_load
    if view not in VIEWS:
        raise InputError("Exertion has no such view.")
    bar = []
    if is_load:
        labels = {name: label for name, (label, _) in VIEWS.items()}
        bar.append(html.Div(segments("exertion-view", "View", labels, view), className="tabs"))
    if len(ratings := {name: name for name in choices.data.by_rating}) > 1:
        bar.append(select("exertion-rating", "Rating", ratings, choices.rating, show_label=False))
    return [
        dataset_heading(store, choices.dataset, _type_button(choices)),
        html.Div(bar, className="row") if bar else None,
        html.Div(results(workspace, choices), id="exertion-results", className="stack"),
        _method(choices),
        dcc.Store(id="exertion-query", data=choices.query),
        job_signal("exertion"),
    ]


def results(workspace: Workspace, choices: Choices) -> Children:
    _, show = VIEWS[choices.query["view"] if choices.data.axis.is_load else "groups"]
    try:
        return when_fitted(workspace, "exertion", choices.fit, lambda study: show(study, choices))
    except Refusal as refusal:
        offers = _type_button(None), upload_button("exertion", False), template_button("exertion")
        return [empty_state("No result yet", str(refusal), *offers), notes(choices.data.warnings)]


def _type_button(choices: Choices | None) -> Component:
    against = choices.dataset.id if choices and not is_typed(choices.dataset) else None
    return link_button("Type a test", href("/exertion", view="type", table=against), primary=False)


def _method(choices: Choices) -> Component:
    models = {"auto": "The better of those with own delays"}
    models |= {name: f"{name}: {words}" for name, words in MODELS.items()}
    model, prior = choices.pick("model", models), choices.pick("prior", PRIORS)
    delay = [
        hint(
            "Curves come from the Bayesian mixed models of Huebner and others (2014). "
            "Ratings are level up to a delay, and then rise as a quadratic (MQD) or a power (MPD). "
            "Every test has its own level, and in MQDV and MPDV its own delay. Ranges are 90 % "
            "credible intervals. With the weak prior, an athlete’s tests share most of their "
            "level. The paper’s prior takes them as separate people, and mistakes high ratings for "
            "an early delay."
        ),
        hint(
            "These models give a delay to any curve, even a straight line. So the onset is found "
            "apart, from each test’s shape alone. It is stated only if two stages lie before it, "
            "and a flat start is four times as likely as a smooth curve without one."
        ),
        select("exertion-model", "Model", models, model, width=320),
        select("exertion-prior", "Prior", PRIORS, prior, width=320),
    ]
    return folded(
        "Method and settings",
        hint(
            "Groups come from the functional clustering of James and Sugar (2003): each curve is "
            "its group’s mean plus a random spline of its own. It is fitted by EM from several "
            "starts, and BIC chooses the number of groups."
        ),
        *(delay if choices.data.axis.is_load else []),
        is_open=(model, prior) != ("auto", "weak"),
    )
