"""The page's views, each of which draws the race's fit in its own way."""

from analyses.race.fits import RaceFit
from analyses.race.result import RaceResult
from analyses.runtime.fits import Refusal
from analyses.runtime.workspace import Workspace
from dashboard.components.jobs import when_fitted
from dashboard.components.text import Children, empty_state
from dashboard.pages.race.choices import Choices
from dashboard.pages.race.views import forecast, plan, runner, strategies


def show(workspace: Workspace, choices: Choices) -> Children:
    def draw(result: RaceResult) -> Children:
        if choices.view == "forecast":
            return forecast.show(workspace, result, choices)
        view = {"strategies": strategies.show, "runner": runner.show, "plan": plan.show}
        return view[choices.view](result, choices)

    try:
        return when_fitted(workspace, "race", RaceFit(choices.dataset, choices.settings), draw)
    except Refusal as refusal:
        return [empty_state(f"No result for {choices.dataset.name}", str(refusal))]
