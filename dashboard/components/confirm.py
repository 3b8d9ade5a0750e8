"""A button that asks before it destroys something."""

import dash_mantine_components as dmc
from dash import html

from dashboard.components.text import Component


def confirmed_button(name: str, label: str, question: str, answer: str) -> Component:
    """Only the second button, which has the id ``name``, does anything."""
    return dmc.Popover(
        [
            dmc.PopoverTarget(dmc.Button(label, variant="default")),
            dmc.PopoverDropdown([html.P(question), dmc.Button(answer, id=name, color="red.9")]),
        ],
        width=300,
        shadow="md",
        trapFocus=True,
        withRoles=False,  # they would land on a wrapper that is no button
        withArrow=True,
    )
