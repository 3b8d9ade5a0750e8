"""What a page is asked to show."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from analyses.runtime.fits import Fit
from analyses.runtime.workspace import Workspace
from dashboard.components.text import Component
from dashboard.navigation import href
from data.store import Athlete, Dataset, Store

if TYPE_CHECKING:
    from dashboard.analysis_page.page import AnalysisPage

Result = TypeVar("Result")


class NotFittedYet(Exception):
    """The signal that a view needs a fit which is not cached.

    The page starts it, and shows its progress.
    """

    def __init__(self, fit: Fit[Any]) -> None:
        self.fit = fit


@dataclass(frozen=True)
class Choices:
    """A page's state, as read from its address.

    ``source`` is the athlete or table on show, and ``settings`` are those of the analysis.
    """

    page: "AnalysisPage"
    workspace: Workspace
    source: Athlete | Dataset | None
    settings: Any
    query: dict[str, str]

    @property
    def store(self) -> Store:
        return self.workspace.store

    @property
    def athlete(self) -> Athlete:
        assert isinstance(self.source, Athlete)
        return self.source

    @property
    def dataset(self) -> Dataset:
        assert isinstance(self.source, Dataset)
        return self.source

    @cached_property
    def names(self) -> dict[str, str]:
        """The athlete's name for each person of the table who is linked to the squad."""
        return self.store.datasets.names(self.dataset.id)

    def __getitem__(self, name: str) -> str:
        """A setting's text, or its default."""
        return self.query.get(name) or self.page.defaults[name]

    def pick(self, name: str, options: Iterable[str] = (), usual: str | None = None) -> str:
        """The setting if it is among the options; or else the usual one, or the first."""
        every = list(options or self.page.declared[name].options or ())
        fallback = usual or self.page.declared[name].usual or every[0]
        return self.query[name] if self.query.get(name) in every else fallback

    def number(self, name: str) -> float | None:
        """The setting if it is a number other than 0."""
        try:
            value = float(self[name])
        except ValueError:
            return None
        return value if value and math.isfinite(value) else None

    def result(self, fit: Fit[Result]) -> Result:
        """The fit's result. Without one, the view ends here, and is drawn again when it is done."""
        result = fit.cached(self.workspace)
        if result is None:
            raise NotFittedYet(fit)
        return result

    def address(self, **changes: str) -> str:
        """The page's address with these changes, less the settings that have their defaults."""
        query, defaults = self.query | changes, self.page.defaults
        kept = {name: query.get(name) for name in defaults if query.get(name) != defaults[name]}
        in_path = kept.pop("id", None)
        return href(self.page.path.replace("<id>", in_path or ""), **kept)

    def control(
        self, name: str, options: Mapping[str, str] | None = None, value: Any = None, **props: Any
    ) -> Component:
        """Draw a setting's control. A view gives the options and value that depend on a result."""
        setting = self.page.declared[name]
        options, value = options or setting.options or {}, self[name] if value is None else value
        if setting.options and setting.kind in ("select", "segments") and value not in options:
            if setting.field and setting.fields(value):  # such as a size that the menu lacks
                options = _including(options, value)
            else:
                value = self.page.defaults[name]
        props = {**(setting.props or {}), **props}
        setting = replace(setting, label=props.pop("label", setting.label))
        drawn = setting.control(f"{self.page.name}-{name}", value, options)
        if props.pop("hide_label", False):
            props |= {"label": None, "aria-label": setting.label}
        for prop, given in props.items():
            setattr(drawn, prop, given)
        return drawn


def _including(options: Mapping[str, str], value: str) -> dict[str, str]:
    """The options and one more. Among numbers, it is put in order and labelled like the first."""
    first, label = next(iter(options.items()))
    if not (first.isdecimal() and value.isdecimal()):
        return {**options, value: value}
    every = {**options, value: label.replace(first, value)}
    return dict(sorted(every.items(), key=lambda o: int(o[0]) if o[0].isdecimal() else math.inf))
