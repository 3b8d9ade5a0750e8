"""Editing, saving and deleting a review."""

from dash import ALL, MATCH, Dash, Input, Output, State, ctx
from dash.exceptions import PreventUpdate

from analyses.athlete.squad import profile
from analyses.personal_data.deleting import bin_review
from analyses.review.names import typed_text
from analyses.review.summary import summarise
from analyses.runtime.workspace import Workspace
from analyses.text.units import units
from analyses.training.season import Season, season_of
from dashboard.components.jobs import job_ended
from dashboard.components.text import Children, Component, problem
from dashboard.navigation import go_to, redraw
from dashboard.pages.review.layout import opening
from data.errors import InputError
from data.store import Athlete, Review

_REVIEW = State("review-id", "data")


def register(app: Dash, workspace: Workspace) -> None:
    store = workspace.store

    def on_screen(review_id: int) -> tuple[Review, Athlete]:
        review = store.reviews.get(review_id)
        athlete = review and store.athletes.get(review.athlete_id)
        if not review or not athlete:
            raise PreventUpdate
        return review, athlete

    @app.callback(
        Output("review-opening", "children"),
        job_ended("review"),
        _REVIEW,
        prevent_initial_call=True,
    )
    def show_opening(_ended: str, review_id: int) -> Children:
        return opening(workspace, *on_screen(review_id))

    @app.callback(
        Output({"pin-said": MATCH, "box": "shown"}, "children"),
        Output({"pin-said": MATCH, "box": "comment"}, "error"),
        Input({"pin-said": MATCH, "box": "comment"}, "value"),
        _REVIEW,
        prevent_initial_call=True,
    )
    def comment(text: str, review_id: int) -> tuple[str, str | None]:
        athlete = on_screen(review_id)[1]
        try:
            store.reviews.comment(ctx.triggered_id["pin-said"], text)
        except InputError as error:
            return "", str(error)
        return typed_text(text, store, athlete), None

    @app.callback(Input({"pin": ALL, "action": ALL}, "n_clicks"), prevent_initial_call=True)
    def arrange(_clicks: list[int | None]) -> None:
        if ctx.triggered_id and ctx.triggered[0]["value"]:
            pin_id, action = ctx.triggered_id["pin"], ctx.triggered_id["action"]
            if action == "remove":
                store.reviews.remove_pin(pin_id)
            else:
                store.reviews.move(pin_id, later=action == "down")
            redraw()

    @app.callback(
        Output("review-title", "error"),
        Input("review-title", "value"),
        _REVIEW,
        prevent_initial_call=True,
    )
    def rename(title: str, review_id: int) -> str | None:
        try:
            store.reviews.rename(review_id, title)
        except InputError as error:
            return str(error)
        redraw()
        return None

    @app.callback(
        Output("review-problem", "children"),
        Input("review-save", "n_clicks"),
        _REVIEW,
        prevent_initial_call=True,
    )
    def save(clicks: int | None, review_id: int) -> Component:
        if not clicks:
            raise PreventUpdate
        season = season_of(workspace, profile(store, on_screen(review_id)[1]))
        if not isinstance(season, Season):
            return problem("The athlete’s load is still being worked out. Save when it is done.")
        store.reviews.save(review_id, units().today(), summarise(workspace, season)[0])
        redraw()
        return None

    @app.callback(Input("review-delete", "n_clicks"), _REVIEW, prevent_initial_call=True)
    def delete(clicks: int | None, review_id: int) -> None:
        if clicks:
            bin_review(store, on_screen(review_id)[0])
            go_to("/reviews")
