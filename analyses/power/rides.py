"""Choose the rides that a power analysis uses, from the store's index alone."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analyses.fits import Refusal
from analyses.ftp import ftp_history
from analyses.power.settings import PowerSettings
from analyses.power.windows import Windows, build_windows
from analyses.progress import Progress
from analyses.wording import count
from data.session import CYCLING, Samples
from data.store import Athlete, SessionSummary, Store

FEWEST_RIDES = 5
FEWEST_WINDOWS = 20


@dataclass(frozen=True)
class RideSet:
    """Rides with the FTP of each, in an order that depends on nothing but their content."""

    athlete: Athlete
    rides: list[tuple[SessionSummary, float]]
    notes: tuple[str, ...]

    @property
    def content(self) -> list[tuple[str, float]]:
        """For a cache key: it changes with these rides and their FTP, and with nothing else."""
        return [(ride.fingerprint, float(ftp)) for ride, ftp in self.rides]

    def windows(self, store: Store, settings: PowerSettings, progress: Progress) -> Windows:
        """Raises ``Refusal`` if the windows are too few, or too alike, to learn from."""

        def loaded() -> Iterator[tuple[Samples, float]]:
            for index, (ride, ftp) in enumerate(self.rides):
                progress(index / len(self.rides), "Cutting the rides into windows")
                yield store.sessions.samples(ride), ftp

        windows = build_windows(loaded(), settings)
        per_ride = len(windows.ride) / windows.n_rides
        short = max(
            FEWEST_RIDES - windows.n_rides,
            int(np.ceil((FEWEST_WINDOWS - len(windows.ride)) / per_ride)),
        )
        if short > 0:
            raise Refusal(_needs_more(short, settings.window_minutes, windows.notes))
        if np.ptp(windows.zones) == 0:
            raise Refusal(
                f"Every {settings.window_minutes}-minute window is in zone {windows.zones[0]}, so "
                "there are no zones to tell apart. Check the FTP, or try a shorter window."
            )
        return windows


def choose_rides(store: Store, athlete: Athlete, window_minutes: int) -> RideSet:
    """The rides with power that are long enough. Raises ``Refusal`` if they are too few."""
    sessions = store.sessions.of_athlete(athlete.id)
    rides = [session for session in sessions if session.sport == CYCLING]
    powered = [ride for ride in rides if "power" in ride.channels]
    usable = [ride for ride in powered if ride.recorded_s >= window_minutes * 60]
    notes = [
        f"Left out {count(len(before) - len(after), noun)} {reason}."
        for before, after, noun, reason in (
            (sessions, rides, "session", "not known to be cycling"),
            (rides, powered, "ride", "without power"),
            (powered, usable, "ride", f"shorter than {count(window_minutes, 'minute')}"),
        )
        if len(before) > len(after)
    ]
    if len(usable) < FEWEST_RIDES:
        raise Refusal(_needs_more(FEWEST_RIDES - len(usable), window_minutes, notes))

    history = ftp_history(store, athlete.id, sessions)
    if not history.entries:
        raise Refusal(
            "Zones need an FTP, and no ride has the 20 unbroken minutes to estimate one. Enter it "
            "on the athlete's page, or import with --ftp."
        )
    if history.remark:
        notes.append(history.remark)
    usable.sort(key=lambda ride: ride.fingerprint)
    return RideSet(athlete, [(ride, history.on(ride.day) or 0) for ride in usable], tuple(notes))


def _needs_more(rides: int, window_minutes: int, notes: list[str]) -> str:
    more = count(rides, "more ride")
    need = f"This needs about {more} with power, each of {window_minutes} minutes or more."
    return " ".join([need, *notes])
