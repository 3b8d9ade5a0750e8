"""The power-zone analysis as it bears on one athlete."""

from analyses.power.findings import finding
from analyses.power.fits import ZoneFit
from analyses.power.settings import PowerSettings
from analyses.review.questions import Question
from data.store import Athlete, Store


def ask(store: Store, athlete: Athlete) -> Question:
    return Question(ZoneFit(store, athlete, PowerSettings()), finding, {"athlete": athlete.id})
