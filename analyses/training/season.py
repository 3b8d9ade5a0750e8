"""An athlete's rides as columns, from which every training chart is drawn."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from analyses.athlete.squad import Profile
from analyses.athlete.zones import ZONES
from analyses.runtime.fits import Fit, Refusal
from analyses.runtime.workspace import Workspace
from analyses.text.units import units
from analyses.training.estimates import EstimatesFit
from analyses.training.metrics import DURATIONS, RideMetrics, RideMetricsFit
from models.training.critical_power import RANGE_S, CriticalPower, NoCriticalPower, critical_power
from models.training.load import fitness_and_fatigue, training_stress

_STALE_DAYS = 42
_LONGEST_DAYS = 20 * 366

_LONG_RIDE_S = 2700


@dataclass(frozen=True)
class Period:
    """A run of days, with both ends included."""

    first: date
    last: date

    @classmethod
    def ending(cls, last: date, days: int) -> "Period":
        return cls(last - timedelta(days - 1), last)

    @property
    def previous(self) -> "Period":
        return Period.ending(self.first - timedelta(1), (self.last - self.first).days + 1)


@dataclass(frozen=True)
class Form:
    """Training stress, fitness and fatigue for each day from ``first``.

    A day's form is the fitness less the fatigue of the day before.
    """

    first: date
    stress: np.ndarray
    fitness: np.ndarray
    fatigue: np.ndarray

    @property
    def form(self) -> np.ndarray:
        return np.concatenate([[0], (self.fitness - self.fatigue)[:-1]])

    def on(self, values: np.ndarray, day: date) -> float:
        position = (day - self.first).days
        return float(values[min(position, len(values) - 1)]) if position >= 0 else 0.0


class Season:
    """An athlete's rides, with the load of each.

    The arrays follow ``rides``. ``days`` are local dates as ordinals, and NaN if undated.

    ``pending`` is the fit that would add estimates for rides without power, if it has not run.
    """

    def __init__(
        self,
        about: Profile,
        metrics: list[RideMetrics | None],
        estimates: dict[str, float],
        pending: Fit[dict[str, float]] | None = None,
    ) -> None:
        self.about, self.metrics, self.pending = about, metrics, pending
        self.rides = about.rides
        shown = units()
        self.days = np.array([r.start and shown.local(r).toordinal() for r in self.rides], float)
        self.seconds = np.array([ride.recorded_s for ride in self.rides], float)
        self.ftp = np.array([about.ftp.on(ride.day) for ride in self.rides], float)
        self.estimated = np.array([ride.fingerprint in estimates for ride in self.rides], bool)
        self.normalised = np.array(
            [
                figures.normalised if figures else estimates.get(ride.fingerprint, np.nan)
                for ride, figures in zip(self.rides, metrics, strict=True)
            ]
        )
        self.stress = training_stress(self.normalised, self.ftp, self.seconds)

    @cached_property
    def as_of(self) -> date | None:
        """The day to report on: today, or the last ride's day if that is over six weeks ago.

        It is None if no ride is dated.
        """
        today = units().today()
        past = self.days[self.days <= today.toordinal()]
        if not past.size:
            return None
        last = date.fromordinal(int(past.max()))
        return last if (today - last).days > _STALE_DAYS else today

    @cached_property
    def form(self) -> Form | None:
        """Fitness and fatigue up to today, or None without a dated ride that has a load."""
        today = units().today().toordinal()
        counted = (
            np.isfinite(self.stress) & (self.days <= today) & (self.days > today - _LONGEST_DAYS)
        )
        if not counted.any():
            return None
        days = self.days[counted].astype(int)
        first = int(days.min())
        stress = np.bincount(days - first, self.stress[counted], today - first + 1)
        return Form(date.fromordinal(first), stress, *fitness_and_fatigue(stress))

    def recent(self, days: int) -> Period | None:
        return Period.ending(self.as_of, days) if self.as_of else None

    def within(self, period: Period | None) -> np.ndarray:
        """Mark the rides that lie in a period. None stands for all rides, dated or not."""
        if period is None:
            return np.ones(len(self.rides), bool)
        return np.asarray(
            (self.days >= period.first.toordinal()) & (self.days <= period.last.toordinal())
        )

    def measured(self, period: Period | None) -> list[RideMetrics]:
        chosen = (self.metrics[row] for row in np.flatnonzero(self.within(period)))
        return [figures for figures in chosen if figures]

    def best_powers(self, period: Period | None) -> np.ndarray:
        """Find the best mean power for each of ``DURATIONS``, or NaN where no ride was so long."""
        curves = [np.full(len(DURATIONS), np.nan), *(d.best for d in self.measured(period))]
        return np.asarray(np.fmax.reduce(curves))

    def critical_power(self, period: Period | None) -> CriticalPower | NoCriticalPower:
        return critical_power(DURATIONS, self.best_powers(period), self.lowest_ftp(period))

    def modelled_powers(self, period: Period | None) -> tuple[np.ndarray, np.ndarray] | None:
        """Give some durations and the critical-power model's watts for them, if there is one."""
        model, seconds = self.critical_power(period), np.geomspace(*RANGE_S, 12)
        return (
            None
            if isinstance(model, NoCriticalPower)
            else (seconds, model.watts + model.w_prime / seconds)
        )

    def weeks(self, period: Period) -> tuple[list[date], np.ndarray]:
        """Give each week's Monday, and three rows: measured load, estimated load and hours."""
        monday = period.first.toordinal() - period.first.weekday()
        counted = self.within(Period(date.fromordinal(monday), period.last)) & np.isfinite(
            self.stress
        )
        starts = list(map(date.fromordinal, range(monday, period.last.toordinal() + 1, 7)))
        week = (self.days[counted].astype(int) - monday) // 7
        amounts = self.stress * ~self.estimated, self.stress * self.estimated, self.seconds / 3600
        return starts, np.array([np.bincount(week, one[counted], len(starts)) for one in amounts])

    def decoupling(self, period: Period | None) -> tuple[np.ndarray, np.ndarray]:
        """Give the days of the long rides, and their heart-rate decoupling in percent."""
        drift = np.array([100 * d.decoupling if d else np.nan for d in self.metrics])
        long = self.within(period) & np.isfinite(drift + self.days) & (self.seconds >= _LONG_RIDE_S)
        return self.days[long], drift[long]

    def lowest_ftp(self, period: Period | None) -> float | None:
        known = self.ftp[self.within(period) & np.isfinite(self.ftp)]
        return float(known.min()) if known.size else None

    def zone_seconds(self, period: Period | None) -> np.ndarray:
        return np.asarray(
            np.sum([np.zeros(len(ZONES)), *(d.zone_seconds for d in self.measured(period))], axis=0)
        )


def season_of(workspace: Workspace, about: Profile, wait: bool = False) -> Season | RideMetricsFit:
    """Build an athlete's season, or give the fit that must run first.

    With ``wait``, everything is computed here.
    """
    fit = RideMetricsFit(about)
    known = fit.result(workspace) if wait else fit.at_once(workspace)
    if known is None:
        return fit
    metrics = [known.get((r.fingerprint, about.ftp.on(r.day))) for r in about.rides]
    try:
        estimating = EstimatesFit(workspace.store, about)
        estimates = estimating.result(workspace) if wait else estimating.cached(workspace)
    except Refusal:
        return Season(about, metrics, {})
    return Season(about, metrics, estimates or {}, estimating if estimates is None else None)
