"""The page's controls. Each is named for its setting in the address."""

import dash_mantine_components as dmc
from dash import html

from analyses.race.settings import RaceSettings
from analyses.text.cluster_range import MOST_CLUSTERS
from dashboard.components.controls import select
from dashboard.components.text import Component, folded, hint
from dashboard.pages.race.choices import Choices

_METHODS = {"correlated": "Correlated laps", "paper": "Paper: independent laps"}


def setting(name: object) -> dict[str, object]:
    return {"race": name}


def number_box(name: str, label: str, value: float) -> Component:
    return dmc.NumberInput(
        id=setting(name), label=label, value=value, hideControls=True, debounce=True, min=0, w=220
    )


def runner_picker(choices: Choices, runners: list[str], row: int) -> Component:
    """The squad's own runners come first."""
    linked = [{"value": r, "label": choices.shown_name(r)} for r in runners if r in choices.names]
    return dmc.Select(
        id=setting("runner"),
        label="Runner",
        data=[*linked, *(runner for runner in runners if runner not in choices.names)],
        value=runners[row],
        searchable=True,
        allowDeselect=False,
        limit=150,
        w=280,
        comboboxProps={"keepMounted": False},
    )


def method(choices: Choices) -> Component:
    query, settings = choices.query(), choices.settings
    groups = {"1-5": "Best of 1 to 5", "1-8": "Best of 1 to 8"}
    groups |= {str(k): str(k) for k in range(1, MOST_CLUSTERS + 1)}
    groups.setdefault(query["groups"], query["groups"])
    degrees = {str(degree): str(degree) for degree in range(1, 7)}
    uses = {"yes": "Use them", "no": "Ignore them"}
    controls = [
        select(setting("method"), "Method", _METHODS, query["method"], width=220),
        select(setting("groups"), "Groups (k)", groups, query["groups"], width=220),
        select(
            setting("covariates"), "Age, sex and the like", uses, query["covariates"], width=220
        ),
        select(setting("degree"), "Degree of the curves", degrees, query["degree"], width=220),
        number_box("rest", "A rest is slower than (km/h)", settings.rest_kmh),
        number_box("quit", "A quit is earlier than (min)", settings.quit_minutes),
    ]
    return folded(
        "Method and settings",
        hint(
            "A finite mixture latent trajectory model (Bartolucci and Murphy, 2015). Each group, "
            "or cluster, has orthogonal polynomials for speed (β) and for the logits of resting "
            "and quitting (γ), and covariates act on membership (δ). It is fitted by EM from "
            f"{settings.starts} starts. The paper treats laps as independent and chooses k by NEC. "
            "“Correlated” adds each runner’s own level and fade and a serial correlation, and "
            "chooses k by BIC. Trajectories are means of races simulated from the fit. A quit is a "
            "last passage more than the stated minutes before the time limit."
        ),
        html.Div(controls, className="row settings"),
        is_open=settings != RaceSettings(),
    )
