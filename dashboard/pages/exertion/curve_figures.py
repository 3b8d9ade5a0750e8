"""Ratings against workload, and a workload for each test."""

from collections.abc import Sequence

import numpy as np

from analyses.exertion.estimates import Curve, Interval, squad_curve
from analyses.exertion.result import ExertionResult
from analyses.review.names import ANOTHER
from dashboard.components import charts
from dashboard.components.charts import ACCENT, NEUTRAL, Figure, Trace, named_line
from data.tables.exertion.step_tests import StepTest

Shown = tuple[str, StepTest, Curve]
"""A test with its title and its fitted curve."""

_POINTS = 80
_NAMED_TESTS = 100
_LONGEST_TICK = 26


def workloads(result: ExertionResult) -> np.ndarray:
    return np.linspace(*result.limits, _POINTS)


def rating_figure(result: ExertionResult, traces: list[Trace], own_unit: bool = False) -> Figure:
    title = f"Workload ({result.symbol})" if own_unit else charts.literal(result.axis.title)
    scale = f" ({result.scale.label})" if result.scale.anchors else ""
    return charts.figure(
        traces,
        400,
        xaxis=charts.axis(title, showgrid=False),
        yaxis=charts.axis(charts.literal(result.rating) + scale),
    )


def faint_tests(result: ExertionResult, tests: Sequence[StepTest], colour: str) -> Trace:
    """Every test's ratings, joined up, in one trace."""
    x = np.concatenate([[], *(np.append(test.fractions, np.nan) for test in tests)])
    y = np.concatenate([[], *(np.append(test.ratings, np.nan) for test in tests)])
    marker = {"color": charts.faded(colour, 0.45), "size": 4}
    settings = {"mode": "lines+markers", "marker": marker, "hoverinfo": "skip"}
    return charts.line(x * result.axis.factor, y, charts.faded(colour, 0.22), 1, **settings)


def squad_figure(result: ExertionResult, model: str) -> Figure:
    curve, fractions = squad_curve(result, model), workloads(result)
    x, (middle, low, high) = fractions * result.axis.factor, curve.band(fractions)
    anyone = result.models[model].new_trajectories().ratings(fractions)
    lowest, highest = np.quantile(anyone, [0.05, 0.95], axis=0)
    traces = [
        faint_tests(result, result.tests, NEUTRAL),
        charts.band(x, lowest, highest, ACCENT) | {"fillcolor": charts.faded(ACCENT, 0.13)},
        charts.band(x, low, high, ACCENT) | {"fillcolor": charts.faded(ACCENT, 0.35)},
        named_line(x, middle, ACCENT, "Typical"),
        *_onset_mark(curve, result.axis.factor, ACCENT),
    ]
    return rating_figure(result, traces)


def tests_figure(
    result: ExertionResult,
    model: str,
    tests: Sequence[Shown],
    banded: Sequence[StepTest],
    own_unit: bool,
) -> Figure:
    """Some tests' ratings and curves, with the squad's curve wherever it can share the axis."""
    traces = []
    if not own_unit or len(tests) == 1:
        factor = _factor(result, tests[0][1], own_unit) if tests else result.axis.factor
        typical = squad_curve(result, model).band(workloads(result))[0]
        traces.append(named_line(workloads(result) * factor, typical, NEUTRAL, "Typical", "dash"))
    for place, (title, test, curve) in enumerate(tests):
        colour, factor = charts.group_colour(place), _factor(result, test, own_unit)
        fractions = workloads(result)
        middle, low, high = curve.band(fractions)
        if test in banded:
            traces.append(charts.band(fractions * factor, low, high, colour))
        traces += [
            named_line(fractions * factor, middle, colour, title),
            rating_dots(test.fractions * factor, test.ratings, colour),
            *_onset_mark(curve, factor, colour),
        ]
    return rating_figure(result, traces, own_unit)


def rating_dots(x: np.ndarray, y: np.ndarray, colour: str) -> Trace:
    return charts.dots(x, y, colour, 8, hovertemplate="%{y:.3~r} at %{x:.3~r}<extra></extra>")


def ranges_figure(
    result: ExertionResult, tests: Sequence[tuple[Shown, Interval]], own_unit: bool, what: str
) -> Figure:
    """A workload for each test, in the order given. An end beyond the test is drawn at its edge."""
    ends = np.clip([(one.middle, one.low, one.high) for _, one in tests], 0, result.limits[1])
    middle, low, high = ends.T * [_factor(result, test, own_unit) for (_, test, _), _ in tests]
    places, titles = np.arange(len(tests)), [title for (title, _, _), _ in tests]
    unit = result.symbol if own_unit else "% of max."
    ranges = np.column_stack([low, high, np.full(len(tests), np.nan)]).ravel()
    traces = [
        charts.line(places.repeat(3), ranges, charts.faded(ACCENT, 0.5), hoverinfo="skip"),
        charts.dots(
            places,
            middle,
            ACCENT,
            9,
            text=[charts.literal(title) for title in titles],
            hovertemplate=f"%{{text}}: %{{y:.3~r}} {unit}<extra></extra>",
        ),
    ]
    named = len(tests) <= _NAMED_TESTS
    ticks = ["" if title == ANOTHER else charts.literal(_shortened(title)) for title in titles]
    names = {"tickvals": places.tolist(), "ticktext": ticks} if named else {"showticklabels": False}
    size = {"tickfont": {"size": 10 if len(tests) > 30 else 12}, "range": [-0.7, len(tests) - 0.3]}
    return charts.figure(
        traces,
        400,
        xaxis=charts.axis("Test", showgrid=False, automargin=True, **names, **size),
        yaxis=charts.axis(f"{what} ({unit})"),
    )


def _factor(result: ExertionResult, test: StepTest, own_unit: bool) -> float:
    return test.maximum if own_unit and test.maximum else result.axis.factor


def _onset_mark(curve: Curve, factor: float, colour: str) -> list[Trace]:
    if not curve.onset:
        return []
    onset = np.array([curve.onset.middle])
    marker = {"color": colour, "size": 14, "symbol": "arrow-up"}
    hover = "Onset at %{x:.3~r}<extra></extra>"
    level = curve.band(np.zeros(1))[0]
    return [charts.dots(onset * factor, level, colour, marker=marker, hovertemplate=hover)]


def _shortened(title: str) -> str:
    half = _LONGEST_TICK // 2
    return title if len(title) <= _LONGEST_TICK else f"{title[: half - 1]}…{title[-half:]}"
