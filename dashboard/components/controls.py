"""Controls for choosing among a few options, given as {value: label}."""

from collections.abc import Mapping
from datetime import date

import dash_mantine_components as dmc

from dashboard.components.text import Component
from data.errors import InputError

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
        maw="100%",
        comboboxProps=_DRAWN_WHEN_OPENED,
        **{"label" if show_label else "aria-label": label},
    )


def multi_select(
    name: Id, label: str, options: Mapping[str, str], values: list[str], placeholder: str
) -> Component:
    return dmc.MultiSelect(
        id=name,
        label=label,
        data=_data(options),
        value=values,
        placeholder=placeholder,
        searchable=True,
        limit=100,
        hidePickedOptions=True,
        w=320,
        comboboxProps=_DRAWN_WHEN_OPENED,
    )


def segments(name: Id, label: str, options: Mapping[str, str], value: str) -> Component:
    return dmc.SegmentedControl(
        id=name, data=_data(options), value=value, withItemsBorders=False, **{"aria-label": label}
    )


def day_box(name: Id, label: str, day: date | None, placeholder: str = "") -> Component:
    """A box for a date. With a ``placeholder`` it may be left empty."""
    return dmc.DateInput(
        id=name,
        label=label,
        value=day and str(day),
        valueFormat="YYYY-MM-DD",
        placeholder=placeholder,
        clearable=bool(placeholder),
        clearButtonProps={"aria-label": "Clear the date"},
        w=150,
    )


def read_day(text: str | None) -> date | None:
    try:
        day = date.fromisoformat(text[:10]) if text else None
    except ValueError:
        day = date.min
    if day and not 1900 < day.year < 3000:
        raise InputError("Write a date such as 2025-03-04.")
    return day


def _data(options: Mapping[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in options.items()]
