"""A page's setting: its name in the address, its default and its control."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import dash_mantine_components as dmc

from dashboard.components import controls
from dashboard.components.text import Component
from data.errors import InputError
from data.text import comma_list


@dataclass(frozen=True)
class Setting:
    """One thing that a user can choose on a page. Its value is text, as in the address.

    If it sets a ``field`` of the analysis's settings, ``read`` gives that field's value, and the
    field's default is its own. Each option of ``flags`` is a boolean field instead. Any other
    setting's default is ``usual``, or else its first option. ``props`` change its control's look.
    """

    name: str
    label: str = ""
    options: Mapping[str, str] | None = None
    kind: Literal["select", "segments", "list", "flags", "number", "text", "day"] = "select"
    field: str = ""
    read: Callable[[str], object] = str
    usual: str = ""
    props: Mapping[str, object] | None = None

    def fields(self, text: str) -> dict[str, object]:
        """The fields that this text sets. Text that is no number, where one is due, sets none."""
        if self.kind == "flags":
            return {name: name in comma_list(text) for name in self.options or ()}
        try:
            return {self.field: self.read(text)} if self.field else {}
        except InputError:
            raise
        except ValueError:
            return {}

    def default(self, settings: object) -> str:
        """The text of its value in the analysis's default ``settings``, or else its usual one."""
        if self.kind in ("list", "flags"):
            return ""
        if not self.field:
            return self.usual or next(iter(self.options or ()), "")
        value = getattr(settings, self.field)
        spelled = (text for text in self.options or () if self.read(text) == value)
        return next(spelled, None) or f"{value:g}"

    def control(self, element_id: str, value: Any, options: Mapping[str, str]) -> Component:
        """Draw its control."""
        named = {"id": element_id, "label": self.label, "value": value}
        if self.kind == "select":
            return controls.select(element_id, self.label, options, value, width=320)
        if self.kind == "segments":
            return controls.segments(element_id, self.label, options, value)
        if self.kind in ("list", "flags"):
            return controls.multi_select(element_id, self.label, options, comma_list(value), "Add")
        if self.kind == "day":
            return controls.day_box(element_id, self.label, value)
        if self.kind == "number":
            return dmc.NumberInput(**named, hideControls=True, debounce=True, min=0, w=220)
        return dmc.TextInput(**named, debounce=True)
