"""What the page shows, as its address spells it."""

import math
from dataclasses import dataclass

from analyses.race.settings import RaceSettings
from analyses.review.names import person_name
from analyses.text.cluster_range import read_clusters, spell_clusters
from dashboard.components.datasets import chosen_dataset
from dashboard.navigation import Address
from data.errors import InputError
from data.store import Dataset, Store

VIEWS = {
    "strategies": "Strategies",
    "runner": "One runner",
    "forecast": "Forecast",
    "plan": "Pacing plan",
}


@dataclass(frozen=True)
class Choices:
    """``names`` are the athletes linked to runners. ``target`` is in km, or in hours."""

    dataset: Dataset
    names: dict[str, str]
    view: str
    settings: RaceSettings
    runner: str
    hour: float | None
    target: float | None
    laps: str

    @classmethod
    def read(cls, store: Store, query: dict[str, str]) -> "Choices":
        dataset = chosen_dataset(store, "race", Address(0, query))
        view = query.get("view") or ("runner" if query.get("runner") else "strategies")
        if dataset is None or view not in VIEWS:
            raise InputError("There is no such race, or no such view of it.")

        def number(name: str, usual: float) -> float:
            try:
                value = float(query.get(name) or usual)
            except ValueError:
                return usual
            return value if math.isfinite(value) else usual

        usual = RaceSettings()
        settings = RaceSettings(
            method=query.get("method") or usual.method,
            clusters=read_clusters(query["groups"]) if query.get("groups") else usual.clusters,
            covariates=query.get("covariates") != "no",
            degree=int(number("degree", usual.degree)),
            rest_kmh=number("rest", usual.rest_kmh),
            quit_minutes=number("quit", usual.quit_minutes),
        )
        return cls(
            dataset,
            store.datasets.names(dataset.id),
            view,
            settings,
            query.get("runner", ""),
            number("hour", 0) or None,
            number("target", 0) or None,
            query.get("laps", ""),
        )

    def query(self) -> dict[str, str]:
        settings = self.settings
        return {
            "table": str(self.dataset.id),
            "view": self.view,
            "runner": self.runner,
            "hour": f"{self.hour:g}" if self.hour else "",
            "target": f"{self.target:g}" if self.target else "",
            "laps": self.laps,
            "method": settings.method,
            "groups": spell_clusters(settings.clusters),
            "covariates": "yes" if settings.covariates else "no",
            "degree": str(settings.degree),
            "rest": f"{settings.rest_kmh:g}",
            "quit": f"{settings.quit_minutes:g}",
        }

    def shown_name(self, runner: str) -> str:
        name = self.names.get(runner, runner)
        both = name if name.casefold() == runner.casefold() else f"{name} ({runner})"
        return person_name(runner, both)
