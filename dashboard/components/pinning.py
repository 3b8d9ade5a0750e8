"""The dialogue behind every chart's Pin button. The browser's half is ``assets/review.js``."""

from typing import Any
from urllib.parse import parse_qsl, urlsplit

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.exceptions import PreventUpdate

from analyses.datasets.catalogue import CATALOGUE
from analyses.review.pins import pin
from analyses.workspace import Workspace
from dashboard.components.controls import select
from dashboard.components.datasets import chosen_dataset
from dashboard.components.snapshot import content_of
from dashboard.components.text import Children, Component, hint, link_button, problem, session_title
from dashboard.navigation import Address
from data.errors import InputError
from data.store import Dataset, Store


def dialogue() -> Children:
    modal = dmc.Modal(
        id="pin-dialogue",
        title="Pin to a review",
        size="lg",
        closeButtonProps={"aria-label": "Close"},
    )
    return [modal, dcc.Store(id="pin-place"), dcc.Store(id="pin-card")]


def register(app: Dash, workspace: Workspace) -> None:
    store = workspace.store

    @app.callback(
        Output("pin-dialogue", "opened"),
        Output("pin-dialogue", "children"),
        Input("pin-place", "data"),
        prevent_initial_call=True,
    )
    def ask(place: dict[str, Any]) -> tuple[bool, Component]:
        names = {str(athlete.id): athlete.name for athlete in store.athletes.all()}
        if not names:
            return True, hint("A review is for an athlete. Add one on the Squad page first.")
        likely = str(_origin(store, place["address"])[0])
        writing = {"autosize": True, "minRows": 2, "maxRows": 8}
        form = [
            select("pin-athlete", "For", names, likely if likely in names else next(iter(names))),
            dmc.Textarea(id="pin-finding", label="Finding", value=place["finding"], **writing),
            dmc.Textarea(
                id="pin-comment", label="Comment", value="", **writing, **{"data-autofocus": "true"}
            ),
            html.Div(id="pin-problem"),
            html.Div(dmc.Button("Add to the review", id="pin-save")),
        ]
        return True, html.Div(form, id="pin-form", className="stack")

    @app.callback(
        Output("pin-form", "children"),
        Output("pin-problem", "children"),
        Input("pin-save", "n_clicks"),
        State("pin-athlete", "value"),
        State("pin-finding", "value"),
        State("pin-comment", "value"),
        State("pin-place", "data"),
        State("pin-card", "data"),
        prevent_initial_call=True,
    )
    def save(
        clicks: int | None, who: str, finding: str, comment: str, place: dict[str, Any], card: Any
    ) -> tuple[Any, Any]:
        if not clicks:
            raise PreventUpdate
        try:
            athlete = store.athletes.get(int(who))
            if athlete is None:
                raise InputError("This athlete has been deleted.")
            _, table, source = _origin(store, place["address"])
            content = content_of(card, finding, source, place["simulated"])
            review_id = pin(store, athlete, content, comment, table)
        except InputError as error:
            return no_update, problem(str(error))
        done = html.P(f"It is in the review for {athlete.name}.", role="status")
        return [done, html.Div(link_button("Open the review", f"/reviews/{review_id}"))], no_update


def _origin(store: Store, text: str) -> tuple[int | None, Dataset | None, str]:
    """The athlete and the table that an address is about, and a caption for them."""
    parts = urlsplit(text)
    page, _, number = parts.path.strip("/").partition("/")
    address = Address(0, dict(parse_qsl(parts.query)) | {"id": number})
    if page in CATALOGUE and (table := chosen_dataset(store, page, address)):
        links = store.datasets.links(table.id)
        shown = [links[value] for value in address.query.values() if value in links]
        athlete_id = next(iter([*shown, *links.values()]), None)
        return athlete_id, table, f"{CATALOGUE[page].page_title}: {table.name}"
    if page == "sessions" and (session := store.sessions.get(address.number("id") or 0)):
        return session.athlete_id, None, f"Session: {session_title(session)}"
    return address.number("id" if page == "athletes" else "athlete"), None, ""
