from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from analyses.runtime.workspace import Workspace
from dashboard.components.controls import changed_setting
from dashboard.components.jobs import job_ended
from dashboard.components.text import Children
from dashboard.navigation import href, remember
from dashboard.pages.overlay.choices import setting
from dashboard.pages.overlay.layout import results


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("overlay-results", "children"),
        Output("overlay-query", "data"),
        job_ended("overlay"),
        Input(setting(ALL), "value"),
        State("overlay-query", "data"),
        prevent_initial_call=True,
    )
    def show(_ended: str, _values: list[Any], before: dict[str, str]) -> tuple[Children, Any]:
        query = before | {
            name: ",".join(value) or "none" if isinstance(value, list) else str(value)
            for name, value in changed_setting().items()
        }
        if query == before and ctx.triggered_id != "overlay-job-ended":
            raise PreventUpdate
        remember(href("/overlay", **query))
        return results(workspace, query), query
