"""The comparison of the delay models, and their chains."""

import numpy as np

from analyses.exertion.estimates import squad_curve
from analyses.exertion.result import ExertionResult
from dashboard.components import charts
from dashboard.components.charts import ACCENT, NEUTRAL, SERIES, Figure, named_line
from dashboard.pages.exertion.curve_figures import faint_tests, rating_figure, workloads

_TRACED_CHAINS, _TRACED_DRAWS = 4, 200
_BINS = 40
_ROW_PX = 120


def comparison_figure(result: ExertionResult) -> Figure:
    best, names = result.models[result.best].loo_, list(result.models)
    gaps, errors = np.array([fit.loo_.difference(best) for fit in result.models.values()]).T
    places = np.arange(len(names))
    bars = {"array": (2 * errors).tolist(), "color": NEUTRAL}
    hover = "%{x:.1f}<extra></extra>"
    colours = [colour for colour, _ in SERIES]
    return charts.figure(
        [charts.dots(gaps, places, colours, 12, error_x=bars, hovertemplate=hover)],
        400,
        xaxis=charts.axis("Predictive score against the best (elpd)", zeroline=True),
        yaxis=charts.axis("", tickvals=places.tolist(), ticktext=names, autorange="reversed"),
    )


def curves_figure(result: ExertionResult) -> Figure:
    fractions, traces = workloads(result), [faint_tests(result, result.tests, NEUTRAL)]
    for name, (colour, dash) in zip(result.models, SERIES, strict=False):
        middle = squad_curve(result, name).band(fractions)[0]
        traces.append(named_line(fractions * result.axis.factor, middle, colour, name, dash))
    return rating_figure(result, traces)


def chains_figure(draws: dict[str, np.ndarray]) -> Figure:
    """A row for each parameter: some of its chains, and beside them the posterior from all."""
    traces, axes = [], dict[str, object]()
    for row, (name, values) in enumerate(draws.items()):
        left, right = (str(number) if number > 1 else "" for number in (2 * row + 1, 2 * row + 2))
        steps = np.unique(np.linspace(0, values.shape[1] - 1, _TRACED_DRAWS).astype(int))
        on_left = {"xaxis": f"x{left}", "yaxis": f"y{left}", "hoverinfo": "skip"}
        for chain, (colour, _) in zip(values[:_TRACED_CHAINS], SERIES, strict=False):
            traces.append(charts.line(steps, chain[steps], charts.faded(colour, 0.6), 1, **on_left))
        density, edges = np.histogram(values, _BINS, density=True)
        on_right = {"xaxis": f"x{right}", "yaxis": f"y{right}", "hoverinfo": "skip"}
        middles = edges[:-1] + np.diff(edges) / 2
        traces.append(charts.line(middles, density, ACCENT, fill="tozeroy") | on_right)

        last, rows = row == len(draws) - 1, [1 - (row + 0.72) / len(draws), 1 - row / len(draws)]
        axes |= {
            f"xaxis{left}": charts.axis("Draw" * last, domain=[0, 0.6], anchor=f"y{left}"),
            f"yaxis{left}": charts.axis(name, domain=rows, anchor=f"x{left}"),
            f"xaxis{right}": charts.axis("Posterior" * last, domain=[0.65, 1], anchor=f"y{right}"),
            f"yaxis{right}": charts.axis("", domain=rows, anchor=f"x{right}", visible=False),
        }
    return charts.figure(traces, _ROW_PX * len(draws), **axes)
