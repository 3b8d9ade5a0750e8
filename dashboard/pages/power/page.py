"""The Power zones page."""

from typing import ClassVar

from dash import html

from analyses.power.rides import TooFewRides
from analyses.power.settings import BASIS_SIZES, N_FOLDS, PREDICTORS, USUAL_WINDOWS, PowerSettings
from analyses.runtime.fits import Refusal
from dashboard.analysis_page import AnalysisPage, Choices, Setting
from dashboard.components.offers import ways_to_start
from dashboard.components.text import (
    Children,
    Component,
    empty_state,
    link_button,
    page_heading,
    simulated_badge,
)
from dashboard.navigation import Address, href
from data.errors import InputError
from data.sessions.channels import CHANNELS
from data.store import Athlete, Store
from data.text import comma_list

_METHODS = {
    "smooth": "Smooth: with a roughness penalty",
    "paper": "Paper: unpenalised, as published",
}
_FOLDS = {"ride": "Whole rides", "window": "Single stretches, as in the paper"}
_EXTRAS = {"covariates": "Time into the ride, season and weight", "squad": "The rest of the squad"}
_WINDOWS = {str(minutes): f"{minutes} min" for minutes in USUAL_WINDOWS}
_BASES = {str(size): str(size) for size in BASIS_SIZES} | {"cv": "Chosen by cross-validation"}
_CHANNELS = {name: CHANNELS[name].label for name in PREDICTORS}
_USUAL = {"placeholder": "Leave empty for the usual ones"}


def _basis(text: str) -> int | None:
    return None if text == "cv" else int(text)


class PowerPage(AnalysisPage):
    views: ClassVar = {
        "zones": "Zones",
        "channels": "Which channels",
        "watts": "Watts without a meter",
        "cadence": "Cadence",
        "squad": "Season and squad",
        "compare": "Other methods",
    }
    settings_type = PowerSettings
    settings = (
        Setting("athlete", "Athlete", props={"w": 230, "hide_label": True}),
        Setting("window", "Length of a stretch", _WINDOWS, "segments", "window_minutes", int),
        Setting("example", "Channel to show", props={"w": 190, "hide_label": True}),
        Setting("good", "Number of good sets", kind="number", props={"w": 340, "debounce": 300}),
    )
    method_settings = (
        Setting("method", "Method", _METHODS, field="method"),
        Setting("folds", "Hold out", _FOLDS, field="folds"),
        Setting("basis", "Basis functions", _BASES, field="n_basis", read=_basis),
        Setting("channels", "Channels", _CHANNELS, "list", "channels", comma_list, props=_USUAL),
        Setting("extras", "Extras", _EXTRAS, "flags", props={"placeholder": "Also learn from…"}),
    )
    method = (
        "Functional ordinal logistic regression (FOLR; Jacques and Samardžić, 2022). Each "
        "stretch, or window, of each channel is expanded in cubic B-splines, and a cumulative "
        "logit links the integral of β(t) times the curve to the zone of the average power. "
        "The charts show β(t) scaled to zones, with bands from leaving out one ride at a time. "
        f"Errors come from {N_FOLDS}-fold cross-validation, and all tuning is done inside each "
        "training fold. Watts are estimated by neural networks and boosted trees (the method "
        "“best”). Method and basis apply to Zones and Which channels; extras, to Zones only.",
    )

    def empty(self, store: Store) -> Children:
        need = "This page needs five or more rides with power from one athlete."
        nothing = [page_heading(self.title), empty_state("No rides yet", need, *ways_to_start())]
        return [] if store.athletes.all() else nothing

    def resolve(self, store: Store, query: dict[str, str]) -> Athlete:
        """The athlete in the query, or else the first. The method ``best`` has a view to itself."""
        wanted = Address(0, query).number("athlete")
        athlete = store.athletes.get(wanted) if wanted else next(iter(store.athletes.all()), None)
        if athlete is None:
            raise InputError("This athlete is not in the squad. They may have been deleted.")
        query["athlete"] = str(athlete.id)
        if query.get("method") == "best":
            query |= {"method": "", "view": query.get("view", "watts")}
        return athlete

    def heading(self, choices: Choices) -> Component:
        squad = {str(athlete.id): athlete.name for athlete in choices.store.athletes.all()}
        return page_heading(
            self.title, choices.control("athlete", squad), choices.control("window")
        )

    def results(self, choices: Choices) -> Children:
        badge = html.Div(simulated_badge(choices.athlete)) if choices.athlete.simulated else None
        return [badge, *super().results(choices)]

    def refused(self, choices: Choices, refusal: Refusal) -> Children:
        athlete = choices.athlete
        offers = [link_button("Check the FTP", f"/athletes/{athlete.id}?view=profile", False)]
        if not athlete.simulated:
            offers = [*ways_to_start(href("/import", athlete=athlete.id), demo=False), *offers]
        could_borrow = choices["view"] == "zones" and not choices.settings.squad
        if could_borrow and isinstance(refusal, TooFewRides):
            pooled = choices.address(extras="squad")
            offers.append(link_button("Borrow from the squad", pooled, primary=False))
        return [empty_state(f"No result for {athlete.name} yet", str(refusal), *offers)]


PAGE = PowerPage("power")
