from dash import dcc, html

from analyses.runtime import SLOW_IMPORTS
from analyses.runtime.workspace import Workspace
from dashboard.components.controls import segments
from dashboard.components.datasets import chosen_dataset, dataset_heading, no_dataset
from dashboard.components.jobs import job_signal
from dashboard.components.text import Children
from dashboard.navigation import Address
from dashboard.pages.race.choices import VIEWS, Choices
from dashboard.pages.race.controls import method, setting


def layout(workspace: Workspace, address: Address) -> Children:
    store = workspace.store
    if chosen_dataset(store, "race", address) is None:
        return no_dataset("race")
    choices = Choices.read(store, address.query)
    return [
        dataset_heading(store, choices.dataset),
        html.Div(segments(setting("view"), "View", VIEWS, choices.view), className="tabs"),
        html.Div(results(workspace, choices), id="race-results", className="stack"),
        method(choices),
        dcc.Store(id="race-query", data=choices.query()),
        job_signal("race"),
    ]


def results(workspace: Workspace, choices: Choices) -> Children:
    with SLOW_IMPORTS:
        from dashboard.pages.race.views import show
    return show(workspace, choices)
