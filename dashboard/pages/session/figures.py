"""The Session page's charts: its channels through time, and its estimated power."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from analyses.athlete.session import SessionView
from analyses.athlete.zones import ZONES, zone_starts
from analyses.power.result import SessionWatts
from analyses.review.names import is_another
from analyses.text.units import units
from dashboard.components import charts
from dashboard.components.notes import marks
from data.sessions.sports import sport_of
from data.store import Note

Zoom = tuple[float, float] | None

_BUCKETS = 700
_PANEL_PX, _POWER_PANEL_PX, _GAP_PX = 105, 280, 34
_MARGIN = {"l": 64, "r": 30, "t": 34, "b": 46}
_LEGEND = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
_MOST_STOPS_MARKED = 200
_AVERAGED_S = 30
_RANGE_COLOUR = "#8a63d2"
_MOST_FAULTS_MARKED = 500
_SPIKE_COLOUR, _DROPOUT_COLOUR = "#d62f2f", "#c98a00"


def channels_figure(
    view: SessionView, zoom: Zoom = None, notes: Sequence[Note] = ()
) -> charts.Figure:
    """Draw every channel in a panel of its own, on one zoomable axis of recorded time.

    ``zoom`` is in minutes. The stretch within it is sent in more detail than the rest.
    """
    heights = [_POWER_PANEL_PX if name == "power" else _PANEL_PX for name in view.curves]
    total = sum(heights) + _GAP_PX * (len(heights) - 1)
    whole = [0, view.summary.recorded_s / 60]
    traces, axes = [], {}
    top = total
    for panel, ((name, curve), height) in enumerate(zip(view.curves.items(), heights, strict=True)):
        channel, suffix = units().channel(name), str(panel + 1) if panel else ""
        last = panel == len(heights) - 1
        axes[f"xaxis{suffix}"] = charts.axis(
            "Recorded time (min)" if last else "",
            anchor=f"y{suffix}",
            range=list(zoom or whole),
            minallowed=whole[0],
            maxallowed=whole[1],
            fixedrange=False,
            hoverformat=".1f",
            **({"matches": "x"} if panel else {}),
        )
        axes[f"yaxis{suffix}"] = charts.axis(
            f"{channel.label}<br>({channel.unit})",
            anchor=f"x{suffix}",
            domain=[max(top - height, 0) / total, top / total],
            nticks=7 if name == "power" else 4,
        )
        if name == "speed" and units().pace and sport_of(view.summary.sport).paced:
            axes[f"yaxis{suffix}"] |= charts.pace_ticks(0, float(np.nanmax(curve.raw)), 3)
            axes[f"yaxis{suffix}"]["title"]["text"] = f"Pace<br>({units().pace_unit})"
        top -= height + _GAP_PX
        for label, values, colour, width in (
            ("Raw", curve.raw, charts.faded(charts.NEUTRAL, 0.75), 1),
            ("Smoothed", curve.smoothed, charts.ACCENT, 2),
        ):
            if values is not None:
                shown = _positions(values, zoom)
                traces.append(
                    charts.line(
                        shown / 60,
                        values[shown],
                        colour,
                        width,
                        xaxis=f"x{suffix}",
                        yaxis=f"y{suffix}",
                        name=label,
                        legendgroup=label,
                        showlegend=panel == 0,
                        hovertemplate=f"%{{y:.1f}} {channel.unit} at %{{x}} min",
                    )
                )
        traces += _fault_marks(view, name, suffix, {trace["name"] for trace in traces})

    shapes = _stop_marks(view)
    labels: list[dict[str, Any]] = []
    if view.ftp and "power" in view.curves:
        ceiling = 1.04 * max(float(np.nanmax(view.curves["power"].raw)), 1.1 * view.ftp)
        axes["yaxis"] |= {"range": [0, ceiling], "showgrid": False}
        bands, labels = _zone_bands(view.ftp, ceiling)
        shapes += bands
    own = [n for n in notes if n.session_id == view.summary.id and not is_another(n.athlete_id)]
    noted = marks([(n.span[0] / 60, n.span[1] / 60, n.text) for n in own if n.span])
    shapes, labels = shapes + noted["shapes"], labels + noted["annotations"]
    return _figure(traces, total, dragmode="zoom", shapes=shapes, annotations=labels, **axes)


def estimate_figure(
    watts: SessionWatts, measured: np.ndarray | None, ftp: float | None
) -> charts.Figure:
    starts, means, low, high = watts.stretches.T
    ranges = charts.dots(
        (starts + watts.stretch_s / 2) / 60,
        means,
        _RANGE_COLOUR,
        name="Stretch average",
        error_y={"array": charts.packed(high - means), "arrayminus": charts.packed(means - low)},
        hovertemplate="%{y:.0f} W",
    )
    traces = []
    top = float(np.nanmax(high, initial=0))
    for label, values, colour in (
        ("Measured", measured, charts.NEUTRAL),
        ("Estimated" if measured is None else "Expected", watts.per_second, charts.ACCENT),
    ):
        if values is not None:
            width = min(_AVERAGED_S, len(values))
            averages = np.convolve(values, np.ones(width) / width, "valid")
            shown = charts.thinned(averages, _BUCKETS // 2)
            hover = "%{y:.0f} W at %{x:.1f} min"
            minutes = (shown + width / 2) / 60
            traces.append(
                charts.line(minutes, averages[shown], colour, 1.6, name=label, hovertemplate=hover)
            )
            top = float(np.nanmax(averages, initial=top))
    ceiling = 1.04 * max(top, 1.1 * (ftp or 1))
    bands, labels = _zone_bands(ftp, ceiling) if ftp else ([], [])
    x = charts.axis("Recorded time (min)", range=[0, len(watts.per_second) / 60])
    y = charts.axis("Power (W)", range=[0, ceiling], showgrid=not ftp)
    traces.append(ranges)
    return _figure(traces, _POWER_PANEL_PX, shapes=bands, annotations=labels, xaxis=x, yaxis=y)


def _figure(traces: list[charts.Trace], panels_px: int, **layout: Any) -> charts.Figure:
    height = panels_px + _MARGIN["t"] + _MARGIN["b"]
    return charts.figure(traces, height, margin=_MARGIN, showlegend=True, legend=_LEGEND, **layout)


def _positions(values: np.ndarray, zoom: Zoom) -> np.ndarray:
    coarse = charts.thinned(values, _BUCKETS)
    if zoom is None:
        return coarse
    first, end = np.clip([60 * zoom[0] - 1, 60 * zoom[1] + 2], 0, len(values)).astype(int)
    return np.union1d(coarse, first + charts.thinned(values[first:end], _BUCKETS))


def _zone_bands(ftp: float, ceiling: float) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    starts = zone_starts(ftp).tolist()
    edge = {"width": 0.5, "color": charts.faded(charts.NEUTRAL, 0.6)}
    bands, labels = [], []
    for zone, low, high in zip(ZONES, starts, [*starts[1:], ceiling], strict=True):
        if low >= ceiling:
            break
        high = min(high, ceiling)
        colour = charts.faded(charts.ZONE_COLOURS[zone - 1], 0.24)
        across = {"xref": "paper", "x0": 0, "x1": 1, "layer": "below", "line": edge}
        bands.append({"type": "rect", "y0": low, "y1": high, "fillcolor": colour} | across)
        if (high - low) / ceiling * _POWER_PANEL_PX >= 9:
            beside = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False}
            labels.append(
                {"text": f"Z{zone}", "y": (low + high) / 2, "font": {"size": 10}} | beside
            )
    return bands, labels


def _fault_marks(view: SessionView, name: str, suffix: str, in_key: set[str]) -> list[charts.Trace]:
    """Draw a cross along the top for each spike, and a bar along the bottom for each dropout.

    A spike's own height would flatten all the rest.
    """
    faults = [fault for fault in view.faults if fault.channel == name]
    spikes = [fault for fault in faults if fault.peak is not None][:_MOST_FAULTS_MARKED]
    dropouts = [fault for fault in faults if fault.peak is None][:_MOST_FAULTS_MARKED]
    values, unit = view.curves[name].raw, units().channel(name).unit

    def placed(label: str) -> dict[str, Any]:
        key = {"name": label, "legendgroup": label, "showlegend": label not in in_key}
        return key | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}

    traces = []
    if spikes:
        crosses = charts.dots(
            [spike.first / 60 for spike in spikes],
            np.full(len(spikes), np.nanmax(values)),
            _SPIKE_COLOUR,
            9,
            customdata=[spike.peak for spike in spikes],
            hovertemplate=f"%{{customdata:,.0f}} {unit} at %{{x}} min, left out",
            **placed("Spike"),
        )
        crosses["marker"]["symbol"] = "x"
        traces.append(crosses)
    if dropouts:
        # Each is at least wide enough to see on the whole session.
        least_s = view.summary.recorded_s / _BUCKETS
        spans = [(gap.first, max(gap.end, gap.first + least_s), np.nan) for gap in dropouts]
        traces.append(
            charts.line(
                np.ravel(spans) / 60,
                np.tile([1, 1, np.nan], len(spans)) * np.nanmin(values),
                _DROPOUT_COLOUR,
                8,
                hovertemplate="No true reading at %{x} min",
                **placed("Dropout"),
            )
        )
    return traces


def _stop_marks(view: SessionView) -> list[dict[str, Any]]:
    minutes = (view.stops[:_MOST_STOPS_MARKED] + 0.5) / 60
    if not minutes.size:
        return []
    path = "".join(f"M{minute:.3f},0L{minute:.3f},1" for minute in minutes)
    dotted = {"color": charts.NEUTRAL, "width": 1, "dash": "dot"}
    return [{"type": "path", "path": path, "yref": "paper", "line": dotted}]
