"""The dialogue behind every chart's Pin button. The browser's half is ``assets/review.js``.

The browser names a page and a chart. The server draws that page again for the review's athlete, so
the others' names are never written, and keeps the chart's card.
"""

from collections.abc import Sequence
from importlib import import_module
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.exceptions import PreventUpdate

from analyses.catalogue import TABLE_ANALYSES
from analyses.review.names import drawn_for, session_name
from analyses.review.pins import pin
from analyses.runtime.workspace import Workspace
from dashboard.components.controls import select
from dashboard.components.snapshot import content_of, of_class, parts
from dashboard.components.text import (
    SIMULATED,
    Children,
    Component,
    hint,
    link_button,
    problem,
    session_title,
)
from dashboard.navigation import Address, Page, render
from data.errors import InputError
from data.store import Athlete, Dataset, Store

Place = dict[str, Any]
"""The page's ``address``, and the id of the ``chart``."""

_PLACE = State("pin-place", "data")


def dialogue() -> Children:
    modal = dmc.Modal(
        id="pin-dialogue",
        title="Pin to a review",
        size="lg",
        closeButtonProps={"aria-label": "Close"},
    )
    return [modal, dcc.Store(id="pin-place")]


def register(app: Dash, workspace: Workspace, pages: Sequence[Page]) -> None:
    store = workspace.store

    def drawn(place: Place, who: str) -> tuple[Athlete, dict[str, Any]]:
        athlete = store.athletes.get(int(who))
        if athlete is None:
            raise InputError("This athlete has been deleted.")
        return athlete, content_for(workspace, pages, athlete, place["address"], place["chart"])

    @app.callback(
        Output("pin-dialogue", "opened"),
        Output("pin-dialogue", "children"),
        Input("pin-place", "data"),
        prevent_initial_call=True,
    )
    def ask(place: Place) -> tuple[bool, Component]:
        names = {str(athlete.id): athlete.name for athlete in store.athletes.all()}
        if not names:
            return True, hint("A review is for an athlete. Add one on the Squad page first.")
        try:
            likely = str(_origin(store, place["address"])[0])
            who = likely if likely in names else next(iter(names))
            finding = drawn(place, who)[1]["finding"]
        except InputError as error:
            return True, problem(str(error))
        writing = {"autosize": True, "minRows": 2, "maxRows": 8}
        form = [
            select("pin-athlete", "For", names, who),
            dmc.Textarea(id="pin-finding", label="Finding", value=finding, **writing),
            dmc.Textarea(
                id="pin-comment", label="Comment", value="", **writing, **{"data-autofocus": "true"}
            ),
            html.Div(id="pin-problem"),
            html.Div(dmc.Button("Add to the review", id="pin-save")),
            dcc.Store(id="pin-proposed", data=finding),
        ]
        return True, html.Div(form, id="pin-form", className="stack")

    @app.callback(
        Output("pin-finding", "value"),
        Output("pin-proposed", "data"),
        Input("pin-athlete", "value"),
        State("pin-proposed", "data"),
        _PLACE,
        prevent_initial_call=True,
    )
    def reword(who: str, proposed: str, place: Place) -> tuple[str, str]:
        """Propose the finding for the athlete now chosen.

        An edit is lost only if the finding names someone, and so reads differently now.
        """
        finding = drawn(place, who)[1]["finding"]
        if finding == proposed:
            raise PreventUpdate
        return finding, finding

    @app.callback(
        Output("pin-form", "children"),
        Output("pin-problem", "children"),
        Input("pin-save", "n_clicks"),
        State("pin-athlete", "value"),
        State("pin-finding", "value"),
        State("pin-proposed", "data"),
        State("pin-comment", "value"),
        _PLACE,
        prevent_initial_call=True,
    )
    def save(
        clicks: int | None, who: str, finding: str, proposed: str, comment: str, place: Place
    ) -> tuple[Any, Any]:
        if not clicks:
            raise PreventUpdate
        try:
            athlete, content = drawn(place, who)
            edited = {} if finding == proposed else {"finding": str(finding)}
            review_id = pin(store, athlete, content | edited, comment)
        except InputError as error:
            return no_update, problem(str(error))
        done = html.P(f"It is in the review for {athlete.name}.", role="status")
        return [done, html.Div(link_button("Open the review", f"/reviews/{review_id}"))], no_update


def content_for(
    workspace: Workspace, pages: Sequence[Page], athlete: Athlete, address: str, chart: str
) -> dict[str, Any]:
    """The card around a chart, with its own finding or else the page's."""
    store = workspace.store
    with drawn_for(store, athlete, _origin(store, address)[1]):
        page, source = render(workspace, pages, address)[0], _origin(store, address)[2]
    cards = [
        card
        for card in of_class(page, "card")
        if any(getattr(part, "id", None) == chart for part in parts(card))
    ]
    if not cards:
        raise InputError("This chart’s data has changed. Reload the page, and pin it again.")
    said = next(iter([*of_class(cards[-1], "lead"), *of_class(page, "finding")]), None)
    simulated = any(badge.children == SIMULATED for badge in of_class(page, "badge"))
    return content_of(cards[-1], "" if said is None else said.children, source, simulated)


def _origin(store: Store, text: str) -> tuple[int | None, Dataset | None, str]:
    """The athlete and the table that an address is about, and a caption for them."""
    url = urlsplit(text)
    page, _, number = url.path.strip("/").partition("/")
    address = Address(0, dict(parse_qsl(url.query)) | {"id": number})
    if page in TABLE_ANALYSES and address.query.get("view") != "type":
        table = import_module(f"dashboard.pages.{page}.page").PAGE.resolve(store, address.query)
        links = store.datasets.links(table.id)
        shown = [links[value] for value in address.query.values() if value in links]
        athlete_id = next(iter([*shown, *links.values()]), None)
        return athlete_id, table, f"{TABLE_ANALYSES[page].page_title}: {table.name}"
    if page == "sessions" and (session := store.sessions.get(address.number("id") or 0)):
        return session.athlete_id, None, f"Session: {session_name(session, session_title(session))}"
    return address.number("id" if page == "athletes" else "athlete"), None, ""
