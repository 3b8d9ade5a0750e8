"""The page's views. Each has ``request``, which makes its fit, and ``show``, which draws it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from analyses.runtime.fits import Fit
from dashboard.components.text import Children
from dashboard.pages.power.choices import Choices
from dashboard.pages.power.views import cadence, channels, compare, squad, watts, zones
from data.store import Store


@dataclass(frozen=True)
class View:
    label: str
    request: Callable[[Store, Choices], Fit[Any]]
    show: Callable[[Any, Choices, Any], Children]  # from the result, the choices and the fit


VIEWS = {
    "zones": View("Zones", zones.request, zones.show),
    "channels": View("Which channels", channels.request, channels.show),
    "watts": View("Watts without a meter", watts.request, watts.show),
    "cadence": View("Cadence", cadence.request, cadence.show),
    "squad": View("Season and squad", squad.request, squad.show),
    "compare": View("Other methods", compare.request, compare.show),
}
