"""A pacing plan for a target."""

import numpy as np
from dash import html

from analyses.race import compute, findings
from analyses.race.compute import Plan
from analyses.race.result import RaceResult
from analyses.runtime.fits import Refusal
from analyses.text.units import units
from dashboard.analysis_page import Choices
from dashboard.components import charts
from dashboard.components.tables import Cell, Row, number, table
from dashboard.components.text import Children, Component, card, finding, problem
from dashboard.pages.race.views import shared
from data.text import count


def show(choices: Choices) -> Children:
    result = shared.fitted_race(choices)
    laps, timed = result.field.laps, result.timed
    size = units().km if timed else 60
    target = choices.number("target") or compute.usual_target(result, size)
    label = {"label": f"Target ({units().distance_unit})"} if timed else {}
    box = choices.control(
        "distance" if timed else "minutes", None, round(target * size, 1), **label
    )
    try:
        plan = compute.plan(laps, target)
    except Refusal as refusal:
        return [box, problem(str(refusal))]
    theirs = result.outcomes[plan.examples]
    trust = (
        f"It is the average race of the {count(len(theirs), 'runner')} who most narrowly reached "
        f"the target ({findings.amount(theirs.min(), timed)} to "
        f"{findings.amount(theirs.max(), timed)}), each scaled to end on it. It shows what "
        "success looked like on this course and day. Others who began the same way fell short."
    )
    figure = charts.figure(
        [shared.speed_line(_along(result, plan), plan.speed, charts.ACCENT, "The plan")],
        260,
        xaxis=charts.axis(shared.HOURS, showgrid=False) if timed else shared.steps_axis(result)[1],
        yaxis=shared.speed_axis(plan.speed),
    )
    return [
        box,
        finding(findings.plan_finding(result, plan, target)),
        card("How far to trust it", None, html.P(trust)),
        card("Speed to run", "Between rests.", charts.graph("plan-speed", figure)),
        card("The plan", "Half of those runners were between From and To.", _table(result, plan)),
    ]


def _along(result: RaceResult, plan: Plan) -> np.ndarray:
    if result.timed:
        return np.asarray(plan.marks - np.diff(plan.marks, prepend=0) / 2)
    return shared.steps_axis(result)[0]


def _table(result: RaceResult, plan: Plan) -> Component:
    shown, timed = units(), result.timed
    rows: list[Row] = []
    for step, mark in enumerate(plan.marks):
        pace = shown.minutes_per_unit(plan.speed[step])
        row: list[Cell | str] = [
            f"{mark:.4g}" if timed else f"{mark * shown.km:.1f}",
            *(shared.outcome_cell(v[step], timed) for v in (plan.total, plan.low, plan.high)),
            number(plan.speed[step] * shown.km, 1, "resting"),
            pace,
        ]
        rows.append([*row, number(60 * plan.rest_h[step])] if timed else row)
    headers = [
        "By hour" if timed else f"At ({shown.distance_unit})",
        shared.outcome_header(result),
        "From",
        "To",
        f"Running speed ({shown.speed_unit})",
        f"Pace ({shown.pace_unit})",
    ]
    return table("pacing-plan", [*headers, "Rest (min)"] if timed else headers, rows)
