from collections.abc import Callable
from datetime import date

from dash import ALL, MATCH, Dash, Input, Output, State, ctx

from analyses.squad import delete_athlete
from analyses.workspace import Workspace
from dashboard.components.text import Component, problem
from dashboard.navigation import go_to
from data.errors import InputError
from data.store import Measurement

_ATHLETE = State("athlete-id", "data")


def register(app: Dash, workspace: Workspace) -> None:
    athletes = workspace.store.athletes

    @app.callback(
        Output({"measure": MATCH, "part": "problem"}, "children"),
        Input({"measure": MATCH, "part": "save"}, "n_clicks"),
        Input({"measure": MATCH, "part": "value"}, "n_submit"),
        State({"measure": MATCH, "part": "value"}, "value"),
        State({"measure": MATCH, "part": "since"}, "value"),
        _ATHLETE,
        prevent_initial_call=True,
    )
    def record(
        _clicks: int, _submits: int, value: float | str, since: str | None, athlete_id: int
    ) -> Component:
        try:
            entry = Measurement(_day(since), float(value))
        except (TypeError, ValueError):
            return problem("Enter a number, and a date such as 2025-03-04 or none.")
        kind = ctx.triggered_id["measure"]
        return _change(athlete_id, lambda: athletes.record(athlete_id, kind, entry))

    @app.callback(
        Input({"forget": ALL, "since": ALL}, "n_clicks"), _ATHLETE, prevent_initial_call=True
    )
    def forget(_clicks: list[int | None], athlete_id: int) -> None:
        if ctx.triggered_id and ctx.triggered[0]["value"]:
            kind, since = ctx.triggered_id["forget"], _day(ctx.triggered_id["since"])
            _change(athlete_id, lambda: athletes.forget(athlete_id, kind, since))

    @app.callback(
        Output("rename-problem", "children"),
        Input("rename-athlete", "n_clicks"),
        Input("athlete-name", "n_submit"),
        State("athlete-name", "value"),
        _ATHLETE,
        prevent_initial_call=True,
    )
    def rename(_clicks: int, _submits: int, name: str, athlete_id: int) -> Component:
        return _change(athlete_id, lambda: athletes.rename(athlete_id, name))

    @app.callback(Input("delete-athlete", "n_clicks"), _ATHLETE, prevent_initial_call=True)
    def delete(clicks: int | None, athlete_id: int) -> None:
        if clicks:
            delete_athlete(workspace, athlete_id)
            go_to("/")


def _change(athlete_id: int, change: Callable[[], None]) -> Component:
    """Make the change and draw the page again, or say why it cannot be made."""
    try:
        change()
    except InputError as error:
        return problem(str(error))
    go_to(f"/athletes/{athlete_id}")
    return None


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text[:10]) if text else None
