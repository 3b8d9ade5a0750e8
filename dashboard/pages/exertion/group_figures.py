"""The clusters' curves, the map of subjects, and one subject's predicted curve."""

from typing import TYPE_CHECKING

import numpy as np

from analyses.exertion.result import ExertionResult
from dashboard.components import charts
from dashboard.components.charts import Figure, Trace, named_line
from dashboard.pages.exertion.curve_figures import (
    faint_tests,
    rating_dots,
    rating_figure,
    workloads,
)

if TYPE_CHECKING:
    from analyses.exertion.result import Solution

_FAR_OUT = 6  # times the usual distance from the middle of the map


def trajectories_figure(result: ExertionResult, solution: "Solution") -> Figure:
    members = [
        faint_tests(
            result,
            [result.tests[place] for place in np.flatnonzero(solution.labels == group)],
            charts.group_colour(group),
        )
        for group in range(solution.k)
    ]
    return rating_figure(result, [*members, *_mean_curves(result, solution, "solid")])


def predicted_figure(
    result: ExertionResult, solution: "Solution", place: int, title: str
) -> Figure:
    test, fractions = result.tests[place], workloads(result)
    middle, low, high = solution.curve_of(test.fractions, test.ratings, fractions)
    x, colour = fractions * result.axis.factor, charts.group_colour(solution.labels[place])
    traces = [
        *_mean_curves(result, solution, "dot"),
        charts.band(x, low, high, colour),
        named_line(x, middle, colour, title),
        rating_dots(test.fractions * result.axis.factor, test.ratings, colour),
    ]
    return rating_figure(result, traces)


def map_figure(solution: "Solution", titles: list[str]) -> Figure:
    """The map of the tests and their groups' centres.

    With means of rank one there is one axis, and the dots are spread at random across it.
    """
    points, centres, groups = solution.coordinates[:, :2], solution.centres[:, :2], solution.labels
    # A subject seen only where the groups agree can land anywhere; they are drawn at the edge.
    edge = np.maximum(_FAR_OUT * np.median(np.abs(points), axis=0), 1.5 * np.abs(centres).max(0))
    points = points.clip(-edge, edge)
    upright = charts.axis("Second discriminant")
    if solution.rank == 1:
        points = np.column_stack([points, np.random.default_rng(0).uniform(-1, 1, len(points))])
        centres = np.column_stack([centres, np.zeros(solution.k)])
        upright = charts.axis("", visible=False, range=[-2, 2])
    colours = [charts.group_colour(group) for group in range(solution.k)]
    hover = "%{text}<extra></extra>"
    cross = {"color": colours, "size": 18, "symbol": "x", "line": {"color": "#000", "width": 1}}
    traces = [
        charts.dots(
            points[:, 0],
            points[:, 1],
            [charts.faded(colours[group], 0.7) for group in groups],
            text=[charts.literal(title) for title in titles],
            hovertemplate=hover,
        ),
        charts.dots(
            centres[:, 0],
            centres[:, 1],
            colours,
            marker=cross,
            text=[f"Centre of group {group + 1}" for group in range(solution.k)],
            hovertemplate=hover,
        ),
    ]
    return charts.figure(traces, 400, xaxis=charts.axis("First discriminant"), yaxis=upright)


def _mean_curves(result: ExertionResult, solution: "Solution", dash: str) -> list[Trace]:
    """Each group's mean curve, only where it has members, since beyond them it is guesswork."""
    traces = []
    for group in np.unique(solution.labels):
        own = [result.tests[place].fractions for place in np.flatnonzero(solution.labels == group)]
        fractions = workloads(result).clip(min(map(min, own)), max(map(max, own)))
        x, y = fractions * result.axis.factor, solution.mean_curves(fractions)[group]
        traces.append(named_line(x, y, charts.group_colour(group), f"Group {group + 1}", dash))
    return traces
