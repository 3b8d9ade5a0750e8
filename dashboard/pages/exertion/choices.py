"""What the page shows, as its address spells it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from analyses.datasets.reading import load
from analyses.exertion.fits import ExertionFit, usual_fit
from analyses.exertion.result import Study
from analyses.exertion.settings import PRIORS
from analyses.exertion.typed_tables import is_typed
from analyses.review.names import person_name
from dashboard.components.controls import select
from dashboard.components.datasets import chosen_dataset
from dashboard.components.text import Component
from dashboard.navigation import Address, href
from data.errors import InputError
from data.store import Dataset, Store
from data.tables.exertion.step_tests import StepTest, StepTests

# Each has a control with the id "exertion-<name>", and is a setting in the address.
CONTROLS = ("view", "rating", "model", "prior", "unit", "person", "from", "to", "feel", "k", "test")


def tables(store: Store) -> list[Dataset]:
    """Uploads first: a table of typed tests is often too small to be fitted."""
    return sorted(store.datasets.all("exertion"), key=lambda d: (d.simulated, is_typed(d)))


@dataclass(frozen=True)
class Choices:
    """``names`` has the athlete's name for each person who is linked to the squad."""

    store: Store
    dataset: Dataset
    data: StepTests
    names: dict[str, str]
    query: dict[str, str]

    @classmethod
    def read(cls, store: Store, query: dict[str, str]) -> "Choices":
        """``athlete`` stands for the ``person`` who is linked to that athlete of the squad."""
        address, query = Address(0, query), dict(query)
        named = chosen_dataset(store, "exertion", address) if address.number("table") else None
        found = [named] if named else tables(store)
        if query.pop("athlete", None):
            links = ((d, *link) for d in found for link in store.datasets.links(d.id).items())
            own = [(d, person) for d, person, id_ in links if id_ == address.number("athlete")]
            found, query["person"] = ([own[0][0]], own[0][1]) if own else ([], "")
        if not found:
            raise InputError("There are no such step tests in the store.")
        query.setdefault("view", "athlete" if "person" in query else "squad")
        dataset = found[0]
        query["table"] = str(dataset.id)
        return cls(store, dataset, load(store, dataset), store.datasets.names(dataset.id), query)

    @property
    def rating(self) -> str:
        return self.pick("rating", self.data.by_rating)

    @property
    def fit(self) -> ExertionFit:
        first = self.rating == next(iter(self.data.by_rating))
        return usual_fit(self.dataset, None if first else self.rating, self.pick("prior", PRIORS))

    def model(self, study: Study) -> str:
        return self.pick("model", study.models, study.usual)

    def pick(self, name: str, options: Iterable[str], usual: str | None = None) -> str:
        """The setting if it is among the options; or else the usual one, or the first."""
        every = list(options)
        return self.query[name] if self.query.get(name) in every else usual or every[0]

    def control(self, name: str, label: str, options: Mapping[str, str], value: str) -> Component:
        drawn = select(f"exertion-{name}", label, options, value, width=230)
        drawn.searchable = len(options) > 20
        return drawn

    def title(self, test: StepTest) -> str:
        name = self.names.get(test.athlete)
        label = ", ".join(filter(None, (name, test.occasion))) if name else test.name
        return person_name(test.athlete, label)

    def link(self, test: StepTest) -> str:
        changed = {"view": "athlete", "person": test.athlete, "from": None, "to": test.name}
        return href("/exertion", **self.query | changed)
