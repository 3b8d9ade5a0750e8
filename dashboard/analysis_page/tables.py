"""What the pages that analyse an uploaded table share: choosing one, and having none."""

from dash import html

from analyses.catalogue import TABLE_ANALYSES
from dashboard.analysis_page import AnalysisPage, Choices
from dashboard.components.controls import select
from dashboard.components.offers import demo_button, template_button
from dashboard.components.text import Children, Component, empty_state, link_button, page_heading
from dashboard.navigation import Address, href
from data.errors import InputError
from data.store import Dataset, Store

PICKER = "dataset-picker"


class TablePage(AnalysisPage):
    """The page of an analysis of uploaded tables. Its first setting must be ``table``."""

    def actions(self, dataset: Dataset | None) -> Children:
        """Any buttons of its own, for the heading or for the page without a table."""
        return []

    def empty(self, store: Store) -> Children:
        if store.datasets.all(self.name):
            return []
        entry, upload = TABLE_ANALYSES[self.name], upload_button(self.name)
        ways = [upload, *self.actions(None), template_button(self.name), demo_button()]
        return [page_heading(self.title), empty_state(f"No {entry.noun} yet", entry.need, *ways)]

    def resolve(self, store: Store, query: dict[str, str]) -> Dataset:
        """The table that ``table=`` names, or else the newest."""
        wanted = Address(0, query).number("table")
        for dataset in store.datasets.all(self.name):
            if wanted in (None, dataset.id):
                query["table"] = str(dataset.id)
                return dataset
        raise InputError("This table is not in the store. It may have been deleted.")

    def heading(self, choices: Choices) -> Component:
        """The title, with a menu that opens another table of the kind."""
        dataset, noun = choices.dataset, TABLE_ANALYSES[self.name].noun.capitalize()
        names = {href(self.path, table=d.id): d.name for d in choices.store.datasets.all(self.name)}
        editing = link_button("Columns and links", f"/tables/{dataset.id}", primary=False)
        return page_heading(
            self.title,
            select(PICKER, noun, names, href(self.path, table=dataset.id), False, width=250),
            *self.actions(dataset),
            editing if dataset.known is None else None,
            upload_button(self.name, primary=False),
            of=dataset,
        )


def upload_button(kind: str, primary: bool = True) -> Component:
    return link_button(
        f"Upload a {TABLE_ANALYSES[kind].noun}", href("/tables/new", kind=kind), primary
    )


def other_uploads() -> Component:
    """A button to upload each kind of table, for the Import page, where people look first."""
    return html.Div(
        [upload_button(kind, primary=False) for kind in TABLE_ANALYSES], className="row"
    )
