"""The cached fits of a stored race."""

from dataclasses import dataclass, replace

from analyses.datasets.fit import DatasetFit
from analyses.race.compute import analyse, replay
from analyses.race.field import field_of
from analyses.race.result import ForecastResult, RaceResult
from analyses.race.settings import RaceSettings
from analyses.runtime.progress import Progress
from data.tables.race.race import Race


@dataclass(frozen=True)
class RaceFit(DatasetFit[RaceResult]):
    version = 2

    settings: RaceSettings

    def analyse(self, data: Race, progress: Progress) -> RaceResult:
        result = analyse(data, self.settings, progress)
        return replace(result, notes=[*data.warnings, *result.notes])


@dataclass(frozen=True)
class ForecastFit(DatasetFit[ForecastResult]):
    settings: RaceSettings
    hour: float

    def analyse(self, data: Race, progress: Progress) -> ForecastResult:
        progress(0.2, "Forecasting each runner from the others")
        return replay(field_of(data, self.settings).laps, self.hour, self.settings.seed)
