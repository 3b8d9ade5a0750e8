"""A race as it bears on one athlete."""

from analyses.race.findings import runner_finding
from analyses.race.fits import RaceFit
from analyses.race.result import RaceResult
from analyses.race.runner import runner_view
from analyses.race.settings import RaceSettings
from analyses.review.questions import Question
from data.store import Athlete, Dataset, Store


def ask(store: Store, athlete: Athlete, table: Dataset, runner: str) -> Question:
    def words(result: RaceResult) -> str | None:
        if runner not in result.field.runners:
            return None
        view = runner_view(result, result.field.runners.index(runner))
        return runner_finding(result, view, athlete.name)

    return Question(RaceFit(table, RaceSettings()), words, {"view": "runner", "runner": runner})
