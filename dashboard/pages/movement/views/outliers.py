"""Subjects who stand apart, for the user to exclude, and those who are excluded."""

import dash_mantine_components as dmc
from dash import html

from analyses.movement.result import MovementResult
from dashboard.analysis_page import Choices
from dashboard.components.text import Children, Component, card
from dashboard.pages.movement.views.shared import shown_name


def exclusion_id(action: object) -> dict[str, object]:
    return {"movement-exclusion": action}


def outliers_card(result: MovementResult, choices: Choices) -> Component:
    items = [
        _item(choices, subject, f"stands apart in their {what}", "exclude")
        for subject, what in result.outliers.items()
    ]
    reading = (
        "Flagged by both the functional boxplot and the magnitude-shape plot. Look for a slipped "
        "marker or a turned sensor before you exclude anyone: excluding real differences flatters "
        "the accuracy. An excluded subject’s curves are kept."
    )
    if not items:
        reading = "Nobody stands apart." if result.outliers_sought else "Too few subjects to tell."
    return card("Subjects who stand apart", reading, *_listing(choices, items))


def exclusions(choices: Choices) -> Component:
    """The card of excluded subjects, for a study that has no result, perhaps because of them."""
    return card("Excluded subjects", None, *_listing(choices, [])) if _excluded(choices) else None


def _excluded(choices: Choices) -> list[str]:
    known = choices.dataset.known
    return [name for name in choices.dataset.layout["excluded"] if known is None or name in known]


def _listing(choices: Choices, flagged: Children) -> Children:
    excluded = _excluded(choices)
    items = [*flagged, *(_item(choices, name, "is excluded", "include") for name in excluded)]
    return [html.Ul(items, className="entries")]


def _item(choices: Choices, subject: str, why: str, action: str) -> Component:
    name = html.A(
        shown_name(choices, subject), href=choices.address(view="subjects", subject=subject)
    )
    return html.Li([html.Span([name, f" {why}."]), exclusion_button(choices, subject, action)])


def exclusion_button(choices: Choices, subject: str, action: str) -> Component:
    if choices.dataset.known is not None:  # it is someone else's study
        return None
    name = exclusion_id(f"{action}-{subject.encode().hex()}")
    return dmc.Button(f"{action.capitalize()} {subject}", id=name, variant="default")
