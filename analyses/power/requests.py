"""The power analyses that can be asked for. Each is cached on its own."""

from dataclasses import asdict, dataclass

from analyses.cache import content_key
from analyses.fits import Fit
from analyses.lazy import SLOW_IMPORTS
from analyses.power.result import PowerResult
from analyses.power.rides import RideSet
from analyses.power.settings import PowerSettings
from analyses.progress import Progress, part
from data.store import Store

MODEL_VERSION = 1
"""Raise this with any change to the numbers or the shape of a result."""


@dataclass(frozen=True)
class ZoneFit(Fit[PowerResult]):
    """The zone model, with its held-out error."""

    rides: RideSet
    settings: PowerSettings

    @property
    def key(self) -> str:
        return content_key("zones", MODEL_VERSION, asdict(self.settings), self.rides.content)

    @property
    def athlete_ids(self) -> list[int]:
        return [self.rides.athlete.id]

    def compute(self, store: Store, progress: Progress) -> PowerResult:
        windows = self.rides.windows(store, self.settings, part(progress, 0, 0.1))
        progress(0.1, "Preparing the model")
        with SLOW_IMPORTS:
            from analyses.power.study import study
        return study(windows, self.settings, part(progress, 0.1, 1))
