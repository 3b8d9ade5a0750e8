"""The records that a reader hands over, and the one-sample-a-second session made from them."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from data.measures import FASTEST_M_S

CYCLING = "cycling"
RUNNING = "running"
UNKNOWN_SPORT = "unknown"


@dataclass
class Recording:
    """The records as a file holds them: any order, any spacing, NaN where a value is absent.

    ``times`` are seconds: since 1970 in UTC if ``dated``, otherwise from any origin. ``channels``
    are in the stored units of ``channels``, and may add ``latitude``, ``longitude`` and
    ``power_per_kg``. Times that are not ``zoned`` are some local time, written as if it were UTC.
    """

    times: np.ndarray
    channels: dict[str, np.ndarray]
    dated: bool
    sport: str = UNKNOWN_SPORT
    device_ftp: float | None = None
    warnings: list[str] = field(default_factory=list)
    title: str | None = None
    zoned: bool = True


@dataclass(frozen=True)
class Samples:
    """A session's channels at one sample a second.

    ``seconds`` count from the start, and jump where the athlete stopped.

    ``channels`` are free of spikes and dropouts. ``faults`` has, for each channel that had any, the
    reading at a spike, 0 through a dropout, and NaN elsewhere.
    """

    seconds: np.ndarray
    channels: dict[str, np.ndarray]
    faults: dict[str, np.ndarray] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.seconds)

    def mean(self, channel: str) -> float | None:
        """The mean over the seconds that have a value, or None without the channel."""
        values = self.channels.get(channel)
        return None if values is None else float(np.nanmean(values, dtype=np.float64))

    def distance_m(self) -> float | None:
        """The distance covered, leaving out the jumps of a counter that was reset or misread."""
        counter = self.channels.get("distance")
        if counter is None:
            return None
        known = ~np.isnan(counter)
        steps = np.diff(counter[known].astype(float))
        return float(steps[np.abs(steps) <= FASTEST_M_S * np.diff(self.seconds[known])].sum())

    def best_mean_power(self, duration_s: int) -> float | None:
        """The highest mean power over an unbroken stretch, or None if no stretch is so long."""
        power = self.channels.get("power")
        if power is None or len(power) < duration_s:
            return None
        work = np.concatenate([[0.0], np.nancumsum(power, dtype=np.float64)])
        spans = self.seconds[duration_s - 1 :] - self.seconds[: len(power) - duration_s + 1]
        totals = (work[duration_s:] - work[:-duration_s])[spans == duration_s - 1]
        return float(totals.max() / duration_s) if totals.size else None


@dataclass(frozen=True)
class Session:
    """One activity in one sport.

    ``assumed`` lists what the file did not say: ``sport``, or the time ``zone``. ``reading_means``
    are plain means of the device's readings but its spikes, as other software gives them;
    ``samples.mean`` weighs each second alike, and leaves out dropouts too.
    """

    sport: str
    start: datetime | None
    samples: Samples
    device_ftp: float | None = None
    warnings: tuple[str, ...] = ()
    title: str | None = None
    assumed: tuple[str, ...] = ()
    reading_means: dict[str, float] = field(default_factory=dict)

    def fingerprint(self) -> str:
        """A hash of the content, the same whatever the file was called or however it was packed."""
        digest = hashlib.sha256(f"{self.sport} {self.start}".encode())
        digest.update(self.samples.seconds.astype("<i8").tobytes())
        for name, values in sorted(self.samples.channels.items()):
            digest.update(name.encode())
            digest.update(np.where(np.isnan(values), np.inf, values).astype("<f4").tobytes())
        return digest.hexdigest()
