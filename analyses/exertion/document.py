"""What ``formcurve exertion`` prints."""

import math
from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from analyses.exertion import findings
from analyses.exertion.changes import Change, Changes
from analyses.exertion.estimates import Curve, Interval, fitted_curve, new_curve, squad_curve
from analyses.exertion.personal import history
from analyses.exertion.result import Study
from analyses.exertion.settings import VARYING
from analyses.text.document import Document
from data.tables.exertion.step_tests import StepTest

Keys = dict[str, object]


def study_document(study: Study, feel: float | None, new: list[StepTest]) -> Document:
    """Describe the fit, the workload for the rating ``feel``, and the ``new`` tests' scores."""
    return Document(_keys(study, feel, new), list(_lines(study, feel, new)), list(study.notes))


def _keys(study: Study, feel: float | None, new: list[StepTest]) -> Keys:
    feel = study.scale.hard if feel is None else feel
    found: Keys = {
        "subjects": len(study.tests),
        "observations": study.observations,
        "rating": study.rating,
        "unit": study.symbol or None,
        "feel": feel,
        "models": {name: _model(study, name) for name in study.models},
        "clusters": _clusters(study),
    }
    if study.models:
        found["best_model"], found["tests_model"] = study.best, study.usual
        found["tests"] = {
            test.name: _test(test, fitted_curve(study, study.usual, place), feel)
            for place, test in enumerate(study.tests)
        }
    if set(study.models) & set(VARYING):
        found["changes"] = dict(_changes(study, feel))
    if new:
        found["scored"] = {test.name: _scored(study, test, feel) for test in new}
    return found


def _lines(study: Study, feel: float | None, new: list[StepTest]) -> Iterator[str]:
    yield f"{study.rating}: {findings.extent(study)}."
    if study.models:
        yield findings.squad(study, study.usual)
        if feel is not None:
            yield findings.prescription(study, squad_curve(study, study.usual), feel)
        yield findings.trust(study, study.usual)
        yield ""
    for name, fit in study.models.items():
        yield (
            f"{name:<5}RMSE {fit.rmse_:.3f}, elpd {fit.loo_.elpd:.1f}, "
            f"R-hat {fit.greatest_rhat_:.3f}, least ESS {fit.least_ess_:.0f}"
        )
        yield "     " + "  ".join(f"{p} {s.mean:.3g} ({s.sd:.2g})" for p, s in fit.summary_.items())
    if len(study.models) > 1:
        yield findings.comparison(study)
    yield ""
    yield findings.groups(study, study.clustering.n_clusters_)
    for test in new:
        yield ""
        if study.models:
            curve = new_curve(study, study.usual, test)
            yield findings.one_test(study, curve, f"In {test.name}")
            yield from findings.cautions(study, study.usual, test, curve)
        yield findings.membership(study, test, study.clustering.n_clusters_, test.name)


def _model(study: Study, name: str) -> Keys:
    fit = study.models[name]
    found = {
        "parameters": {
            parameter: asdict(fit.summary_[parameter]) | {"interval": _ends(draws)}
            for parameter, draws in fit.draws_.items()
        },
        "rmse": fit.rmse_,
        "loo_rmse": fit.loo_.rmse,
        "elpd_loo": fit.loo_.elpd,
        "converged": fit.converged_,
        "at_lower_limit": squad_curve(study, name).at_limit,
    }
    if name in VARYING:
        names = [test.name for test in study.tests]
        found["delays"] = dict(zip(names, fit.delays_.tolist(), strict=True))
        found["delay_intervals"] = {
            test: _ends(fit.trajectories(place).delays) for place, test in enumerate(names)
        }
    return found


def _clusters(study: Study) -> Keys:
    clustering, names = study.clustering, [test.name for test in study.tests]
    return {
        "chosen_k": clustering.n_clusters_,
        "assignments": dict(zip(names, (clustering.labels_ + 1).tolist(), strict=True)),
        "probabilities": dict(zip(names, clustering.best_.membership.tolist(), strict=True)),
        "fits": [
            {"k": k, "rank": fit.rank, "log_likelihood": fit.log_likelihood}
            | {"parameters": fit.n_parameters, "bic": fit.bic}
            for k, fit in clustering.solutions_.items()
        ],
        "log_likelihood_path": clustering.best_.path.tolist(),
    }


def _test(test: StepTest, curve: Curve, feel: float | None) -> Keys:
    return {
        "athlete": test.athlete,
        "maximum": test.maximum,
        "onset": _interval(curve.onset),
        "no_onset": None if curve.onset else findings.why_no_onset(curve),
        "at_lower_limit": curve.at_limit,
        "workload": None if feel is None else _interval(curve.workload(feel)),
    }


def _scored(study: Study, test: StepTest, feel: float | None) -> Keys:
    found = _test(test, new_curve(study, study.usual, test), feel) if study.models else {}
    return found | {"cluster": int(study.clustering.predict(test.fractions, test.ratings)[0]) + 1}


def _changes(study: Study, feel: float | None) -> Iterator[tuple[str, Keys]]:
    changes = Changes(study, study.usual)
    for athlete in dict.fromkeys(test.athlete for test in study.tests):
        tests = history(study, study.usual, athlete)
        if len(tests) > 1:
            (first, before), (last, after) = tests[0], tests[-1]
            onset = changes.onset(before, after)
            felt = None if feel is None else changes.workload(before, after, feel)
            ends: Keys = {"from": first.name, "to": last.name}
            yield athlete, ends | {"onset": _change(onset), "workload": _change(felt)}


def _change(change: Change | None) -> Keys | None:
    if change is None:
        return None
    return _interval(change.size) | {
        "chance_of_rise": change.chance_of_rise,
        "in_unit": change.absolute,
    }


def _interval(interval: Interval | None) -> Keys:
    interval = interval or Interval(math.nan, math.nan, math.nan)
    values = {"estimate": interval.middle, "low": interval.low, "high": interval.high}
    return {name: value if math.isfinite(value) else None for name, value in values.items()}


def _ends(draws: np.ndarray) -> list[float]:
    interval = Interval.of(draws)
    return [interval.low, interval.high]
