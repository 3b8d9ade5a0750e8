"""A table of step tests as it bears on one athlete."""

from analyses.exertion.fits import usual_fit
from analyses.exertion.personal import athlete_finding
from analyses.exertion.result import ExertionResult
from analyses.exertion.typed_tables import typed_beside
from analyses.review.questions import Question
from data.store import Athlete, Dataset, Store


def ask(store: Store, athlete: Athlete, table: Dataset, person: str) -> Question:
    def words(result: ExertionResult) -> str | None:
        return athlete_finding(result, person, typed_beside(store, table, result, person))

    return Question(usual_fit(table), words, {"person": person})
