"""Choosing the athlete to whom something is to be moved."""

from dashboard.components.controls import select
from dashboard.components.text import Component
from data.errors import InputError
from data.store import Athlete, Store


def athlete_picker(store: Store, name: str, label: str, source_id: int) -> Component:
    """A menu of the athletes to whom something can be moved, or None if there are none."""
    real = {str(a.id): a.name for a in store.athletes.all() if not a.simulated}
    if real.pop(str(source_id), None) is None or not real:
        return None
    picker = select(name, label, real, "")
    picker.value, picker.placeholder, picker.searchable = None, "Choose an athlete", True
    return picker


def picked_athlete(store: Store, value: str | None) -> Athlete:
    athlete = store.athletes.get(int(value)) if value else None
    if athlete is None:
        raise InputError("Choose an athlete first.")
    return athlete
