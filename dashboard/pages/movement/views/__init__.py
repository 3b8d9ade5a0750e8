"""The page's views. Each draws the result of one fit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from analyses.movement.fits import ComparisonFit, MovementFit
from analyses.movement.settings import MovementSettings
from analyses.runtime.fits import Fit
from analyses.runtime.workspace import Workspace
from dashboard.components.text import Children
from dashboard.pages.movement.choices import Choices
from dashboard.pages.movement.views import classify, curves, differences, methods, subjects
from data.store import Dataset


@dataclass(frozen=True)
class View:
    label: str
    fit: Callable[[Dataset, MovementSettings], Fit[Any]]
    show: Callable[[Any, Choices, Workspace], Children]


VIEWS = {
    "differences": View("Differences", MovementFit, differences.show),
    "curves": View("Curves", MovementFit, curves.show),
    "subjects": View("Subjects", MovementFit, subjects.show),
    "classify": View("Classify new curves", MovementFit, classify.show),
    "methods": View("Methods", ComparisonFit, methods.show),
}
