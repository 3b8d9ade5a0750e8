"""A page with views and settings. The browser's half is ``assets/settings.js``."""

from collections.abc import Mapping
from functools import cache, cached_property
from importlib import import_module
from types import ModuleType
from typing import Any, ClassVar
from urllib.parse import parse_qsl, urlencode

from dash import ClientsideFunction, Dash, Input, Output, html

from analyses.catalogue import ANALYSES
from analyses.runtime import SLOW_IMPORTS
from analyses.runtime.fits import Refusal
from analyses.runtime.workspace import Workspace
from dashboard.analysis_page.choices import Choices, NotFittedYet
from dashboard.analysis_page.setting import Setting
from dashboard.components.jobs import job_ended, job_panel, job_signal
from dashboard.components.text import Children, Component, empty_state, folded, hint, problem
from dashboard.navigation import Address, remember
from data.errors import InputError
from data.store import Athlete, Dataset, Store


class AnalysisPage:
    """A page's heading, tabs, results and folded method, with its state in the address.

    ``views`` has each view's label, by the name of its module. The heading and the views place
    the controls of ``settings``. Those of ``method_settings`` stand below the paragraphs of
    ``method``. ``settings_type`` is the analysis's dataclass of settings, if they set its fields.
    A control has the id ``<page's name>-<setting's name>``.
    """

    views: ClassVar[Mapping[str, str]]
    settings: ClassVar[tuple[Setting, ...]]
    settings_type: ClassVar[Any] = dict
    method: ClassVar[tuple[str, ...]] = ()
    method_settings: ClassVar[tuple[Setting, ...]] = ()

    def __init__(self, name: str, title: str = "", path: str = "") -> None:
        """Name the page. Without a ``title``, it takes that of the analysis of this name."""
        self.name, self.path = name, path or f"/{name}"
        self.title = title or next(one.page_title for one in ANALYSES if one.name == name)

    @cached_property
    def declared(self) -> dict[str, Setting]:
        view = Setting("view", "View", self.views, "segments")
        first, *rest = *self.settings, *self.method_settings
        return {setting.name: setting for setting in (first, view, *rest)}

    @cached_property
    def defaults(self) -> dict[str, str]:
        """Each setting's default. The view has none, since other settings can imply one."""
        usual = self.settings_type()
        return {name: one.default(usual) for name, one in self.declared.items()} | {"view": ""}

    def empty(self, store: Store) -> Children:
        """What to show in place of the page if there is no data for it at all."""
        return []

    def resolve(self, store: Store, query: dict[str, str]) -> Athlete | Dataset | None:
        """Find the athlete or table to show, and fill in what the query only implies."""
        return None

    def heading(self, choices: Choices) -> Component:
        raise NotImplementedError

    def tabs(self, choices: Choices) -> Component:
        return html.Div(choices.control("view", value=choices["view"]), className="tabs")

    def refused(self, choices: Choices, refusal: Refusal) -> Children:
        """What to show when the data cannot answer the view's question."""
        return [empty_state("No result yet", str(refusal))]

    def footer(self, choices: Choices) -> Children:
        """The method and its settings, folded away unless one of them has been changed."""
        names = [setting.name for setting in self.method_settings]
        controls = html.Div(list(map(choices.control, names)), className="row settings")
        changed = any(choices[name] != self.defaults[name] for name in names)
        card = folded("Method and settings", *map(hint, self.method), controls, is_open=changed)
        return [card] if self.method else []

    def choices(self, workspace: Workspace, given: Mapping[str, str]) -> Choices:
        """Read a query. Raises ``InputError`` if there is nothing behind it."""
        query = dict(given)
        source = self.resolve(workspace.store, query)
        query["view"] = query.get("view") or next(iter(self.views))
        if query["view"] not in self.views:
            raise InputError(f"{self.title} has no such view.")
        query = {name: query[name] for name in self.declared if query.get(name)}
        fields = (self.declared[name].fields(text) for name, text in query.items())
        settings = self.settings_type(**{k: v for some in fields for k, v in some.items()})
        return Choices(self, workspace, source, settings, query)

    def results(self, choices: Choices) -> Children:
        package = type(self).__module__.rpartition(".")[0]
        try:
            return list(_view(f"{package}.views.{choices['view']}").show(choices))
        except NotFittedYet as waiting:
            return [job_panel(self.name, waiting.fit.start(choices.workspace))]
        except Refusal as refusal:
            return self.refused(choices, refusal)

    def layout(self, workspace: Workspace, address: Address) -> Children:
        if empty := self.empty(workspace.store):
            return empty
        choices = self.choices(workspace, address.query | {"id": str(address.id)})
        return [
            self.heading(choices),
            self.tabs(choices),
            html.Div(self.results(choices), id=f"{self.name}-results", className="stack"),
            *self.footer(choices),
            # Not a dcc.Store, which would fire again whenever its page is drawn afresh.
            html.Data(id=f"{self.name}-query", value=urlencode(choices.query), hidden=True),
            job_signal(self.name),
        ]

    def register(self, app: Dash, workspace: Workspace) -> None:
        """Wire the page: each control writes to the query, which then draws the results."""
        for name in self.declared:  # with an output, these would fire as controls are drawn
            control = Input(f"{self.name}-{name}", "value")
            write = ClientsideFunction("settings", "choose")
            app.clientside_callback(write, control, prevent_initial_call=True)

        @app.callback(
            Output(f"{self.name}-results", "children"),
            Input(f"{self.name}-query", "value"),
            job_ended(self.name),
            prevent_initial_call=True,
        )
        def show(query: str, _ended: str) -> Children:
            try:
                choices = self.on_screen(workspace, query)
            except InputError as error:
                return [problem(str(error))]
            remember(choices.address())
            return self.results(choices)

    def on_screen(self, workspace: Workspace, query: str | None) -> Choices:
        """The choices in a callback, from the value of ``<name>-query``."""
        return self.choices(workspace, dict(parse_qsl(query or "", keep_blank_values=True)))


@cache
def _view(module: str) -> ModuleType:
    with SLOW_IMPORTS:
        return import_module(module)
