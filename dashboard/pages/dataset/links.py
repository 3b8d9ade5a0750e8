"""Which people of a table are athletes in the squad."""

import dash_mantine_components as dmc
from dash import html

from analyses.catalogue import TABLE_ANALYSES
from analyses.datasets.reading import people
from dashboard.components.text import Children, Component, card, hint
from data.errors import InputError
from data.store import Dataset, Store


def unlink_id(person: object) -> dict[str, object]:
    return {"table-unlink": person}


def links_card(store: Store, dataset: Dataset) -> Component:
    person = TABLE_ANALYSES[dataset.kind].person
    try:
        choices = people(store, dataset)
    except InputError:
        return None
    # Real athletes are never given simulated results, nor the reverse.
    athletes = [a.name for a in store.athletes.all() if a.simulated == dataset.simulated]
    adding = [
        dmc.Select(
            id="link-person", label=person.capitalize(), data=choices, searchable=True, limit=50
        ),
        dmc.Autocomplete(id="link-athlete", label="Athlete", data=athletes, value=""),
        dmc.Button("Link", id="link-add", variant="default"),
    ]
    return card(
        "Links to the squad",
        f"A linked {person} is shown under the athlete’s name. A new name adds an athlete.",
        html.Div(link_list(store, dataset), id="table-links"),
        html.Div(adding, className="row controls"),
        html.Div(id="link-problem"),
    )


def link_list(store: Store, dataset: Dataset) -> Children:
    """The list of links.

    A button names its person in hexadecimal, since Dash reads a dot in an id as syntax.
    """
    items = [
        html.Li(
            [
                html.Span(f"{person} is {name}"),
                dmc.Button(
                    "Unlink", id=unlink_id(person.encode().hex()), variant="subtle", size="xs"
                ),
            ]
        )
        for person, name in store.datasets.names(dataset.id).items()
    ]
    return [html.Ul(items, className="history") if items else hint("Nobody is linked yet.")]
