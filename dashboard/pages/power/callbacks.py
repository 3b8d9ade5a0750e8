from dash import Dash, Input, Output, State
from dash.exceptions import PreventUpdate

from analyses.fits import Refusal
from analyses.power.requests import ZoneFit
from analyses.power.rides import choose_rides
from analyses.power.settings import PowerSettings
from analyses.workspace import Workspace
from dashboard.components.charts import Figure
from dashboard.components.jobs import job_ended
from dashboard.components.text import Children, problem
from dashboard.navigation import href, remember
from dashboard.pages.power.figures import examples_figure
from dashboard.pages.power.layout import results

_CONTROLS = ("power-athlete", "power-window", "power-method", "power-channels", "power-folds")


def register(app: Dash, workspace: Workspace) -> None:
    store = workspace.store

    @app.callback(
        Output("power-results", "children"),
        job_ended("power"),
        *(Input(control, "value") for control in _CONTROLS),
        prevent_initial_call=True,
    )
    def show(
        _ended: float, who: str, window: str, method: str, channels: list[str], folds: str
    ) -> Children:
        athlete = store.athletes.get(int(who))
        if athlete is None:
            return [problem("This athlete has been deleted.")]
        chosen = ",".join(channels)
        remember(
            href("/power", athlete=who, window=window, method=method, channels=chosen, folds=folds)
        )
        return results(
            workspace, athlete, PowerSettings(int(window), method, tuple(channels), folds)
        )

    @app.callback(
        Output("zone-examples", "figure"),
        Input("example-channel", "value"),
        *(State(control, "value") for control in _CONTROLS),
        prevent_initial_call=True,
    )
    def show_examples(
        channel: str, who: str, window: str, method: str, channels: list[str], folds: str
    ) -> Figure:
        settings = PowerSettings(int(window), method, tuple(channels), folds)
        athlete = store.athletes.get(int(who))
        try:
            rides = athlete and choose_rides(store, athlete, settings.window_minutes)
            result = rides and ZoneFit(rides, settings).cached(workspace)
        except Refusal:
            result = None
        if not result:  # the rides have changed since the page was drawn
            raise PreventUpdate
        return examples_figure(result, channel)
