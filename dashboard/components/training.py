"""Lines and axes of training charts, which the Athlete and Overlay pages share."""

from typing import Any

import numpy as np

from analyses.text.wording import duration
from analyses.training.metrics import DURATIONS
from analyses.training.season import Form, Period
from dashboard.components import charts

PERIODS = {"42": "6 weeks", "90": "90 days", "365": "A year", "all": "All"}

_TICKS = {
    1: "1 s",
    10: "10 s",
    60: "1 min",
    300: "5 min",
    1200: "20 min",
    3600: "1 h",
    10800: "3 h",
}


def date_axis(period: Period | None = None) -> dict[str, Any]:
    limits = {"range": [str(period.first), f"{period.last} 23:59"]} if period else {}
    return charts.axis("Date", type="date", showgrid=False, hoverformat="%-d %b %Y", **limits)


def duration_axis() -> dict[str, Any]:
    ticks = {"tickvals": list(_TICKS), "ticktext": list(_TICKS.values())}
    return charts.axis("Length of the effort", type="log", **ticks)


def curve_line(watts: np.ndarray, colour: str, name: str, unit: str = "W") -> charts.Trace:
    lengths = [duration(seconds) for seconds in DURATIONS.tolist()]
    hover = f"{charts.literal(name)}: %{{y:.3~r}} {unit} for %{{text}}<extra></extra>"
    return charts.line(DURATIONS, watts, colour, 2.5, text=lengths, hovertemplate=hover)


def daily_line(
    form: Form, values: np.ndarray, period: Period, colour: str, name: str
) -> charts.Trace:
    days = form.first.toordinal() + np.arange(len(values))
    shown = (days >= period.first.toordinal()) & (days <= period.last.toordinal())
    hover = f"{charts.literal(name)}: %{{y:.0f}} on %{{x}}<extra></extra>"
    return charts.line(charts.on_days(days[shown]), values[shown], colour, hovertemplate=hover)
