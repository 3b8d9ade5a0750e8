"""The demo riders, and a season of simulated ride files for each."""

import io
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta

import numpy as np

from data.demo.ride import Day, Rider, simulate_ride

RIDES_PER_SEASON = 42

_SEASON_DAYS = 105
_FTP_TEST_EVERY_DAYS = 28
# Each workout repeats its (minutes, share of FTP) steps after a warm-up.
_WORKOUTS: dict[str, list[tuple[float, float]]] = {
    "endurance": [(20, 0.66), (10, 0.72)],
    "tempo": [(30, 0.86), (6, 0.55)],
    "recovery": [(30, 0.48)],
    "threshold": [(20, 1.0), (8, 0.52)],
    "intervals": [(4, 1.25), (4, 0.48)],
    "sprints": [(1.5, 1.9), (8, 0.52)],
    "time-trial": [(42, 1.03), (30, 0.5)],
}
_COLUMNS = {
    "seconds": ("timestamp", "%d"),
    "power": ("power (W)", "%d"),
    "speed": ("speed (m/s)", "%.2f"),
    "altitude": ("altitude (m)", "%.1f"),
    "heart_rate": ("heart_rate (bpm)", "%d"),
    "cadence": ("cadence (rpm)", "%d"),
    "temperature": ("temperature (C)", "%d"),
    "distance": ("distance (m)", "%.1f"),
}


@dataclass(frozen=True)
class DemoAthlete:
    """A simulated athlete and their season.

    ``rider`` is as at the start of the season, whose end finds FTP higher by ``gain``.
    """

    name: str
    seed: int
    rider: Rider
    gain: float
    hilliness_percent: float
    rides_without_power: tuple[int, ...] = ()

    def on(self, season_day: int) -> Rider:
        """Give the rider as they are on a day of the season.

        Fitness comes quickly at first, and a little weight goes with it.
        """
        progress = np.sin(np.pi / 2 * season_day / _SEASON_DAYS)
        return replace(
            self.rider,
            ftp=self.rider.ftp * (1 + self.gain * progress),
            weight_kg=self.rider.weight_kg * (1 - 0.2 * self.gain * progress),
        )

    def tests(self, last_day: date) -> list[tuple[date, Rider]]:
        """The days on which FTP and weight were measured."""
        days = range(0, _SEASON_DAYS, _FTP_TEST_EVERY_DAYS)
        return [(last_day - timedelta(_SEASON_DAYS - day), self.on(day)) for day in days]

    def ride_files(self, last_day: date) -> Iterator[tuple[str, bytes]]:
        """The name and CSV content of each ride of the season that ends on ``last_day``."""
        rng = np.random.default_rng(self.seed)
        workouts = list(_WORKOUTS)
        for number in range(RIDES_PER_SEASON):
            season_day = (number + 1) * _SEASON_DAYS // RIDES_PER_SEASON - int(rng.integers(1, 3))
            workout = workouts[(number + self.seed) % len(workouts)]
            day = Day(
                hilliness_percent=self.hilliness_percent * rng.uniform(0.5, 1.3),
                temperature=9 + 15 * np.sin(np.pi * season_day / _SEASON_DAYS) + rng.normal(0, 3),
                wind_m_s=rng.uniform(0.3, 2.0),
            )
            ride = simulate_ride(self.on(season_day), day, _intensity(workout, rng), rng)
            ridden_on = last_day - timedelta(_SEASON_DAYS - season_day)
            start = time(int(rng.integers(7, 18)), int(rng.integers(60)))
            ride["seconds"] += datetime.combine(ridden_on, start, UTC).timestamp()
            if number in self.rides_without_power:
                del ride["power"]
            yield f"simulated-{ridden_on}-{workout}.csv", ride_csv(ride)


SQUAD = (
    DemoAthlete("Demo climber", 1, Rider(255, 61, 0.30, 46, 171, 91), 0.08, 3.6),
    DemoAthlete("Demo time triallist", 2, Rider(305, 79, 0.27, 44, 164, 86), 0.05, 1.4),
    DemoAthlete("Demo newcomer", 3, Rider(165, 72, 0.38, 60, 174, 80), 0.16, 2.2, (12, 24, 33, 41)),
)


def _intensity(workout: str, rng: np.random.Generator) -> np.ndarray:
    minutes = rng.uniform(90, 150) if workout == "endurance" else rng.uniform(62, 85)
    steps = [np.full(int(length * 60), share) for length, share in _WORKOUTS[workout]]
    warm_up = np.linspace(0.45, 0.68, int(rng.uniform(6, 12) * 60))
    main = np.resize(np.concatenate(steps), int(minutes * 60) - len(warm_up))
    return np.concatenate([warm_up, main * rng.normal(1, 0.03)])


def ride_csv(ride: dict[str, np.ndarray]) -> bytes:
    headers, formats = zip(*(_COLUMNS[name] for name in ride), strict=True)
    stream = io.BytesIO()
    header = "Simulated by Formcurve: not a real ride\n" + ",".join(headers)
    np.savetxt(
        stream, np.column_stack(list(ride.values())), formats, ",", header=header, comments=""
    )
    return stream.getvalue()
