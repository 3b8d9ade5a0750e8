from typing import Any

from dash import Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from analyses.runtime.workspace import Workspace
from dashboard.components.charts import Figure
from dashboard.components.jobs import job_ended
from dashboard.components.text import Children, problem
from dashboard.navigation import href, remember
from dashboard.pages.power.choices import Choices
from dashboard.pages.power.layout import results
from dashboard.pages.power.views import VIEWS, channels
from dashboard.pages.power.views.zone_figures import examples_figure
from data.errors import InputError

# Each has a control with the id "power-<name>", and is a setting in the address.
_CONTROLS = ("athlete", "view", "window", "method", "channels", "folds", "basis", "extras")
_QUERY = State("power-query", "data")


def register(app: Dash, workspace: Workspace) -> None:
    def on_screen(query: dict[str, str]) -> tuple[Any, Choices]:
        """The result being shown. If the rides have changed since, the page is left as it is."""
        try:
            choices = Choices.read(workspace.store, query)
            result = VIEWS[choices.view].request(workspace.store, choices).cached(workspace)
        except InputError:
            result = None
        if result is None:
            raise PreventUpdate
        return result, choices

    @app.callback(
        Output("power-results", "children"),
        Output("power-query", "data"),
        job_ended("power"),
        *(Input(f"power-{name}", "value") for name in _CONTROLS),
        prevent_initial_call=True,
    )
    def show(_ended: str, *values: str | list[str]) -> tuple[Children, dict[str, str]]:
        texts = (value if isinstance(value, str) else ",".join(value) for value in values)
        query = dict(zip(_CONTROLS, texts, strict=True))
        try:
            choices = Choices.read(workspace.store, query)
        except InputError as error:
            return [problem(str(error))], no_update
        remember(href("/power", **query))
        return results(workspace, choices), query

    @app.callback(
        Output("zone-examples", "figure"),
        Input("example-channel", "value"),
        _QUERY,
        prevent_initial_call=True,
    )
    def show_examples(channel: str, query: dict[str, str]) -> Figure:
        return examples_figure(on_screen(query)[0], channel)

    @app.callback(
        Output("search-finding", "children"),
        Output("search-charts", "children"),
        Input("search-good", "value"),
        _QUERY,
        prevent_initial_call=True,
    )
    def move_the_break(good: int | str | None, query: dict[str, str]) -> tuple[str, Children]:
        query = query | {"good": str(good or "")}
        searches, choices = on_screen(query)
        remember(href("/power", **query))
        return channels.words(searches, choices), channels.charts_for(searches, choices)
