"""Find the FTP in force on a day: the one that was entered, or else an estimate."""

from dataclasses import dataclass
from datetime import date

from data.sessions.sports import FTP, sport_of
from data.store import Measurement, SessionSummary, Store

_SHARE_OF_BEST_20_MINUTES = 0.95


@dataclass(frozen=True)
class FtpHistory:
    """An athlete's FTP over time.

    With no FTP entered, ``entries`` holds an estimate, and ``estimated_from`` its source.
    """

    entries: list[Measurement]
    estimated_from: str | None = None

    def on(self, day: date | None) -> float | None:
        return value_on(self.entries, day)

    @property
    def remark(self) -> str | None:
        """A sentence to show wherever an estimated FTP is used, or None if it was entered."""
        if not self.estimated_from:
            return None
        return (
            f"The FTP of {self.entries[0].value:.0f} W is an estimate, from {self.estimated_from}. "
            "Enter the real one to get the zones right."
        )


def value_on(history: list[Measurement], day: date | None) -> float | None:
    """Find the value in force on a day. The earliest entry also covers the days before it.

    An undated session takes the undated entry, or failing that the latest.
    """
    if not history:
        return None
    if day is None:
        return history[0 if history[0].since is None else -1].value
    begun = [entry for entry in history if entry.since is None or entry.since <= day]
    return begun[-1].value if begun else history[0].value


def ftp_history(
    store: Store, athlete_id: int, sessions: list[SessionSummary] | None = None
) -> FtpHistory:
    """Fetch an athlete's FTPs, or estimate one.

    Pass the athlete's ``sessions`` if they are already loaded.
    """
    entered = store.athletes.history(athlete_id, "ftp")
    if entered:
        return FtpHistory(entered)
    return _estimate(store.sessions.of_athlete(athlete_id) if sessions is None else sessions)


def _estimate(sessions: list[SessionSummary]) -> FtpHistory:
    """Estimate an FTP as the latest device setting, unless the rides prove more.

    Devices often keep their default.
    """
    rides = [session for session in sessions if sport_of(session.sport).threshold is FTP]
    device = next((ride.device_ftp for ride in reversed(rides) if ride.device_ftp), 0)
    best = max((ride.best_20_minute_power or 0 for ride in rides), default=0)
    proven = round(_SHARE_OF_BEST_20_MINUTES * best)
    if proven > device:
        return FtpHistory([Measurement(None, proven)], "95 % of the best 20 minutes")
    if device:
        return FtpHistory([Measurement(None, device)], "the setting in the device")
    return FtpHistory([])


def apply_ftp(store: Store, athlete_id: int, watts: float, days: set[date | None]) -> None:
    """Make ``watts`` the FTP of rides on these days, leaving earlier and later rides as they were.

    An athlete's first FTP holds from the start.
    """
    history = store.athletes.history(athlete_id, "ftp")
    if not history:
        store.athletes.record(athlete_id, "ftp", Measurement(None, watts))
        return
    if all(value_on(history, day) == watts for day in days):
        return
    wanted = {
        session.day: watts if session.day in days else value_on(history, session.day)
        for session in store.sessions.of_athlete(athlete_id)
    }
    # The earliest entry also reaches backwards, so it is made explicit before others go in.
    entries: dict[date | None, float] = {None: wanted.get(None) or history[0].value}
    entries |= {entry.since: entry.value for entry in history if entry.since}
    for day in sorted(day for day in wanted if day):
        in_force = max((since for since in entries if since and since <= day), default=None)
        if entries[in_force] != wanted[day]:
            entries[day] = wanted[day] or watts
    store.athletes.record(athlete_id, "ftp", *(Measurement(*entry) for entry in entries.items()))
