"""A cached fit on a stored table."""

from abc import abstractmethod
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, TypeVar

from analyses.datasets.reading import load
from analyses.runtime.cache import content_key
from analyses.runtime.fits import Fit
from analyses.runtime.progress import Progress
from analyses.runtime.workspace import Workspace
from data.store import Dataset

Result = TypeVar("Result")


@dataclass(frozen=True)
class DatasetFit(Fit[Result]):
    """A fit on a stored table.

    Subclasses add their settings as fields, which must be JSON-like or dataclasses of such.
    """

    dataset: Dataset

    version: ClassVar[int] = 1
    """Raise this with any change to the numbers or the shape of the result."""

    @property
    def key(self) -> str:
        table = (
            self.dataset.id,
            self.dataset.file_hash,
            self.dataset.layout_json,
            self.dataset.known and (self.dataset.known, self.dataset.salt),
        )
        name = f"{type(self).__module__}.{type(self).__name__}"
        return content_key(name, self.version, asdict(self) | {"dataset": table})

    @property
    def athlete_ids(self) -> list[int]:
        return []

    @property
    def dataset_ids(self) -> list[int]:
        return [self.dataset.id]

    def compute(self, workspace: Workspace, progress: Progress) -> Result:
        progress(0, "Reading the table")
        return self.analyse(load(workspace.store, self.dataset), progress)

    @abstractmethod
    def analyse(self, data: Any, progress: Progress) -> Result:
        """Do the work on the table's data, or raise ``Refusal``."""
