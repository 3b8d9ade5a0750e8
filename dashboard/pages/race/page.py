"""The Race pacing page."""

import re
from typing import ClassVar

from analyses.race.settings import RaceSettings
from analyses.runtime.fits import Refusal
from analyses.text.cluster_range import MOST_CLUSTERS, read_clusters
from analyses.text.units import units
from dashboard.analysis_page import Choices, Setting
from dashboard.analysis_page.tables import TablePage
from dashboard.components.text import Children, empty_state
from data.store import Dataset, Store

_METHODS = {"correlated": "Correlated laps", "paper": "Paper: independent laps"}
_GROUPS = {"1-5": "Best of 1 to 5", "1-8": "Best of 1 to 8"}
_GROUPS |= {str(k): str(k) for k in range(1, MOST_CLUSTERS + 1)}
_USES = {"yes": "Use them", "no": "Ignore them"}
_DEGREES = {str(degree): str(degree) for degree in range(1, 7)}


def _is_yes(text: str) -> bool:
    return text != "no"


class RacePage(TablePage):
    views: ClassVar = {
        "strategies": "Strategies",
        "runner": "One runner",
        "forecast": "Forecast",
        "plan": "Pacing plan",
    }
    settings_type = RaceSettings
    settings = (
        Setting("table"),
        Setting("runner", "Runner", props={"w": 280, "searchable": True, "limit": 150}),
        Setting("hour", "Replayed to hour", kind="number"),
        Setting("target"),  # in km or in hours, whatever the next two are typed in
        Setting("distance", kind="number"),
        Setting("minutes", "Target time (minutes)", kind="number"),
        Setting("laps", kind="text", props={"w": 460}),
    )
    method_settings = (
        Setting("method", "Method", _METHODS, field="method"),
        Setting("groups", "Groups (k)", _GROUPS, field="clusters", read=read_clusters),
        Setting("covariates", "Age, sex and the like", _USES, field="covariates", read=_is_yes),
        Setting("degree", "Degree of the curves", _DEGREES, field="degree", read=int),
        Setting("rest", "A rest is slower than (km/h)", None, "number", "rest_kmh", float),
        Setting("quit", "A quit is earlier than (min)", None, "number", "quit_minutes", float),
    )
    method = (
        "A finite mixture latent trajectory model (Bartolucci and Murphy, 2015). Each group, "
        "or cluster, has orthogonal polynomials for speed (β) and for the logits of resting "
        "and quitting (γ), and covariates act on membership (δ). It is fitted by EM from "
        f"{RaceSettings.starts} starts. The paper treats laps as independent and chooses k by NEC. "
        "“Correlated” adds each runner’s own level and fade and a serial correlation, and "
        "chooses k by BIC. Trajectories are means of races simulated from the fit. A quit is a "
        "last passage more than the stated minutes before the time limit.",
    )

    def resolve(self, store: Store, query: dict[str, str]) -> Dataset:
        query.setdefault("view", "runner" if query.get("runner") else "")
        for name, size in (("distance", units().km), ("minutes", 60)):
            if name in query:
                typed = query.pop(name)
                query["target"] = (
                    f"{float(typed) / size:g}" if re.fullmatch(r"\d+\.?\d*", typed) else ""
                )
        return super().resolve(store, query)

    def refused(self, choices: Choices, refusal: Refusal) -> Children:
        return [empty_state(f"No result for {choices.dataset.name}", str(refusal))]


PAGE = RacePage("race")
