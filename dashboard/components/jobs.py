"""A background job's progress bar and Cancel button.

A part of a page that waits for jobs has a *scope*. It holds ``job_signal(scope)``, shows
``job_panel(scope, job)`` meanwhile, and is drawn again by a callback on ``job_ended(scope)``.
"""

import secrets
from collections.abc import Callable
from typing import Any, TypeVar

import dash_mantine_components as dmc
from dash import (
    ALL,
    MATCH,
    ClientsideFunction,
    Dash,
    Input,
    Output,
    State,
    ctx,
    dcc,
    html,
    no_update,
)

from analyses.runtime.fits import Fit, FitBatch
from analyses.runtime.jobs import Job
from analyses.runtime.workspace import Workspace
from dashboard.components.text import Children, Component, hint, problem

Result = TypeVar("Result")

_POLL_MS = 400


def job_signal(scope: str) -> Component:
    """The hidden element that tells a scope of its job's end.

    A ``dcc.Store`` would fire again whenever its page is drawn afresh.
    """
    return html.Data(id=f"{scope}-job-ended", hidden=True)


def job_ended(scope: str) -> Input:
    """The input that fires when the scope's job is done, abandoned or to be tried again."""
    return Input(f"{scope}-job-ended", "value")


def job_panel(scope: str, job: Job, can_retry: bool = True) -> Component:
    """A job's progress bar and Cancel button.

    Its ids are its own, so a late answer about an earlier panel cannot stop this one's clock.
    """
    panel = secrets.token_hex(4)
    watched = {"id": job.id, "scope": scope, "can_retry": can_retry}
    return html.Div(
        [
            html.Div(_status(job), id=_id("status", panel), className="job-status"),
            dmc.Button("Cancel", id=_id("button", panel), variant="default"),
            dcc.Store(id=_id("job", panel), data=watched),
            dcc.Store(id=_id("ended", panel)),
            dcc.Interval(id=_id("clock", panel), interval=_POLL_MS),
        ],
        className="card job",
    )


def when_fitted(
    workspace: Workspace, scope: str, fit: Fit[Result], show: Callable[[Result], Children]
) -> Children:
    """The cached result, or else the progress of a job for it. May raise ``Refusal``."""
    result = fit.cached(workspace)
    return [job_panel(scope, fit.start(workspace))] if result is None else show(result)


def waiting_for(workspace: Workspace, scope: str, fits: dict[str, Fit[Any]]) -> Component:
    """The progress of one job for these fits, beside whatever can be shown without them."""
    return job_panel(scope, FitBatch(dict(fits)).start(workspace)) if fits else None


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(_id("status", MATCH), "children"),
        Output(_id("button", MATCH), "children"),
        Output(_id("button", MATCH), "display"),
        Output(_id("clock", MATCH), "disabled"),
        Output(_id("ended", MATCH), "data"),
        Input(_id("clock", MATCH), "n_intervals"),
        Input(_id("button", MATCH), "n_clicks"),
        State(_id("clock", MATCH), "disabled"),
        State(_id("job", MATCH), "data"),
        prevent_initial_call=True,
    )
    def follow(
        _ticks: int, clicks: int | None, stopped: bool, watched: dict[str, Any]
    ) -> tuple[Any, ...]:
        job = workspace.jobs.get(watched["id"])
        retrying = stopped and ctx.triggered_id["job"] == "button"
        if job is None or job.state in ("done", "abandoned") or retrying:
            ended = {"scope": watched["scope"], "panel": ctx.triggered_id["panel"]}
            return no_update, no_update, no_update, True, ended
        if not job.active:
            shown = None if watched["can_retry"] else "none"
            return _status(job), "Try again", shown, True, no_update
        if clicks:
            workspace.jobs.cancel(job.id)
        return _status(job), "Cancelling…" if clicks else no_update, *[no_update] * 3

    app.clientside_callback(
        ClientsideFunction("jobs", "signalOnce"),
        Input(_id("ended", ALL), "data"),
        prevent_initial_call=True,
    )


def _status(job: Job) -> Children:
    if job.state == "failed":
        return [problem(job.message)]
    if job.state == "cancelled":
        return [html.P("Cancelled.")]
    return [html.Progress(value=f"{job.progress:.3f}", max=1, title="Progress"), hint(job.message)]


def _id(role: str, panel: object) -> dict[str, object]:
    return {"job": role, "panel": panel}
