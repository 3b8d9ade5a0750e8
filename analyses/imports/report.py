"""The report of an import, with the outcome for each file."""

from dataclasses import dataclass, field
from typing import Literal

from data.text import count

Outcome = Literal["imported", "duplicate", "failed", "skipped"]


@dataclass(frozen=True)
class FileResult:
    """The outcome of importing one file.

    ``detail`` is why the file failed or was skipped, or the warnings from reading it.
    """

    file: str
    outcome: Outcome
    detail: str = ""


@dataclass
class ImportReport:
    """The outcome of an import, file by file.

    ``athlete_id`` is None if the athlete is new and no file could be read.
    """

    athlete_id: int | None
    files: list[FileResult] = field(default_factory=list)
    cancelled: bool = False

    def having(self, outcome: Outcome) -> list[FileResult]:
        return [result for result in self.files if result.outcome == outcome]

    @property
    def succeeded(self) -> bool:
        return bool(self.having("imported") or self.having("duplicate"))

    def summary(self) -> str:
        others: dict[Outcome, str] = {
            "duplicate": "already there",
            "failed": "could not be read",
            "skipped": "skipped",
        }
        parts = [f"{count(len(self.having('imported')), 'file')} imported"]
        parts += [f"{n:,} {label}" for key, label in others.items() if (n := len(self.having(key)))]
        return ("Cancelled: " if self.cancelled else "") + ", ".join(parts) + "."
