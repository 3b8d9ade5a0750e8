"""Summarise each ride once, so that the training pages never read samples."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from analyses.athlete.squad import Profile
from analyses.athlete.zones import ZONES, zone_of
from analyses.runtime.cache import content_key
from analyses.runtime.fits import Fit
from analyses.runtime.progress import Progress, silent
from analyses.runtime.workspace import Workspace
from data.errors import InputError
from data.measures import COASTING_RPM
from data.sessions.session import Samples
from data.store import SessionSummary
from models.training.load import decoupling, mean_maximal, normalised_power

DURATIONS = np.array(
    [1, 2, 3, 5, 8, 10, 15, 20, 30, 45]
    + [int(60 * minutes) for minutes in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30)]
    + [60 * minutes for minutes in (40, 50, 60, 75, 90, 120, 150, 180, 240, 300, 360)]
)
STRETCH_S = 300
STRETCH_COLUMNS = (
    "power",
    "heart_rate",
    "heart_rate_rise",
    "cadence",
    "pedalling",
    "slope",
    "hours",
)

_VERSION = 1
_WITHOUT_A_JOB = 25

Key = tuple[str, float | None]
"""A ride's fingerprint and FTP."""


@dataclass(frozen=True)
class RideMetrics:
    """The figures of one ride that the training pages need.

    ``best`` follows ``DURATIONS``. ``stretches`` is (stretches, ``STRETCH_COLUMNS``).
    """

    normalised: float
    decoupling: float
    zone_seconds: np.ndarray
    best: np.ndarray
    stretches: np.ndarray


def ride_metrics(samples: Samples, ftp: float | None) -> RideMetrics:
    watts = samples.channels["power"]
    heart_rate = samples.channels.get("heart_rate", np.full(len(watts), np.nan))
    zones = zone_of(watts[~np.isnan(watts)], ftp) - 1 if ftp else np.zeros(0, int)
    return RideMetrics(
        normalised_power(watts),
        decoupling(watts, heart_rate),
        np.bincount(zones, minlength=len(ZONES)),
        mean_maximal(samples.seconds, watts, DURATIONS).astype(np.float32),
        _stretches(samples),
    )


class RideMetricsFit(Fit[dict[Key, RideMetrics | None]]):
    """The fit that summarises all of an athlete's rides with power.

    Each result takes over what it can from the athlete's last one, which it then replaces.

    A ride whose samples cannot be read has None.
    """

    def __init__(self, about: Profile) -> None:
        self._athlete_id = about.athlete.id
        self._entry = content_key("ride metrics", _VERSION, self._athlete_id)
        self._rides: dict[Key, SessionSummary] = {
            (ride.fingerprint, about.ftp.on(ride.day)): ride
            for ride in about.rides
            if "power" in ride.channels
        }

    @property
    def key(self) -> str:
        return content_key(self._entry, list(self._rides))

    @property
    def athlete_ids(self) -> list[int]:
        return [self._athlete_id]

    def cached(self, workspace: Workspace) -> dict[Key, RideMetrics | None] | None:
        kept = self._kept(workspace)
        return kept if self._rides.keys() <= kept.keys() else None

    def result(
        self, workspace: Workspace, progress: Progress = silent
    ) -> dict[Key, RideMetrics | None]:
        metrics = self.cached(workspace)
        if metrics is None:
            metrics = self.compute(workspace, progress)
            workspace.cache.put(self._entry, metrics, self.athlete_ids)
        return metrics

    def at_once(self, workspace: Workspace) -> dict[Key, RideMetrics | None] | None:
        """Give the result now, or None if so much is missing that it needs a job."""
        kept = self._kept(workspace)
        missing = len(self._rides.keys() - kept.keys())
        return kept if not missing else None if missing > _WITHOUT_A_JOB else self.result(workspace)

    def compute(self, workspace: Workspace, progress: Progress) -> dict[Key, RideMetrics | None]:
        kept = self._kept(workspace)
        metrics = {key: kept.get(key) for key in self._rides}
        missing = [key for key, known in metrics.items() if known is None]
        for done, key in enumerate(missing):
            progress(done / len(missing), "Working out each ride’s load")
            with suppress(InputError):
                metrics[key] = ride_metrics(
                    workspace.store.sessions.samples(self._rides[key]), key[1]
                )
        return metrics

    def _kept(self, workspace: Workspace) -> dict[Key, RideMetrics | None]:
        kept = workspace.cache.get(self._entry)
        return kept if isinstance(kept, dict) else {}


def _stretches(samples: Samples) -> np.ndarray:
    """Tabulate the stretches that have power and heart rate nearly throughout, and no long stop."""
    whole = len(samples) // STRETCH_S * STRETCH_S

    def cut(values: np.ndarray | None) -> np.ndarray:
        given = np.full(whole, np.nan) if values is None else values[:whole]
        return given.reshape(-1, STRETCH_S)

    def mean(rows: np.ndarray) -> np.ndarray:
        known = (~np.isnan(rows)).sum(axis=1)
        return np.asarray(
            np.nansum(rows, axis=1) / np.where(known > rows.shape[1] / 5, known, np.nan)
        )

    watts, beats, strokes, slope = (
        cut(samples.channels.get(name)) for name in ("power", "heart_rate", "cadence", "slope")
    )
    clock, pedalling = cut(samples.seconds), strokes > COASTING_RPM
    table = np.column_stack(
        [
            mean(watts),
            mean(beats),
            mean(beats[:, -30:]) - mean(beats[:, :30]),
            mean(np.where(pedalling, strokes, np.nan)),
            mean(np.where(np.isnan(strokes), np.nan, pedalling)),
            mean(slope),
            np.arange(len(watts)) * STRETCH_S / 3600,
        ]
    )
    usable = (np.isnan(watts + beats).mean(axis=1) < 0.1) & (
        clock[:, -1] - clock[:, 0] < 2 * STRETCH_S
    )
    return np.asarray(table[usable & np.isfinite(table[:, 2])], np.float32)
