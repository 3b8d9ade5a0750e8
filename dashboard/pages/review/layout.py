"""The list of reviews, and one review's slides."""

from dataclasses import replace

import dash_mantine_components as dmc
from dash import dcc, html

from analyses.athlete.squad import profile
from analyses.review.names import typed_text
from analyses.review.summary import Summary, summarise
from analyses.runtime.workspace import Workspace
from analyses.text.wording import day_words
from analyses.training.season import Season, season_of
from dashboard.components.confirm import delete_button
from dashboard.components.jobs import job_signal, waiting_for
from dashboard.components.slides import pin_slide, summary_slide
from dashboard.components.tables import Cell, Row, table
from dashboard.components.text import (
    Children,
    Component,
    action_button,
    empty_state,
    hint,
    link_button,
    page_heading,
)
from dashboard.navigation import Address
from data.errors import InputError
from data.store import Athlete, Pin, Review
from data.text import count

_HOW = "Every chart has a Pin button at its top right, which adds it to an athlete’s review."


def list_layout(workspace: Workspace, address: Address) -> Children:
    store = workspace.store
    athletes = {athlete.id: athlete for athlete in store.athletes.all()}
    rows: list[Row] = [
        [
            Cell(review.title, review.title, f"/reviews/{review.id}"),
            athlete.name + " (simulated)" * athlete.simulated,
            f"Saved on {review.day}" if review.summary else "Open",
            review.pins,
        ]
        for review in store.reviews.all()
        if (athlete := athletes.get(review.athlete_id))
    ]
    if not rows:
        offer = link_button("Choose an athlete", "/")
        return [page_heading("Reviews"), empty_state("No reviews yet", _HOW, offer)]
    listing = table("reviews", ("Review", "Athlete", "State", "Charts"), rows, text_columns=3)
    return [page_heading("Reviews"), html.Div(listing, className="card"), hint(_HOW)]


def layout(workspace: Workspace, address: Address) -> Children:
    store = workspace.store
    review = store.reviews.get(address.id)
    athlete = review and store.athletes.get(review.athlete_id)
    if not review or not athlete:
        raise InputError("This review is not in the store. It may have been deleted.")
    pins = store.reviews.pins(review.id)
    bar = [
        action_button("← Back", "back"),
        html.Span(className="slide-count", role="status"),
        action_button("Next →", "on"),
        action_button("Leave", "leave"),
    ]
    slides = [
        html.Div(opening(workspace, review, athlete), id="review-opening", className="stack"),
        *(
            pin_slide(nameless(workspace, athlete, pin), number, _editing(pin, number, len(pins)))
            for number, pin in enumerate(pins, 1)
        ),
        html.Div(bar, className="row slide-bar"),
    ]
    state = f"Saved on {day_words(review.day)}. Its numbers stay as they were."
    if not review.summary:
        state = f"Open: the first slide follows new data until you save. {_HOW}"
    question = f"Delete this review, with {count(len(pins), 'pinned chart')}?"
    title = dmc.TextInput(
        id="review-title", label="Title", value=review.title, debounce=True, w=320
    )
    return [
        html.A(f"← {athlete.name}", href=f"/athletes/{athlete.id}", className="back"),
        page_heading(
            review.title,
            None
            if review.summary
            else dmc.Button("Save review", id="review-save", variant="default"),
            link_button("Export", f"/reviews/{review.id}/report", primary=False, download=True),
            action_button("Present", "present", primary=True),
            of=athlete,
        ),
        hint(state),
        html.Div(id="review-problem"),
        html.Div(slides, id="slides", className="stack", tabIndex=-1),
        html.Div(
            [
                title,
                delete_button("review-delete", "Delete review", question),
            ],
            className="card row controls",
        ),
        dcc.Store(id="review-id", data=review.id),
        job_signal("review"),
    ]


def opening(workspace: Workspace, review: Review, athlete: Athlete) -> Children:
    if review.summary:
        return [first_slide(workspace, athlete, review.summary)]
    season = season_of(workspace, profile(workspace.store, athlete))
    if not isinstance(season, Season):
        return [waiting_for(workspace, "review", {"Load": season})]
    summary, waiting = summarise(workspace, season)
    return [waiting_for(workspace, "review", waiting), first_slide(workspace, athlete, summary)]


def first_slide(workspace: Workspace, athlete: Athlete, summary: Summary) -> Component:
    notes = [
        n | {"text": typed_text(n["text"], workspace.store, athlete)} for n in summary["notes"]
    ]
    return summary_slide(summary | {"notes": notes}, athlete.name, athlete.simulated)


def nameless(workspace: Workspace, athlete: Athlete, pin: Pin) -> Pin:
    """A pin without the squad's names in its comment, which is stored as it was typed."""
    return replace(pin, comment=typed_text(pin.comment, workspace.store, athlete))


def _editing(pin: Pin, number: int, pins: int) -> Component:
    def button(label: str, action: str, disabled: bool = False) -> Component:
        name = {"pin": pin.id, "action": action}
        return dmc.Button(label, id=name, variant="default", size="xs", disabled=disabled)

    buttons = [
        button("Move up", "up", number == 1),
        button("Move down", "down", number == pins),
        button("Remove", "remove"),
    ]
    comment = dmc.Textarea(
        id={"pin-said": pin.id, "box": "comment"},
        label="Comment",
        value=pin.comment,
        autosize=True,
        debounce=300,
    )
    return html.Div([comment, html.Div(buttons, className="row")], className="stack tight editing")
