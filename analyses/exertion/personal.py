"""One person's tests, and what can be said of them without naming anybody else."""

from collections.abc import Sequence

from analyses.exertion import findings
from analyses.exertion.estimates import Curve, fitted_curve, new_curve
from analyses.exertion.result import ExertionResult
from analyses.exertion.settings import VARYING
from data.tables.exertion.occasions import in_time
from data.tables.exertion.step_tests import StepTest


def history(
    result: ExertionResult, model: str, person: str, new: Sequence[StepTest] = ()
) -> list[tuple[StepTest, Curve]]:
    """A person's tests with their curves, earliest first.

    ``new`` tests are scored against the fit, and come last unless their dates say otherwise.
    """
    curves = {result.tests[i]: fitted_curve(result, model, i) for i in result.places_of(person)}
    curves |= {test: new_curve(result, model, test, person) for test in new}
    dated = all(test.occasion[:1].isdigit() for test in curves)
    return [(test, curves[test]) for test in (in_time(list(curves)) if dated else curves)]


def athlete_finding(
    result: ExertionResult, person: str, new: Sequence[StepTest] = ()
) -> str | None:
    """A sentence on the latest test and one on the change since the first. It holds no name.

    ``person`` is as the table spells it. None if they have no test with the study's rating.
    """
    if not (places := result.places_of(person)):
        return None
    if not result.models:
        latest = result.tests[places[-1]]
        return findings.membership(
            result, latest, result.clustering.n_clusters_, "The latest curve"
        )
    curves = [curve for _, curve in history(result, result.usual, person, new)]
    if len(curves) == 1:
        return findings.one_test(result, curves[0], "In the step test")
    words = findings.one_test(result, curves[-1], "In the latest step test")
    if result.usual not in VARYING:
        return words
    change = findings.progress(result, result.usual, curves[0], curves[-1], "Since the first")
    return f"{words} {change}"
