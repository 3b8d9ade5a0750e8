"""Finding and drawing the page at an address. The browser's half is ``assets/navigation.js``."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode, urlsplit

from dash import ClientsideFunction, Dash, Input, Output, set_props
from flask import request

from analyses.runtime.workspace import Workspace
from dashboard.components.text import Children, empty_state, link_button
from data.errors import InputError


@dataclass(frozen=True)
class Address:
    """The parts of a page's URL. ``id`` is the number in the path, on pages that have one."""

    id: int
    query: dict[str, str]

    def number(self, name: str) -> int | None:
        text = self.query.get(name, "")
        return int(text) if re.fullmatch(r"[0-9]{1,15}", text) else None


@dataclass(frozen=True)
class Page:
    """A page of the application.

    ``path`` may hold ``<id>``. ``layout`` raises ``InputError`` if there is nothing to show.
    """

    path: str
    title: str
    layout: Callable[[Workspace, Address], Children]
    register: Callable[[Dash, Workspace], None] | None = None
    in_menu: bool = False


def href(path: str, **query: object) -> str:
    """An address, without the settings that are None or empty."""
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return f"{path}?{urlencode(given, safe=',')}" if given else path


def go_to(address: str) -> None:
    """Open a page from a callback, or draw the current one afresh."""
    _redirect(address, draw=True)


def redraw() -> None:
    """Draw the page afresh from a callback, at whatever address it has."""
    go_to("")


def remember(address: str) -> None:
    """Put the page's state in the address bar from a callback, without drawing anything."""
    _redirect(address, draw=False)


def _redirect(address: str, draw: bool) -> None:
    """Send the browser an address.

    Dash applies ``set_props`` even from an overtaken answer, so it names the request's turn.
    """
    turn = request.get_json().get("turn")
    set_props("redirect", {"data": {"address": address, "draw": draw, "turn": turn}})


def register(app: Dash, workspace: Workspace, pages: Sequence[Page]) -> None:
    @app.callback(
        Output("page", "children"),
        Output("page-title", "data"),
        Output("trouble", "children"),
        Input("address", "data"),
        prevent_initial_call=True,
    )
    def draw(visit: dict[str, str]) -> tuple[Children, str, None]:
        return *render(workspace, pages, visit["address"]), None

    app.clientside_callback(
        ClientsideFunction("formcurve", "visit"), Output("address", "data"), Input("page", "id")
    )
    for function, store in (("redirect", "redirect"), ("entitle", "page-title")):
        app.clientside_callback(
            ClientsideFunction("formcurve", function),
            Input(store, "data"),
            prevent_initial_call=True,
        )


def render(workspace: Workspace, pages: Sequence[Page], address: str) -> tuple[Children, str]:
    """The content and the title of the page at an address."""
    parts = urlsplit(address)
    reason = "There is no page at this address."
    for page in pages:
        match = re.fullmatch(page.path.replace("<id>", "([0-9]{1,15})") + "/?", parts.path)
        if match:
            where = Address(int(match[1]) if match.groups() else 0, dict(parse_qsl(parts.query)))
            try:
                return page.layout(workspace, where), page.title
            except InputError as error:
                reason = str(error)
    return [
        empty_state("Nothing to show", reason, link_button("Go to the squad", "/"))
    ], "Not found"
