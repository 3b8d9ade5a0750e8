"""Headings, findings, notes and empty states. Dash shows every string as text, never as markup."""

from collections.abc import Iterable
from typing import Any

from dash import html

from data.store import Athlete, Dataset, SessionSummary

Component = Any
Children = list[Component]


def icon(name: str) -> Component:
    return html.Span(className=f"glyph glyph-{name}", **{"aria-hidden": "true"})


def page_heading(title: str, *actions: Component, of: Athlete | Dataset | None = None) -> Component:
    """``of`` is the athlete or table on show, so that simulated data is labelled."""
    return html.Div(
        [
            html.Div([html.H1(title), simulated_badge(of)], className="row"),
            html.Div(list(actions), className="row controls"),
        ],
        className="page-heading",
    )


def simulated_badge(of: Athlete | Dataset | None) -> Component:
    return html.Span("Simulated data", className="badge") if of and of.simulated else None


def swatches(colours: dict[str, str]) -> Component:
    """A key to a chart, from {label: colour}."""
    items = [html.Li([html.I(style={"background": c}), label]) for label, c in colours.items()]
    return html.Ul(items, className="key")


def session_title(session: SessionSummary) -> str:
    if session.start is None:
        return session.file_name
    return f"{session.start.day} {session.start:%B %Y, %H:%M} UTC"


def finding(text: str) -> Component:
    return html.P(text, className="finding")


def card(title: str, how_to_read: str | None, *content: Component) -> Component:
    return html.Section(
        [html.H2(title), how_to_read and hint(how_to_read), *content], className="card"
    )


def hint(text: str | Children) -> Component:
    return html.P(text, className="hint")


def notes(messages: Iterable[str]) -> Component:
    items = [html.Li(message) for message in messages]
    return html.Ul(items, className="notes") if items else None


def problem(message: str) -> Component:
    return html.P(message, className="problem", role="alert")


def link_button(label: str, href: str, primary: bool = True, download: bool = False) -> Component:
    saved = {"download": ""} if download else {}
    return html.A(label, href=href, className="button primary" if primary else "button", **saved)


def empty_state(title: str, need: str, *offers: Component) -> Component:
    return html.Section(
        [html.H2(title), html.P(need), html.Div(list(offers), className="row")],
        className="card empty",
    )


def folded(title: str, *content: Component, is_open: bool = False) -> Component:
    return html.Details([html.Summary(title), *content], className="card", open=is_open)
