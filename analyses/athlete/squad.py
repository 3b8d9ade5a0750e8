"""An athlete's profile, as the squad's pages show it."""

from dataclasses import dataclass
from datetime import date

from analyses.athlete.ftp import FtpHistory, ftp_history, value_on
from analyses.text.units import units
from data.errors import InputError
from data.sessions.sports import sport_of
from data.store import Athlete, Measurement, SessionSummary, Store


@dataclass(frozen=True)
class Profile:
    """An athlete with their sessions, FTP and weights."""

    athlete: Athlete
    sessions: list[SessionSummary]
    ftp: FtpHistory
    weights: list[Measurement]

    @property
    def current_ftp(self) -> float | None:
        return self.ftp.on(units().today())

    @property
    def current_weight(self) -> float | None:
        return value_on(self.weights, units().today())

    @property
    def rides(self) -> list[SessionSummary]:
        """The sessions of the sports whose load is found from power."""
        return [session for session in self.sessions if sport_of(session.sport).load == "power"]

    @property
    def recorded_s(self) -> int:
        return sum(session.recorded_s for session in self.sessions)

    @property
    def last_day(self) -> date | None:
        return self.sessions[-1].day if self.sessions else None


def profile(store: Store, athlete: Athlete) -> Profile:
    sessions = store.sessions.of_athlete(athlete.id)
    ftp = ftp_history(store, athlete.id, sessions)
    return Profile(athlete, sessions, ftp, store.athletes.history(athlete.id, "weight"))


def athlete_called(store: Store, name: str) -> Athlete:
    athlete = store.athletes.find(name)
    if athlete is None:
        raise InputError(f"There is no athlete called {name}. Import their rides first.")
    return athlete
