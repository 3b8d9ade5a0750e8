"""Cut rides into windows of equal length, and decide which windows and channels can be used."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from analyses.athlete.zones import zone_of
from analyses.power.settings import PAPER_CHANNELS, PowerSettings
from analyses.runtime.fits import Refusal
from analyses.text.wording import channel_words, listed, percent
from data.sessions.channels import CHANNELS
from data.sessions.session import Samples
from data.text import count

LONGEST_JOINED_STOP_S = 600
MOST_MISSING = 0.2

_LEAST_KEPT = 0.5


@dataclass(frozen=True)
class Windows:
    """Stretches of equal length cut from rides, with the mean watts of each.

    ``curves`` is (windows, channels, seconds), in shown units and with nothing missing.
    """

    channels: tuple[str, ...]
    curves: np.ndarray
    watts: np.ndarray
    ftp: np.ndarray
    ride: np.ndarray  # its position in the rides given
    start: np.ndarray  # its first sample in that ride
    notes: list[str]
    rare: dict[str, float]  # channels dropped as rare, with the share of windows that have each
    places: np.ndarray | None = None  # each given ride's place in time, if they are out of order

    @property
    def place(self) -> np.ndarray:
        """The place in time of each window's ride."""
        return self.ride if self.places is None else self.places[self.ride]

    @property
    def rare_notes(self) -> list[str]:
        return [
            f"Left out {channel_words([name])}: only {percent(share)} of the stretches have it, "
            "and keeping it would cost over half of the riding. Choose it as a channel to use just "
            "the rides that have it."
            for name, share in self.rare.items()
        ]

    @property
    def zones(self) -> np.ndarray:
        return zone_of(self.watts, self.ftp)

    @property
    def n_rides(self) -> int:
        return len(np.unique(self.ride))

    def select(self, rows: np.ndarray) -> "Windows":
        arrays = ("curves", "watts", "ftp", "ride", "start")
        return replace(self, **{name: getattr(self, name)[rows] for name in arrays})

    def only(self, channels: tuple[str, ...]) -> "Windows":
        positions = [self.channels.index(name) for name in channels]
        return replace(self, channels=channels, curves=self.curves[:, positions])


def window_starts(seconds: np.ndarray, length: int) -> np.ndarray:
    """Find the first sample of each window.

    They run back to back, and begin anew after a long stop.
    """
    breaks = np.flatnonzero(np.diff(seconds) > LONGEST_JOINED_STOP_S) + 1
    runs = zip([0, *breaks], [*breaks, len(seconds)], strict=True)
    return np.concatenate([np.arange(first, end - length + 1, length) for first, end in runs])


def _cut(
    samples: Samples, channels: tuple[str, ...], starts: np.ndarray, length: int
) -> np.ndarray:
    """Cut out (windows, channels, seconds) in shown units, with NaN where a value is missing."""
    positions = starts[:, None] + np.arange(length)
    curves = np.full((len(positions), len(channels), length), np.nan, dtype=np.float32)
    for index, name in enumerate(channels):
        if name in samples.channels:
            curves[:, index] = samples.channels[name][positions] * CHANNELS[name].scale
    return curves


def _fill_gaps(curves: np.ndarray) -> None:
    """Interpolate over missing values, in place. Every curve must have some value."""
    for window, channel in np.argwhere(np.isnan(curves).any(axis=2)):
        curve = curves[window, channel]
        missing = np.isnan(curve)
        curve[missing] = np.interp(
            np.flatnonzero(missing), np.flatnonzero(~missing), curve[~missing]
        )


def build_windows(rides: Iterable[tuple[Samples, float]], settings: PowerSettings) -> Windows:
    """Cut (samples, FTP) pairs into usable windows, with notes on all that was left out."""
    wanted = settings.channels or PAPER_CHANNELS
    length = settings.window_minutes * 60
    pieces, ftps, starts = [], [], []
    for samples, ride_ftp in rides:
        starts.append(window_starts(samples.seconds, length))
        pieces.append(_cut(samples, ("power", *wanted), starts[-1], length))
        ftps.append(ride_ftp)
    ride = np.repeat(np.arange(len(pieces)), [len(piece) for piece in pieces])
    curves = np.concatenate(pieces)
    present = np.isnan(curves).mean(axis=2) <= MOST_MISSING
    has = {name: present[:, index] for index, name in enumerate(("power", *wanted))}
    if not has["power"].any():
        raise Refusal(f"No ride has {settings.window_minutes} minutes of power in one stretch.")

    notes: list[str] = []
    channels, rare = _common_channels(has, wanted, bool(settings.channels), notes)
    kept = np.all([has[name] for name in ("power", *channels)], axis=0)
    if not kept.any():
        raise Refusal(f"No stretch has {channel_words(channels)} together. Choose fewer channels.")
    if not kept.all():
        lacking = {name: int((~has[name]).sum()) for name in ("power", *channels)}
        causes = listed(f"{channel_words([name])} in {n:,}" for name, n in lacking.items() if n)
        notes.append(
            f"Left out {count(int((~kept).sum()), 'stretch')} for missing data ({causes})."
        )

    power = curves[kept, 0]
    curves = curves[np.ix_(kept, [1 + wanted.index(name) for name in channels])]
    _fill_gaps(curves)
    varies = np.ptp(curves, axis=(0, 2)) > 0
    constant = [name for name, moves in zip(channels, varies, strict=True) if not moves]
    if not varies.any():
        raise Refusal(f"There is no change in {channel_words(constant)} to learn from.")
    if constant:
        notes.append(f"Left out {channel_words(constant)}: the value never changes.")
    return Windows(
        channels=tuple(name for name in channels if name not in constant),
        curves=curves[:, varies] if constant else curves,
        watts=np.nanmean(power.astype(float), axis=1),
        ftp=np.array(ftps)[ride[kept]],
        ride=ride[kept],
        start=np.concatenate(starts)[kept],
        notes=notes,
        rare=rare,
    )


def _common_channels(
    has: dict[str, np.ndarray], wanted: tuple[str, ...], chosen_by_user: bool, notes: list[str]
) -> tuple[list[str], dict[str, float]]:
    """Drop absent channels; then, unless the user chose, the rarest until half the windows stay."""
    powered = has["power"]
    share = {name: float(has[name][powered].mean()) for name in wanted}
    channels = [name for name in wanted if share[name] > 0]
    absent = [name for name in wanted if name not in channels]
    if not channels:
        raise Refusal(f"The rides have no {channel_words(absent)} to explain power with.")
    if absent:
        notes.append(f"Left out {channel_words(absent)}: not recorded on these rides.")

    rare = {}
    while not chosen_by_user and len(channels) > 1:
        complete = float(np.all([has[name] for name in channels], axis=0)[powered].mean())
        if complete >= _LEAST_KEPT:
            break
        rarest = min(channels, key=share.__getitem__)
        channels.remove(rarest)
        rare[rarest] = share[rarest]
    return channels, rare
