"""A button that asks before it destroys something."""

from collections.abc import Iterable

import dash_mantine_components as dmc
from dash import html

from dashboard.components.controls import Id
from dashboard.components.text import Component, hint, notes
from data.store.bin import KEPT_DAYS


def confirmed_button(
    name: Id, label: str, question: str, answer: str, *more: Component, small: bool = False
) -> Component:
    """A button that asks first.

    Only the second button, which has the id ``name``, does anything.
    """
    asking = [html.P(question), *more, html.Div(dmc.Button(answer, id=name, color="red.9"))]
    return dmc.Popover(
        [
            dmc.PopoverTarget(dmc.Button(label, variant="default", size="xs" if small else "sm")),
            dmc.PopoverDropdown(html.Div(asking, className="stack tight")),
        ],
        width=340,
        shadow="md",
        trapFocus=True,
        withRoles=False,  # they would land on a wrapper that is no button
        withArrow=True,
    )


def delete_button(name: str, label: str, question: str, going: Iterable[str] = ()) -> Component:
    """A button that asks, and then moves something to the bin.

    ``going`` lists all that goes along.
    """
    kept = hint(f"You can restore it from the bin, in Settings, for {KEPT_DAYS} days.")
    return confirmed_button(name, label, question, "Move to the bin", notes(going), kept)
