"""The pages for uploading a table, and for its columns and links."""

import dash_mantine_components as dmc
from dash import dcc, html

from analyses.catalogue import TABLE_ANALYSES
from analyses.datasets.drafts import Draft, stored_draft, uploaded_draft
from analyses.runtime.workspace import Workspace
from analyses.text.wording import listed
from dashboard.components.confirm import delete_button
from dashboard.components.drop_zone import drop_zone, upload_store
from dashboard.components.offers import template_button
from dashboard.components.tables import table
from dashboard.components.text import (
    Children,
    Component,
    card,
    finding,
    hint,
    link_button,
    notes,
    page_heading,
    problem,
)
from dashboard.navigation import Address, href
from dashboard.pages.dataset.fields import controls
from dashboard.pages.dataset.links import links_card
from data.errors import InputError
from data.limits import MAX_FILE_BYTES
from data.store import Dataset, Store
from data.tables.kinds import Layout

_ROWS_SHOWN = 6
_COLUMNS_SHOWN = 14


def new_layout(workspace: Workspace, address: Address) -> Children:
    kind, batch = address.query.get("kind", ""), address.query.get("batch")
    if kind not in TABLE_ANALYSES:
        raise InputError("There is no such kind of table.")
    entry = TABLE_ANALYSES[kind]
    heading = page_heading(f"Upload a {entry.noun}", template_button(kind))
    fault = None
    if batch:
        try:
            draft = uploaded_draft(workspace, kind, batch)
            return [heading, *_editor(draft, {"kind": kind, "batch": batch})]
        except InputError as error:
            fault = problem(str(error))
    formats = "CSV, TSV or xlsx. You will see how it was understood before it is saved."
    zone = drop_zone("table-upload", "Drop the table here", formats, MAX_FILE_BYTES)
    return [
        heading,
        html.Section(
            [html.P(entry.need), zone, html.Div(fault, id="table-upload-problem")],
            className="card stack",
        ),
        upload_store("table-upload"),
        dcc.Store(id="table-kind", data=kind),
    ]


def stored_layout(workspace: Workspace, address: Address) -> Children:
    draft = stored_draft(workspace.store, address.id)
    dataset = draft.source
    assert isinstance(dataset, Dataset)
    question = f"Delete {dataset.name} with its original file?"
    going = _going_along(workspace.store, dataset)
    back = href(f"/{dataset.kind}", table=dataset.id)
    return [
        html.A(f"← {draft.entry.page_title}", href=back, className="back"),
        page_heading(
            dataset.name,
            link_button("Download the original", f"/tables/{dataset.id}/original", False, True),
            delete_button("table-delete", "Delete", question, going),
            of=dataset,
        ),
        *_editor(draft, {"id": dataset.id}),
        links_card(workspace.store, dataset),
    ]


def understood(draft: Draft, layout: Layout) -> Children:
    try:
        description = draft.describe(layout)
    except InputError as error:
        return [problem(str(error)), hint("Correct the settings below, or the file.")]
    rows = description.rows[:_ROWS_SHOWN]
    return [
        finding(description.summary),
        notes([*draft.sheet.warnings, *description.warnings]),
        table("table-understood", description.headers, rows) if rows else None,
    ]


def _going_along(store: Store, dataset: Dataset) -> list[str]:
    linked = sorted(set(store.datasets.names(dataset.id).values()))
    return [f"Its results also go for {listed(linked)}."] if linked else []


def _editor(draft: Draft, source: dict[str, object]) -> Children:
    layout = draft.layout({})
    saving = [
        dmc.TextInput(id="table-name", label="Name", value=draft.name, w=320),
        dmc.Button("Save and analyse", id="table-save"),
    ]
    return [
        card(
            "What was understood",
            None,
            html.Div(understood(draft, layout), id="table-preview", className="stack tight"),
        ),
        card(
            "Columns and settings",
            "Change anything that was guessed wrongly.",
            html.Div(controls(draft, layout), id="table-fields", className="row settings"),
            html.Div(saving, className="row controls"),
            html.Div(id="table-problem"),
        ),
        _raw_rows(draft),
        dcc.Store(id="table-source", data=source),
        dcc.Store(id="table-edits", data={}),
    ]


def _raw_rows(draft: Draft) -> Component:
    sheet = draft.sheet
    first = sheet.cells.iloc[:_ROWS_SHOWN, :_COLUMNS_SHOWN]
    size = f"{len(sheet):,} rows and {len(sheet.headers):,} columns. This is how it begins."
    return card(
        draft.file_name, size, table("table-start", list(first.columns), first.to_numpy().tolist())
    )
