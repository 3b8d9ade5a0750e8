"""The charts of the zone model."""

import numpy as np

from analyses.power.result import STEPS, Coefficients, Effect, PowerResult
from analyses.zones import ZONE_NAMES, ZONES
from dashboard.components import charts
from data.channels import CHANNELS

_PANEL_SHARE = 0.86


def coefficient_figure(model: Coefficients, effect: Effect) -> charts.Figure:
    """β(t), scaled so that its average over the window is the effect in zones of one step."""
    scale = model.zones_per_logit * STEPS[effect.channel]
    hover = "%{y:+.2f} zones at %{x:.1f} min<extra></extra>"
    traces = [charts.line(model.minutes, scale * effect.beta, charts.ACCENT, hovertemplate=hover)]
    if model.converged:
        low, high = scale * effect.beta_limits
        traces.insert(0, charts.band(model.minutes, low, high, charts.ACCENT))
    step = f"{STEPS[effect.channel]} {CHANNELS[effect.channel].unit}"
    return charts.figure(
        traces,
        200,
        xaxis=charts.axis("Time in the stretch (min)", showgrid=False, nticks=6),
        yaxis=charts.axis(f"Zones per {step}", zeroline=True, rangemode="tozero", nticks=5),
    )


def probability_figure(model: Coefficients) -> charts.Figure:
    traces, labels = [], []
    for zone, chance in zip(ZONES, 100 * model.zone_probabilities.T, strict=True):
        if not chance.any():
            continue
        hover = f"Zone {zone}: %{{y:.0f}} %<extra></extra>"
        colour = charts.ZONE_COLOURS[zone - 1]
        traces.append(charts.line(model.predictor_grid, chance, colour, 2.5, hovertemplate=hover))
        peak = int(np.clip(chance.argmax(), 8, len(chance) - 9))
        at = {"x": float(model.predictor_grid[peak]), "y": float(chance[peak])}
        labels.append({"text": f"Z{zone}", "yanchor": "bottom", "showarrow": False} | at)
    return charts.figure(
        traces,
        300,
        annotations=labels,
        hovermode="x",
        xaxis=charts.axis(
            "Effort score (0 is the average stretch)", showgrid=False, hoverformat=".1f"
        ),
        yaxis=charts.axis("Chance of the zone (%)", range=[0, 110]),
    )


def zone_count_figure(counts: np.ndarray) -> charts.Figure:
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [f"Z{zone} {name}" for zone, name in zip(ZONES, ZONE_NAMES, strict=True)],
        "x": counts.tolist(),
        "marker": {"color": list(charts.ZONE_COLOURS)},
        "texttemplate": "%{x:,}",
        "textposition": "outside",
        "hoverinfo": "skip",
    }
    return charts.figure(
        [bars],
        300,
        margin={"l": 104, "r": 12, "t": 4, "b": 44},
        xaxis=charts.axis("Stretches", range=[0, 1.18 * int(counts.max())]),
        yaxis=charts.axis("", type="category", autorange="reversed", ticksuffix=" "),
    )


def examples_figure(result: PowerResult, channel: str) -> charts.Figure:
    """The zones side by side on one axis, each with a few of its curves and its mean curve."""
    index = result.channels.index(channel)
    unit, traces = CHANNELS[channel].unit, []
    for slot, (zone, curves) in enumerate(result.curves_by_zone.items()):
        examples = curves.examples[:, index]
        x = slot + _PANEL_SHARE * np.linspace(-0.5, 0.5, examples.shape[1])
        colour = charts.ZONE_COLOURS[zone - 1]
        apart = np.pad(examples, ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        repeated = np.tile(np.append(x, np.nan), len(examples))
        hover = f"Zone {zone} average: %{{y:.1f}} {unit}<extra></extra>"
        traces += [
            charts.line(repeated, apart, charts.faded(colour, 0.45), 1, hoverinfo="skip"),
            charts.line(x, curves.mean[index], colour, 3.5, hovertemplate=hover),
        ]
    zones = list(result.curves_by_zone)
    return charts.figure(
        traces,
        300,
        xaxis=charts.axis(
            f"Each panel is {result.settings.window_minutes} minutes",
            tickvals=list(range(len(zones))),
            ticktext=[f"Z{zone}" for zone in zones],
            range=[-0.5, len(zones) - 0.5],
            showgrid=False,
        ),
        yaxis=charts.axis(f"{CHANNELS[channel].label} ({unit})"),
    )
