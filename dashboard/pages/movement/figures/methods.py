"""Charts that compare methods and settings."""

import numpy as np

from analyses.movement.result import Variant
from dashboard.components import charts
from dashboard.components.charts import ACCENT, NEUTRAL, Figure

_RING = {"symbol": "circle-open", "size": 16, "color": "#d55e00", "line": {"width": 3}}


def variants_figure(variants: dict[str, Variant]) -> Figure:
    results = [variant.held_out for variant in variants.values()]
    rows, chance = np.arange(len(results)), 100 * results[0].chance
    ranges = np.array([(*result.limits, np.nan) for result in results]).ravel()
    traces = [
        charts.line([chance, chance], [-1, len(rows)], NEUTRAL, 1, hoverinfo="skip"),
        charts.labels([(chance + 1, -0.4, "Guessing")], "middle right"),
        charts.line(100 * ranges, rows.repeat(3), ACCENT, 2, hoverinfo="skip"),
        charts.dots(
            [100 * result.accuracy for result in results],
            rows,
            ACCENT,
            12,
            hovertemplate="%{x:.1f} %<extra></extra>",
        ),
    ]
    names = {"tickvals": rows.tolist(), "ticktext": [name.capitalize() for name in variants]}
    return charts.figure(
        traces,
        320,
        xaxis=charts.axis("Held-out curves named correctly (%)", range=[0, 102]),
        yaxis=charts.axis("", range=[len(rows) - 0.5, -0.6], automargin=True, **names),
    )


def tuning_figure(variant: Variant) -> Figure:
    """A surface over λ and components; a line for the ordinal model, which has only λ."""
    x, surface = np.log10(variant.penalties), 100 * variant.surface
    chosen = np.log10(variant.penalty)
    if variant.components is None:
        traces = [charts.line(x, surface[:, 0], ACCENT, hovertemplate="%{y:.1f} %<extra></extra>")]
        height, y_axis = np.interp(chosen, x, surface[:, 0]), charts.axis("Named correctly (%)")
    else:
        heatmap = {
            "type": "heatmap",
            "x": x.tolist(),
            "y": list(range(1, surface.shape[1] + 1)),
            "z": surface.T.round(1).tolist(),
            "colorscale": "Viridis",
            "colorbar": {"ticksuffix": " %", "thickness": 12, "outlinewidth": 0},
            "hovertemplate": "%{y} components: %{z} %<extra></extra>",
        }
        traces, height = [heatmap], variant.components
        y_axis = charts.axis("PLS components", dtick=1, range=[0.5, surface.shape[1] + 0.5])
    ring = charts.dots([chosen], [height], ACCENT, hoverinfo="skip") | {"marker": _RING}
    x_axis = charts.axis("Penalty, log₁₀ λ (smoother to the right)", showgrid=False)
    return charts.figure([*traces, ring], 320, xaxis=x_axis, yaxis=y_axis)
