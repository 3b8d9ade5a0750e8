"""Restoring and erasing."""

from dash import ALL, Dash, Input, Output, ctx
from dash.exceptions import PreventUpdate

from analyses.personal_data.deleting import erase
from analyses.runtime.workspace import Workspace
from dashboard.components.text import Component, problem
from dashboard.navigation import redraw
from dashboard.pages.bin.layout import action_id
from data.errors import InputError


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("bin-problem", "children"),
        Input(action_id(ALL, ALL), "n_clicks"),
        prevent_initial_call=True,
    )
    def act(_clicks: list[int | None]) -> Component:
        if not ctx.triggered_id or not ctx.triggered[0]["value"]:
            raise PreventUpdate
        try:
            if ctx.triggered_id["bin"] == "erase":
                erase(workspace, ctx.triggered_id["item"])
            else:
                workspace.store.bin.restore(ctx.triggered_id["item"])
        except InputError as error:
            return problem(str(error))
        redraw()
        return None
