"""A movement study as it bears on one athlete."""

from analyses.movement.findings import subject_finding
from analyses.movement.fits import MovementFit
from analyses.review.questions import Question
from data.store import Athlete, Dataset, Store


def ask(store: Store, athlete: Athlete, table: Dataset, subject: str) -> Question:
    return Question(MovementFit(table), lambda r: subject_finding(r, subject), {"subject": subject})
