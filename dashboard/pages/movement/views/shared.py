"""What more than one view shows."""

from analyses.movement.fits import MovementFit
from analyses.movement.result import MovementResult
from analyses.movement.signals import Signal
from analyses.review.names import person_name
from dashboard.analysis_page import Choices
from dashboard.components.charts import group_colour
from dashboard.components.text import Component, swatches


def fitted_study(choices: Choices) -> MovementResult:
    return choices.result(MovementFit(choices.dataset, choices.settings))


def shown_name(choices: Choices, subject: str) -> str:
    """A subject's name, with the athlete's if they are linked to one."""
    athlete = choices.names.get(subject, subject)
    return person_name(subject, subject if athlete == subject else f"{subject} ({athlete})")


def condition_key(result: MovementResult) -> Component:
    return swatches({name: group_colour(i) for i, name in enumerate(result.conditions)})


def signal_select(
    choices: Choices, result: MovementResult, signals: list[Signal], chosen: Signal
) -> Component:
    """A menu of the curves that can be shown, if there are several."""
    titles = {signal.key: result.words(signal).title for signal in signals}
    return choices.control("signal", titles, chosen.key) if len(signals) > 1 else None
