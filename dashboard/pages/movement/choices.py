"""What the page shows, as its address spells it."""

from dataclasses import dataclass

from analyses.movement.settings import MovementSettings
from analyses.review.names import person_name
from dashboard.components.datasets import chosen_dataset
from dashboard.navigation import Address, href
from data.errors import InputError
from data.store import Dataset, Store

_PICKS = ("signal", "subject", "cell", "batch", "whose")


@dataclass(frozen=True)
class Choices:
    """``picks`` say what a view shows of a result. One that no longer applies is passed over."""

    dataset: Dataset
    view: str
    settings: MovementSettings
    picks: dict[str, str]
    athletes: dict[str, str]

    @classmethod
    def read(cls, store: Store, query: dict[str, str]) -> "Choices":
        address, usual = Address(0, query), MovementSettings()
        dataset = chosen_dataset(store, "movement", address)
        if dataset is None:
            raise InputError("This study has been deleted.")
        settings = MovementSettings(
            method=query.get("method", usual.method),
            single=query.get("judge") == "single",
            n_basis=address.number("basis") or usual.n_basis,
            smoothing=query.get("smoothing", usual.smoothing),
            roughness=query.get("roughness", usual.roughness),
        )
        view = query.get("view", "subjects" if "subject" in query else "differences")
        picks = {name: query[name] for name in _PICKS if query.get(name)}
        return cls(dataset, view, settings, picks, store.datasets.names(dataset.id))

    def query(self) -> dict[str, str]:
        where = {"table": str(self.dataset.id), "view": self.view}
        return where | _spelled(self.settings) | self.picks

    def address(self, **changes: str) -> str:
        """Without the settings that are the usual ones."""
        usual = _spelled(MovementSettings())
        query = self.query() | changes
        return href(
            "/movement", **{k: value for k, value in query.items() if usual.get(k) != value}
        )

    def name(self, subject: str) -> str:
        """With the athlete's name, if the subject is linked to one."""
        athlete = self.athletes.get(subject, subject)
        return person_name(subject, subject if athlete == subject else f"{subject} ({athlete})")


def _spelled(settings: MovementSettings) -> dict[str, str]:
    return {
        "method": settings.method,
        "judge": "single" if settings.single else "set",
        "basis": str(settings.n_basis),
        "smoothing": settings.smoothing,
        "roughness": settings.roughness,
    }
