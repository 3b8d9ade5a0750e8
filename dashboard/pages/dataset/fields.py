"""A control for each field of a layout."""

from typing import Any

import dash_mantine_components as dmc

from analyses.datasets.drafts import Draft
from dashboard.components.text import Children, Component
from data.tables.kinds import Field, Layout

_WIDTH = 280


def field_id(name: object) -> dict[str, object]:
    return {"table-field": name}


def controls(draft: Draft, layout: Layout) -> Children:
    fields = draft.entry.kind.fields(draft.sheet, layout)
    return [_control(field, layout.get(field.name), draft.sheet.headers) for field in fields]


def changes(draft: Draft, layout: Layout, shown: dict[str, Any]) -> Layout:
    """The entries in which the controls on screen differ from the layout."""
    changed = {}
    for field in draft.entry.kind.fields(draft.sheet, layout):
        if field.name in shown:
            value = _cleaned(field, shown[field.name])
            if value != _cleaned(field, layout.get(field.name)):
                changed[field.name] = value
    return changed


def _cleaned(field: Field, value: Any) -> Any:
    if field.control == "columns":
        return list(value or [])
    if field.control == "text":
        return value or ""
    if field.control == "number":
        try:
            return float(value)
        except (TypeError, ValueError):
            return None
    return value or None


def _control(field: Field, value: Any, headers: list[str]) -> Component:
    common = {
        "id": field_id(field.name),
        "label": field.label,
        "description": field.hint or None,
        "inputWrapperOrder": ["label", "input", "description"],
        "w": _WIDTH,
    }
    if field.control == "number":
        shown = "" if value is None else value
        return dmc.NumberInput(value=shown, hideControls=True, debounce=400, **common)
    if field.control == "text":
        return dmc.TextInput(value=value or "", debounce=400, **common)
    common["comboboxProps"] = {"keepMounted": False}
    if field.control == "choice":
        options = [{"value": key, "label": label} for key, label in field.options.items()]
        return dmc.Select(data=options, value=value, allowDeselect=False, **common)
    searching = {"data": headers, "searchable": True, "clearable": True, "limit": 200}
    if field.control == "columns":
        return dmc.MultiSelect(value=value or [], className="many", **searching, **common)
    return dmc.Select(value=value, placeholder="None", **searching, **common)
