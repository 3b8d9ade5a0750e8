"""Controls for choosing among a few options, given as {value: label}."""

from collections.abc import Mapping

import dash_mantine_components as dmc

from dashboard.components.text import Component

Id = str | dict[str, object]

_DRAWN_WHEN_OPENED = {"keepMounted": False}


def select(
    name: Id,
    label: str,
    options: Mapping[str, str],
    value: str,
    show_label: bool = True,
    width: int = 190,
) -> Component:
    return dmc.Select(
        id=name,
        data=_data(options),
        value=value,
        allowDeselect=False,
        w=width,
        comboboxProps=_DRAWN_WHEN_OPENED,
        **{"label" if show_label else "aria-label": label},
    )


def multi_select(
    name: str, label: str, options: Mapping[str, str], values: list[str], placeholder: str
) -> Component:
    return dmc.MultiSelect(
        id=name,
        label=label,
        data=_data(options),
        value=values,
        placeholder=placeholder,
        w=320,
        comboboxProps=_DRAWN_WHEN_OPENED,
    )


def segments(name: Id, label: str, options: Mapping[str, str], value: str) -> Component:
    return dmc.SegmentedControl(
        id=name, data=_data(options), value=value, withItemsBorders=False, **{"aria-label": label}
    )


def _data(options: Mapping[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in options.items()]
