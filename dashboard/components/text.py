"""Headings, findings, notes and empty states. Dash shows every string as text, never as markup."""

from collections.abc import Iterable
from typing import Any

from dash import html

from analyses.text.units import units
from analyses.text.wording import day_words
from data.store import Athlete, Dataset, SessionSummary
from data.store.access import viewer

Component = Any
Children = list[Component]

SIMULATED = "Simulated data"
ESTIMATED = "Estimated, not measured"


def icon(name: str) -> Component:
    return html.Span(className=f"glyph glyph-{name}", **{"aria-hidden": "true"})


def page_heading(title: str, *actions: Component, of: Athlete | Dataset | None = None) -> Component:
    """A page's title and buttons.

    ``of`` is the athlete or table on show, so that simulated data is labelled.
    """
    return html.Div(
        [
            html.Div([html.H1(title), simulated_badge(of)], className="row"),
            html.Div(list(actions), className="row controls"),
        ],
        className="page-heading",
    )


def badge(text: str) -> Component:
    return html.Span(text, className="badge")


def simulated_badge(of: Athlete | Dataset | None) -> Component:
    return badge(SIMULATED) if of and of.simulated else None


def swatches(colours: dict[str, str] | list[tuple[str, str]]) -> Component:
    """A key to a chart, from labels and their colours."""
    pairs = colours.items() if isinstance(colours, dict) else colours
    items = [html.Li([html.I(style={"background": colour}), label]) for label, colour in pairs]
    return html.Ul(items, className="key")


def session_title(session: SessionSummary) -> str:
    if session.start is None:
        return session.file_name
    start = units().local(session)
    return f"{day_words(start.date())}, {start:%H:%M}"


def finding(text: str) -> Component:
    return html.P(text, className="finding")


def lead(text: str) -> Component:
    """A card's own finding, which a pin takes in place of the page's."""
    return html.P(text, className="lead")


def card(title: str, how_to_read: str | None, *content: Component) -> Component:
    return html.Section(
        [html.H2(title), how_to_read and hint(how_to_read), *content, _pin(title)], className="card"
    )


def for_coaches(component: Component) -> Component:
    """The control for a coach, and nothing for an athlete, whom the store would refuse."""
    return component if viewer() is None else None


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
    return html.Details(
        [html.Summary(title), *content, _pin(title)], className="card", open=is_open
    )


def action_button(label: str, action: str, primary: bool = False) -> Component:
    """A button that calls an action of ``assets/review.js``."""
    look = "button primary" if primary else "button"
    return html.Button(label, className=look, type="button", **{"data-action": action})


def _pin(title: str) -> Component:
    """A card's Pin button, which the stylesheet shows while the card holds a chart."""
    marks = {"data-action": "pin", "aria-label": f"Pin “{title}” to a review"}
    return html.Button("Pin", className="pin", type="button", **marks)
