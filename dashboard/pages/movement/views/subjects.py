"""One subject's conditions, and the subjects who stand apart."""

from dash import html

from analyses.movement.findings import subject_finding
from analyses.movement.result import MovementResult
from analyses.movement.signals import Signal
from dashboard.analysis_page import Choices
from dashboard.components.charts import graph
from dashboard.components.text import Children, card, empty_state, finding, link_button, problem
from dashboard.pages.movement.figures.variation import response_figure, subject_figure
from dashboard.pages.movement.views.outliers import exclusion_button, outliers_card
from dashboard.pages.movement.views.shared import (
    condition_key,
    fitted_study,
    shown_name,
    signal_select,
)


def show(choices: Choices) -> Children:
    result = fitted_study(choices)
    study = result.cohort.study
    if not study.has_subjects:
        columns = link_button("Choose the column", f"/tables/{choices.dataset.id}", primary=False)
        return [empty_state("No subjects", "No column says whose each curve is.", columns)]
    subject = _subject(result, choices)
    names = {name: shown_name(choices, name) for name in (*study.people, *study.excluded, subject)}
    controls = [
        choices.control("subject", names, subject),
        signal_select(choices, result, result.signals, _signal(result, choices)),
    ]
    return [
        html.Div(controls, className="row controls"),
        *_one_subject(result, choices),
        outliers_card(result, choices),
    ]


def _one_subject(result: MovementResult, choices: Choices) -> Children:
    study, signal, subject = (
        result.cohort.study,
        _signal(result, choices),
        _subject(result, choices),
    )
    if subject not in study.people:
        why = "is excluded from" if subject in study.excluded else "has no usable curves in"
        return [problem(f"{shown_name(choices, subject)} {why} this study.")]
    position = study.people.index(subject)
    cards = [
        card(
            f"{shown_name(choices, subject)}: conditions overlaid",
            f"{result.words(signal).about} Thin lines are single trials, smoothed. "
            "Thick lines are each condition’s average.",
            condition_key(result),
            graph("movement-overlay", subject_figure(result, signal, position)),
        )
    ]
    if result.cohort.crossed:
        response = card(
            "Beside the group",
            "How each condition differs from this subject’s own baseline. The group’s is dashed.",
            condition_key(result),
            graph("movement-response", response_figure(result, signal, position)),
        )
        cards.append(response)
    exclude = (
        None
        if subject in result.outliers
        else html.Div(exclusion_button(choices, subject, "exclude"))
    )
    return [
        finding(subject_finding(result, subject)),
        html.Div(cards, className="columns"),
        exclude,
    ]


def _subject(result: MovementResult, choices: Choices) -> str:
    """The subject in the address, or else the first who is in the squad, or else the first."""
    first = max(result.cohort.study.people, key=choices.names.__contains__)
    return choices["subject"] or first


def _signal(result: MovementResult, choices: Choices) -> Signal:
    phase_free = result.variant.representation == "phase_free"  # such trials average to nothing
    return result.signal(choices["signal"], None if phase_free else "recorded")
