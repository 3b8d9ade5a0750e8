"""What the pages that analyse an uploaded table share: choosing one, and having none."""

from dash import html

from analyses.datasets.catalogue import CATALOGUE
from dashboard.components.controls import select
from dashboard.components.offers import demo_button, template_button
from dashboard.components.text import Children, Component, empty_state, link_button, page_heading
from dashboard.navigation import Address, href
from data.errors import InputError
from data.store import Dataset, Store

PICKER = "dataset-picker"


def chosen_dataset(store: Store, kind: str, address: Address) -> Dataset | None:
    """The one that ``table=`` names in the address, or else the newest. None if there is none."""
    wanted = address.number("table")
    found = [d for d in store.datasets.all(kind) if wanted in (None, d.id)]
    if wanted is not None and not found:
        raise InputError("This table is not in the store. It may have been deleted.")
    return next(iter(found), None)


def dataset_heading(store: Store, dataset: Dataset, *actions: Component) -> Component:
    """The page's title, with a picker that opens another table of the kind."""
    entry = CATALOGUE[dataset.kind]
    names = {href(f"/{d.kind}", table=d.id): d.name for d in store.datasets.all(dataset.kind)}
    here = href(f"/{dataset.kind}", table=dataset.id)
    editing = link_button("Columns and links", f"/tables/{dataset.id}", primary=False)
    return page_heading(
        entry.page_title,
        select(PICKER, entry.noun.capitalize(), names, here, show_label=False, width=250),
        *actions,
        editing if dataset.known is None else None,
        upload_button(dataset.kind, primary=False),
        of=dataset,
    )


def no_dataset(kind: str, *offers: Component) -> Children:
    entry = CATALOGUE[kind]
    ways = [upload_button(kind), *offers, template_button(kind), demo_button()]
    return [page_heading(entry.page_title), empty_state(f"No {entry.noun} yet", entry.need, *ways)]


def upload_button(kind: str, primary: bool = True) -> Component:
    return link_button(f"Upload a {CATALOGUE[kind].noun}", href("/tables/new", kind=kind), primary)


def other_uploads() -> Component:
    """For the Import page, where people look first."""
    return html.Div([upload_button(kind, primary=False) for kind in CATALOGUE], className="row")
