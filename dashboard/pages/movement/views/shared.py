"""What more than one view shows."""

from analyses.movement.result import MovementResult
from analyses.movement.signals import Signal
from dashboard.components.charts import group_colour
from dashboard.components.controls import select
from dashboard.components.text import Component, swatches


def condition_key(result: MovementResult) -> Component:
    return swatches({name: group_colour(i) for i, name in enumerate(result.conditions)})


def signal_select(
    panel: str, result: MovementResult, signals: list[Signal], chosen: Signal
) -> Component:
    """Hidden if there is nothing to choose."""
    titles = {signal.key: result.words(signal).title for signal in signals}
    control = select(f"{panel}-signal", "Curve to show", titles, chosen.key, width=320)
    control.display = "none" if len(signals) == 1 else None
    return control
