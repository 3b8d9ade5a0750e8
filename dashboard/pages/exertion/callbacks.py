from dash import Dash, Input, Output, State, set_props

from analyses.runtime.workspace import Workspace
from dashboard.components.jobs import job_ended
from dashboard.components.text import Children, problem
from dashboard.navigation import href, remember
from dashboard.pages.exertion.choices import CONTROLS, Choices
from dashboard.pages.exertion.entry import callbacks as entry
from dashboard.pages.exertion.layout import results
from data.errors import InputError


def register(app: Dash, workspace: Workspace) -> None:
    entry.register(app, workspace)
    for name in CONTROLS:
        _follow(app, name)

    @app.callback(
        Output("exertion-results", "children"),
        Input("exertion-query", "data"),
        job_ended("exertion"),
        prevent_initial_call=True,
    )
    def show(query: dict[str, str], _ended: str) -> Children:
        remember(href("/exertion", **query))
        try:
            return results(workspace, Choices.read(workspace.store, query))
        except InputError as error:
            return [problem(str(error))]


def _follow(app: Dash, name: str) -> None:
    """A callback each, since controls come and go. With an output, it would fire as they come."""

    @app.callback(
        Input(f"exertion-{name}", "value"),
        State("exertion-query", "data"),
        prevent_initial_call=True,
    )
    def choose(value: str, query: dict[str, str]) -> None:
        stale = ("from", "to") if name == "person" else ()
        kept = {setting: text for setting, text in query.items() if setting not in stale}
        set_props("exertion-query", {"data": kept | {name: value}})
