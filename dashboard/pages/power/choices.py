"""What the page shows, as its address spells it."""

from dataclasses import dataclass

from analyses.power.settings import N_BASIS, PowerSettings
from dashboard.navigation import Address
from data.errors import InputError
from data.store import Athlete, Store


@dataclass(frozen=True)
class Choices:
    """``good`` overrides the number of good models in the search."""

    athlete: Athlete
    view: str
    settings: PowerSettings
    good: int | None

    @classmethod
    def read(cls, store: Store, query: dict[str, str]) -> "Choices":
        """Without an athlete in the query, it is the first one."""
        address, usual = Address(0, query), PowerSettings()
        wanted = address.number("athlete")
        athlete = store.athletes.get(wanted) if wanted else next(iter(store.athletes.all()), None)
        if athlete is None:
            raise InputError("This athlete is not in the squad. They may have been deleted.")
        method, extras = query.get("method", usual.method), query.get("extras", "").split(",")
        settings = PowerSettings(
            window_minutes=address.number("window") or usual.window_minutes,
            method=usual.method if method == "best" else method,
            channels=tuple(filter(None, query.get("channels", "").split(","))),
            folds=query.get("folds", usual.folds),
            n_basis=None if query.get("basis") == "cv" else address.number("basis") or N_BASIS,
            covariates="covariates" in extras,
            squad="squad" in extras,
        )
        view = query.get("view", "watts" if method == "best" else "zones")
        return cls(athlete, view, settings, address.number("good"))

    def query(self) -> dict[str, str]:
        settings = self.settings
        extras = {"covariates": settings.covariates, "squad": settings.squad}
        return {
            "athlete": str(self.athlete.id),
            "view": self.view,
            "window": str(settings.window_minutes),
            "method": settings.method,
            "channels": ",".join(settings.channels),
            "folds": settings.folds,
            "basis": str(settings.n_basis or "cv"),
            "extras": ",".join(name for name, chosen in extras.items() if chosen),
            "good": str(self.good or ""),
        }
