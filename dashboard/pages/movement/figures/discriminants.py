"""The discriminant functions and their scores."""

from typing import Any

import numpy as np

from analyses.movement.result import MovementResult
from analyses.movement.signals import Signal
from analyses.review.names import is_hidden
from analyses.text.wording import percent
from dashboard.components import charts
from dashboard.components.charts import NEUTRAL, Figure, Trace, group_colour, literal, named_line

_USUAL_DISCRIMINANTS = 3
_ROW_PX = 170
_ROW_SHARE = 0.88
_BETA = "#8a63d2"  # unlike the colours of the first conditions
_MOST_DOTS = 1500


def beta_figure(result: MovementResult, signal: Signal) -> Figure:
    """The conditions' effects, above a row for each β, with the stretches that matter shaded."""
    words, weights = result.words(signal), signal.weights
    assert weights
    marked = [stretch for stretch in result.stretches if stretch.signal.key == signal.key]
    wanted = max([_USUAL_DISCRIMINANTS, *(stretch.discriminant + 1 for stretch in marked)])
    x, rows = words.x, 1 + min(len(weights.beta), wanted)
    traces = [
        named_line(x, effect, group_colour(k), name)
        for k, (name, effect) in enumerate(zip(result.conditions, signal.effects, strict=True))
    ]

    def y_axis(row: int, title: str, **settings: object) -> dict[str, Any]:
        domain = [(rows - row - 1) / rows, (rows - row - 1 + _ROW_SHARE) / rows]
        return charts.axis(title, domain=domain, zeroline=True, automargin=True, **settings)

    axes = {"yaxis": y_axis(0, f"{literal(words.y_title)},<br>less the average")}
    solid, dashed = ("Penalised", "Plain")[:: 1 if result.variant.settings.penalised else -1]
    for d in range(rows - 1):
        drawn = [
            charts.band(x, weights.low[d], weights.high[d], _BETA),
            named_line(x, weights.companion[d], NEUTRAL, dashed, width=1.5, dash="dash"),
            named_line(x, weights.beta[d], _BETA, solid) | {"name": f"β{d + 1}"},
        ]
        traces += [trace | {"yaxis": f"y{d + 2}"} for trace in drawn]
        # A plain β can swing so widely that it would flatten the other.
        reach = np.abs([weights.low[d], weights.high[d], weights.beta[d]]).max() or 1
        swing = np.abs(np.nan_to_num(weights.companion[d])).max()
        reach = 1.05 * float(np.clip(swing, reach, 2 * reach))
        axes[f"yaxis{d + 2}"] = y_axis(d + 1, _title(result, "β", d, "<br>"), range=[-reach, reach])

    shade = {"type": "rect", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    shapes = [
        shade
        | {"x0": float(x[s.part][0]), "x1": float(x[s.part][-1]), "yref": f"{axis} domain"}
        | {"fillcolor": charts.faded("#e6b800", 0.2)}
        for s in marked
        for axis in ("y", f"y{s.discriminant + 2}")
    ]
    x_axis = charts.axis(
        words.x_title, anchor=f"y{rows}", range=x[[0, -1]].tolist(), showgrid=False
    )
    return charts.figure(traces, _ROW_PX * rows + 50, xaxis=x_axis, shapes=shapes, **axes)


def score_figure(result: MovementResult) -> Figure:
    """The first two scores. With only one, each condition has a strip of its own."""
    study, classes, names = result.cohort.study, result.cohort.classes, result.conditions
    rng = np.random.default_rng(0)
    if result.scores.shape[1] > 1:
        y, y_axis = result.scores[:, 1], charts.axis(_title(result, "Score ", 1, " "))
    else:
        y = classes + rng.uniform(-0.3, 0.3, len(classes))
        ticks = {"tickvals": list(range(len(names))), "ticktext": list(map(literal, names))}
        y_axis = charts.axis("", showgrid=False, automargin=True, **ticks)
    shown = rng.permutation(len(classes)) < _MOST_DOTS
    traces: list[Trace] = []
    for right, symbol in ((True, "circle"), (False, "x")):
        for k, name in enumerate(names):
            rows = shown & (classes == k) & (result.held_out.right == right)
            who = zip(study.subjects[rows], study.trials[rows], strict=True)
            text = [
                literal(name if is_hidden(subject) else f"{subject} {name}, trial {trial}")
                for subject, trial in who
            ]
            trace = charts.dots(result.scores[rows, 0], y[rows], group_colour(k), text=text)
            size = (4 if len(classes) > 400 else 7) if right else 8
            trace["marker"] |= {"symbol": symbol, "size": size, "opacity": 0.65 if right else 1}
            traces.append(trace | {"hoverinfo": "text"})
    x_axis = charts.axis(_title(result, "Score ", 0, " "))
    return charts.figure(traces, 340, xaxis=x_axis, yaxis=y_axis, hovermode="closest")


def _title(result: MovementResult, name: str, discriminant: int, gap: str) -> str:
    if len(result.strengths) == 1:
        return name.strip()
    strength = percent(result.strengths[discriminant])
    return f"{name}{discriminant + 1}{gap}({strength} of separation)"
