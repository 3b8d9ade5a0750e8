from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from analyses.runtime.workspace import Workspace
from analyses.text.units import units
from dashboard.components.controls import changed_setting
from dashboard.components.jobs import job_ended
from dashboard.components.text import Children, problem
from dashboard.navigation import href, remember
from dashboard.pages.race.choices import Choices
from dashboard.pages.race.controls import setting
from dashboard.pages.race.layout import results
from data.errors import InputError


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output("race-results", "children"),
        Output("race-query", "data"),
        job_ended("race"),
        Input(setting(ALL), "value"),
        State("race-query", "data"),
        prevent_initial_call=True,
    )
    def show(_ended: str, _values: list[Any], before: dict[str, str]) -> tuple[Children, Any]:
        query = dict(before)
        for name, value in changed_setting().items():
            query |= _spelled(name, value)
        try:
            choices = Choices.read(workspace.store, query)
        except InputError as error:
            return [problem(str(error))], no_update
        if choices.query() == before and ctx.triggered_id != "race-job-ended":
            raise PreventUpdate
        remember(href("/race", **choices.query()))
        return results(workspace, choices), choices.query()


def _spelled(name: str, value: Any) -> dict[str, str]:
    """A control's value as the address has it. Targets are typed in other units."""
    if name in ("distance", "minutes"):
        size = units().km if name == "distance" else 60
        return {"target": f"{value / size:g}" if isinstance(value, int | float) else ""}
    return {name: "" if value is None else str(value)}
