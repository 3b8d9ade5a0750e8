"""Charts of many curves."""

import numpy as np

from analyses.movement.result import MovementResult
from analyses.movement.signals import Signal, Words
from dashboard.components import charts
from dashboard.components.charts import Figure, Trace, group_colour, literal, named_line

MOST_IN_A_PANEL = 25

_MOST_IN_A_BUNDLE = 60
_PANEL_SHARE = 0.9


def bundle(x: np.ndarray, curves: np.ndarray, colour: str, most: int = _MOST_IN_A_BUNDLE) -> Trace:
    """Thin lines as one trace. If there are too many, an even sample of them."""
    curves = curves[np.linspace(0, len(curves) - 1, min(most, len(curves))).astype(int)]
    apart = np.pad(curves, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
    faint = charts.faded(colour, 0.9 if colour == charts.NEUTRAL and len(curves) < 10 else 0.4)
    return charts.line(
        np.tile(np.append(x, np.nan), len(curves)), apart, faint, 1, hoverinfo="skip"
    )


def over_the_curve(traces: list[Trace], words: Words, y_title: str, **y_axis: object) -> Figure:
    return charts.figure(
        traces,
        320,
        xaxis=charts.axis(words.x_title, showgrid=False, range=words.x[[0, -1]].tolist()),
        yaxis=charts.axis(literal(y_title), automargin=True, **y_axis),
    )


def panels_figure(result: MovementResult, signal: Signal, curves: np.ndarray) -> Figure:
    """The conditions side by side on one axis, each with some of its curves and its mean."""
    words, names, traces = result.words(signal), result.conditions, []
    for slot, name in enumerate(names):
        own, colour = curves[result.cohort.classes == slot], group_colour(slot)
        x = slot + _PANEL_SHARE * np.linspace(-0.5, 0.5, own.shape[1])
        traces.append(bundle(x, own, colour, MOST_IN_A_PANEL))
        traces.append(named_line(x, own.mean(axis=0), colour, name))
    return charts.figure(
        traces,
        320,
        xaxis=charts.axis(
            f"{words.x_title}, from {words.x[0]:g} to {words.x[-1]:g} in each panel",
            tickvals=list(range(len(names))),
            ticktext=list(map(literal, names)),
            range=[-0.5, len(names) - 0.5],
            showgrid=False,
            automargin=True,
        ),
        yaxis=charts.axis(literal(words.y_title), automargin=True),
    )


def raw_figure(result: MovementResult, curves: np.ndarray, conditions: list[int]) -> Figure:
    """The channel that matters most of these curves, over the means of some conditions."""
    signal, cohort = result.signal(kind="recorded"), result.cohort
    words, x = result.words(signal), np.linspace(0, 100, curves.shape[2])
    traces = [bundle(x, curves[:, signal.channel], charts.NEUTRAL)]
    for k in conditions:
        mean = cohort.study.curves[cohort.classes == k, signal.channel].mean(axis=0)
        traces.append(named_line(x, mean, group_colour(k), result.conditions[k]))
    return over_the_curve(traces, words, words.y_title)


def departures_figure(result: MovementResult, rows: np.ndarray, conditions: list[int]) -> Figure:
    """Some curves in the signal that matters most, less the baseline that the model takes off."""
    signal, repeated = result.signal(), result.variant.repeated
    words, baselines = result.words(signal), signal.baselines
    own = baselines[result.cohort.subjects[rows]] if repeated else baselines.mean(axis=0)
    traces = [bundle(words.x, signal.curves[rows] - own, charts.NEUTRAL)]
    for k in conditions:
        traces.append(named_line(words.x, signal.effects[k], group_colour(k), result.conditions[k]))
    less = "own baseline" if repeated else "the average"
    return over_the_curve(traces, words, f"{words.y_title}, less {less}", zeroline=True)
