"""One session's channels, raw and smoothed, and where its power sat among the zones."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from analyses.athlete.ftp import ftp_history
from analyses.athlete.session_notes import Fault, dropout_notes, find_faults, spike_notes
from analyses.athlete.zones import ZONE_NAMES, ZONES, zone_of
from analyses.runtime import SLOW_IMPORTS
from analyses.text.units import units
from analyses.text.wording import duration, percent
from data.sessions.channels import CHANNELS
from data.sessions.session import Samples
from data.sessions.sports import may_use_ftp, sport_of
from data.store import SessionSummary, Store

BASES = {"bspline": "B-splines", "fourier": "Fourier"}

# A surge or a gust lasts some seconds, so a ride holds far fewer independent values than samples.
_NOISE_MEMORY_S = 10


@dataclass(frozen=True)
class ChannelSeries:
    """One channel's raw and smoothed value for each recorded second, in its shown unit."""

    raw: np.ndarray
    smoothed: np.ndarray | None  # None where there are too few values
    period_s: float | None


@dataclass(frozen=True)
class SessionView:
    """All that the Session page shows of one session's samples.

    ``ftp`` is None unless this may be a ride, by an athlete who has one.
    """

    summary: SessionSummary
    curves: dict[str, ChannelSeries]
    seconds: np.ndarray  # of each recorded second, since the start
    stops: np.ndarray  # the recorded seconds after which the recording paused
    faults: list[Fault]
    fault_notes: list[str]
    ftp: float | None
    ftp_estimated: bool

    def finding(self) -> str:
        summary, sport = self.summary, sport_of(self.summary.sport)
        text = duration(summary.recorded_s)
        if summary.distance_m:
            text += f" and {units().distance(summary.distance_m / 1000)}"
            if sport.paced:
                text += f" ({units().speed(3.6 * summary.distance_m / summary.recorded_s)})"
        if summary.mean_power is None:
            return f"{text}, recorded without a power meter."
        text += f" at {summary.mean_power:.0f} W on average"
        if self.ftp is None:
            reason = "no FTP is set" if sport.threshold else "they are for cycling"
            return f"{text}. Power zones are not shown, because {reason}."
        power = self.curves["power"].raw
        seconds = np.bincount(zone_of(power[~np.isnan(power)], self.ftp), minlength=len(ZONES) + 1)
        busiest = int(seconds.argmax())
        return (
            f"{text}, which is {percent(summary.mean_power / self.ftp)} of "
            f"{'an estimated' if self.ftp_estimated else 'an'} FTP of {self.ftp:.0f} W. The "
            f"largest share of the time, {percent(seconds[busiest] / seconds.sum())}, was in zone "
            f"{busiest} ({ZONE_NAMES[busiest - 1]})."
        )


def view_session(
    store: Store, summary: SessionSummary, basis: str = "bspline", period_s: float | None = None
) -> SessionView:
    """Load and smooth a session's channels, and find its stops, faults and FTP.

    Without ``period_s``, each channel's smoothing is chosen by generalised cross-validation.
    """
    curves, samples = _smoothed(store, summary, basis, period_s)
    history = ftp_history(store, summary.athlete_id)
    ftp = history.on(summary.day) if may_use_ftp(summary.sport) else None
    return SessionView(
        summary,
        {name: _in_chosen_units(name, curve) for name, curve in curves.items()},
        seconds=samples.seconds,
        stops=np.flatnonzero(np.diff(samples.seconds) > 1),
        faults=find_faults(samples),
        fault_notes=[*spike_notes(samples), *dropout_notes(samples)],
        ftp=ftp,
        ftp_estimated=history.estimated_from is not None,
    )


def _in_chosen_units(name: str, curve: ChannelSeries) -> ChannelSeries:
    smoothed = None if curve.smoothed is None else units().converted(name, curve.smoothed)
    return ChannelSeries(units().converted(name, curve.raw), smoothed, curve.period_s)


@lru_cache(maxsize=8)  # every zoom asks again
def _smoothed(
    store: Store, summary: SessionSummary, basis: str, period_s: float | None
) -> tuple[dict[str, ChannelSeries], Samples]:
    with SLOW_IMPORTS:
        from models.common.smoothing import FEWEST_SAMPLES, smooth_curve

    samples = store.sessions.samples(summary)
    curves = {}
    for name, stored in samples.channels.items():
        raw = stored * CHANNELS[name].scale
        if np.count_nonzero(~np.isnan(raw)) < FEWEST_SAMPLES:
            curves[name] = ChannelSeries(raw, None, None)
            continue
        smooth = smooth_curve(raw, basis, period_s, gamma=_NOISE_MEMORY_S)
        values = smooth.values if CHANNELS[name].sensor.signed else smooth.values.clip(min=0)
        curves[name] = ChannelSeries(raw, values, smooth.period)
    return curves, samples
