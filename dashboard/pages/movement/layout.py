from dash import dcc, html

from analyses.movement.settings import METHODS, N_FOLDS, ROUGHNESSES, SMOOTHINGS, MovementSettings
from analyses.runtime.fits import Refusal
from analyses.runtime.workspace import Workspace
from dashboard.components.controls import segments, select
from dashboard.components.datasets import dataset_heading, no_dataset
from dashboard.components.drop_zone import upload_store
from dashboard.components.jobs import job_signal, when_fitted
from dashboard.components.text import Children, Component, empty_state, folded, hint, link_button
from dashboard.navigation import Address
from dashboard.pages.movement.choices import Choices
from dashboard.pages.movement.views import VIEWS
from dashboard.pages.movement.views.outliers import exclusions
from data.errors import InputError

_JUDGING = {"set": "Against the subject’s own baseline", "single": "Each curve alone"}
_BASIS_SIZES = (12, 17, 22, 27, 40, 60)


def layout(workspace: Workspace, address: Address) -> Children:
    if not workspace.store.datasets.all("movement"):
        return no_dataset("movement")
    choices = Choices.read(workspace.store, address.query)
    if choices.view not in VIEWS:
        raise InputError("Movement has no such view.")
    views = {name: view.label for name, view in VIEWS.items()}
    return [
        dataset_heading(workspace.store, choices.dataset),
        html.Div(segments("movement-view", "View", views, choices.view), className="tabs"),
        html.Div(results(workspace, choices), id="movement-results", className="stack"),
        _method(choices),
        dcc.Store(id="movement-query", data=choices.query()),
        upload_store("movement-upload"),
        job_signal("movement"),
    ]


def results(workspace: Workspace, choices: Choices) -> Children:
    view = VIEWS[choices.view]
    try:
        fit = view.fit(choices.dataset, choices.settings)
        return when_fitted(workspace, "movement", fit, lambda r: view.show(r, choices, workspace))
    except Refusal as refusal:
        columns = link_button("Check the columns", f"/tables/{choices.dataset.id}", primary=False)
        return [empty_state("No result yet", str(refusal), columns), exclusions(choices)]


def _method(choices: Choices) -> Component:
    query = choices.query()
    sizes = {str(size): str(size) for size in sorted({*_BASIS_SIZES, choices.settings.n_basis})}
    controls = (
        ("method", "Method", METHODS),
        ("judge", "Judge curves", _JUDGING),
        ("basis", "Basis functions", sizes),
        ("smoothing", "Smoothing", SMOOTHINGS),
        ("roughness", "Penalty", ROUGHNESSES),
    )
    return folded(
        "Method and settings",
        hint(
            "Functional linear discriminant analysis on multi-class penalised functional partial "
            "least squares (FLDA-PenMFPLS; Aguilera-Morillo and Aguilera, 2020). Curves are "
            "expanded in cubic B-splines and split into an offset, between-subject and "
            "within-subject variation. "
            "PLS reduces the within-subject part, and a curve goes to the nearest "
            "condition in the discriminant scores. The penalty λ and the number of components are "
            "chosen by leaving one subject out. “Best” also tries the curves lined up in time "
            "(registered) and free of phase. Conditions with an order use the functional ordinal "
            f"model instead. Accuracy comes from {N_FOLDS} folds of whole subjects, with every "
            "choice made inside each training fold."
        ),
        html.Div(
            [
                select(f"movement-{name}", label, options, query[name], width=320)
                for name, label, options in controls
            ],
            className="row settings",
        ),
        is_open=choices.settings != MovementSettings(),
    )
