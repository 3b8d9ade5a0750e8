"""Correcting, saving, linking and deleting a table."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from analyses.datasets.drafts import Draft, link_person, stored_draft, uploaded_draft
from analyses.runtime.workspace import Workspace
from dashboard.analysis_page.tables import PICKER
from dashboard.components.text import Component, problem
from dashboard.navigation import go_to, href
from dashboard.pages.dataset.fields import changes, controls, field_id
from dashboard.pages.dataset.layout import understood
from dashboard.pages.dataset.links import link_list, unlink_id
from data.errors import InputError
from data.tables.kinds import Layout

_SOURCE = State("table-source", "data")
_EDITS = State("table-edits", "data")
_FIELD_IDS = State(field_id(ALL), "id")

Ids = list[dict[str, str]]


def register(app: Dash, workspace: Workspace) -> None:
    _register_layout(app, workspace)
    _register_links(app, workspace)

    @app.callback(Input(PICKER, "value"), prevent_initial_call=True)
    def open_another(address: str) -> None:
        go_to(address)

    @app.callback(
        Output("table-upload-problem", "children"),
        Input("table-upload", "data"),
        State("table-kind", "data"),
        prevent_initial_call=True,
    )
    def preview(upload: dict[str, Any], kind: str) -> Component:
        if not upload:
            raise PreventUpdate
        for name, reason in upload["unsent"]:
            return problem(f"{name}: {reason}")
        go_to(href("/tables/new", kind=kind, batch=upload["batch"]))
        return None

    @app.callback(Input("table-delete", "n_clicks"), _SOURCE, prevent_initial_call=True)
    def delete(clicks: int | None, source: dict[str, Any]) -> None:
        if clicks and (dataset := workspace.store.datasets.get(source["id"])):
            workspace.store.bin.add_table(dataset)
            go_to(f"/{dataset.kind}")


def _register_layout(app: Dash, workspace: Workspace) -> None:
    def edited(
        source: dict[str, Any], edits: Layout, ids: Ids, values: list[Any]
    ) -> tuple[Draft, Layout]:
        """The draft, and what the controls have changed since ``edits``."""
        if "id" in source:
            draft = stored_draft(workspace.store, source["id"])
        else:
            draft = uploaded_draft(workspace, source["kind"], source["batch"])
        shown = {name["table-field"]: value for name, value in zip(ids, values, strict=True)}
        return draft, changes(draft, draft.layout(edits), shown)

    @app.callback(
        Output("table-preview", "children"),
        Output("table-fields", "children"),
        Output("table-edits", "data"),
        Input(field_id(ALL), "value"),
        _FIELD_IDS,
        _SOURCE,
        _EDITS,
        prevent_initial_call=True,
    )
    def correct(
        values: list[Any], ids: Ids, source: dict[str, Any], edits: Layout
    ) -> tuple[Any, ...]:
        if not ids:
            raise PreventUpdate
        try:
            draft, changed = edited(source, edits, ids, values)
            if not changed:
                raise PreventUpdate
            before, after = draft.layout(edits) | changed, draft.layout(edits | changed)
        except InputError as error:
            return [problem(str(error))], no_update, no_update
        # Drawing the controls again takes the focus from the one being typed in.
        fields = draft.entry.kind.fields
        same = before == after and fields(draft.sheet, draft.layout(edits)) == fields(
            draft.sheet, after
        )
        redrawn = no_update if same else controls(draft, after)
        return understood(draft, after), redrawn, edits | changed

    @app.callback(
        Output("table-problem", "children"),
        Input("table-save", "n_clicks"),
        State("table-name", "value"),
        State(field_id(ALL), "value"),
        _FIELD_IDS,
        _SOURCE,
        _EDITS,
        prevent_initial_call=True,
    )
    def save(
        _clicks: int, name: str, values: list[Any], ids: Ids, source: dict[str, Any], edits: Layout
    ) -> Component:
        try:
            draft, changed = edited(source, edits, ids, values)
            saved = draft.save(workspace.store, name, draft.layout(edits | changed))
        except InputError as error:
            return problem(str(error))
        if "batch" in source:
            workspace.uploads.discard(source["batch"])
        go_to(href(f"/{draft.entry.name}", table=saved))
        return None


def _register_links(app: Dash, workspace: Workspace) -> None:
    store = workspace.store

    @app.callback(
        Output("table-links", "children"),
        Output("link-problem", "children"),
        Input("link-add", "n_clicks"),
        Input(unlink_id(ALL), "n_clicks"),
        State("link-person", "value"),
        State("link-athlete", "value"),
        _SOURCE,
        prevent_initial_call=True,
    )
    def link(
        _adds: int, _unlinks: list[int], person: str | None, name: str, source: dict[str, Any]
    ) -> tuple[Any, Component]:
        dataset = store.datasets.get(source["id"])
        if dataset is None or not ctx.triggered[0]["value"]:
            raise PreventUpdate
        try:
            if ctx.triggered_id != "link-add":
                person = bytes.fromhex(ctx.triggered_id["table-unlink"]).decode()
                store.datasets.link(dataset.id, person, None)
            elif not person:
                raise InputError("Choose whom to link first.")
            else:
                link_person(store, dataset, person, name)
        except InputError as error:
            return no_update, problem(str(error))
        return link_list(store, dataset), None
