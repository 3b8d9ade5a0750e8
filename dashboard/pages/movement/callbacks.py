from collections.abc import Callable
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, set_props
from dash.exceptions import PreventUpdate

from analyses.movement.fits import MovementFit, set_excluded
from analyses.movement.result import MovementResult
from analyses.runtime.workspace import Workspace
from dashboard.components.jobs import job_ended
from dashboard.components.text import Children, problem
from dashboard.navigation import go_to, remember
from dashboard.pages.movement.choices import Choices
from dashboard.pages.movement.layout import results
from dashboard.pages.movement.views import classify, confusion, curves, differences, subjects
from dashboard.pages.movement.views.outliers import exclusion_id
from data.errors import InputError

# Each has a control with the id "movement-<name>", and is a setting in the address.
_CONTROLS = ("view", "method", "judge", "basis", "smoothing", "roughness")
_QUERY = State("movement-query", "data")

Query = dict[str, str]
Draw = Callable[[MovementResult, Choices], Children]


def register(app: Dash, workspace: Workspace) -> None:
    def chosen(query: Query) -> Choices:
        """Keeps the choices for the next callback, and in the address bar."""
        choices = Choices.read(workspace.store, query)
        set_props("movement-query", {"data": choices.query()})
        remember(choices.address())
        return choices

    def redrawn(draw: Draw, query: Query) -> Children:
        try:
            choices = chosen(query)
            result = MovementFit(choices.dataset, choices.settings).cached(workspace)
        except InputError as error:
            return [problem(str(error))]
        if result is None:  # the study has changed since the page was drawn
            go_to(choices.address())
            raise PreventUpdate
        return draw(result, choices)

    def follow(panel: str, draw: Draw, *picks: str) -> None:
        """Draw a panel again when its controls, which have the ids "<panel>-<pick>", change."""

        @app.callback(
            Output(panel, "children"),
            *(Input(f"{panel}-{pick}", "value") for pick in picks),
            _QUERY,
            prevent_initial_call=True,
        )
        def pick(*values: Any) -> Children:
            return redrawn(draw, values[-1] | dict(zip(picks, values, strict=False)))

    follow("movement-beta", differences.panel, "signal")
    follow("movement-curves", curves.panel, "signal")
    follow("movement-subject", subjects.panel, "subject", "signal")
    follow("movement-verdicts", lambda r, choices: classify.panel(r, choices, workspace), "whose")

    @app.callback(
        Output("movement-results", "children"),
        job_ended("movement"),
        *(Input(f"movement-{name}", "value") for name in _CONTROLS),
        _QUERY,
        prevent_initial_call=True,
    )
    def show(_ended: str, *values: Any) -> Children:
        try:
            choices = chosen(values[-1] | dict(zip(_CONTROLS, values, strict=False)))
        except InputError as error:
            return [problem(str(error))]
        return results(workspace, choices)

    @app.callback(
        Output("movement-cell", "children"),
        Input(confusion.cell_id(ALL), "n_clicks"),
        _QUERY,
        prevent_initial_call=True,
    )
    def open_cell(_clicks: list[int | None], query: Query) -> Children:
        return redrawn(confusion.panel, query | {"cell": _clicked("movement-cell")})

    app.clientside_callback(
        ClientsideFunction("movement", "revealCell"),
        Input("movement-cell", "children"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output("movement-exclusion-problem", "children"),
        Input(exclusion_id(ALL), "n_clicks"),
        _QUERY,
        prevent_initial_call=True,
    )
    def exclude(_clicks: list[int | None], query: Query) -> Children:
        action, subject = _clicked("movement-exclusion").split("-")
        try:
            choices = Choices.read(workspace.store, query)
            name = bytes.fromhex(subject).decode()
            set_excluded(workspace.store, choices.dataset.id, name, action == "exclude")
        except InputError as error:
            return [problem(str(error))]
        go_to(choices.address())
        return []

    @app.callback(Input("movement-upload", "data"), _QUERY, prevent_initial_call=True)
    def classify_upload(upload: dict[str, Any], query: Query) -> None:
        if not upload:
            raise PreventUpdate
        try:
            for name, reason in upload["unsent"]:
                raise InputError(f"{name}: {reason}")
            go_to(Choices.read(workspace.store, query).address(batch=upload["batch"]))
        except InputError as error:
            set_props("movement-verdicts", {"children": [problem(str(error))]})


def _clicked(role: str) -> str:
    """Which button of a set was pressed. Their being drawn also calls back, and is ignored."""
    if not ctx.triggered_id or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    return str(ctx.triggered_id[role])
