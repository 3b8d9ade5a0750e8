"""Charts of how subjects differ from each other, and from themselves."""

import numpy as np

from analyses.movement.result import MovementResult
from analyses.movement.signals import Signal
from analyses.review.names import person_name
from dashboard.components.charts import NEUTRAL, Figure, Trace, group_colour, named_line
from dashboard.pages.movement.figures.curves import bundle, over_the_curve


def variation_figures(result: MovementResult, signal: Signal) -> tuple[Figure, Figure]:
    """The charts of variation between subjects and within them, on one scale."""
    words, cohort = result.words(signal), result.cohort
    between = signal.baselines - signal.baselines.mean(axis=0)
    within, thin, thick = signal.curves - signal.baselines[cohort.subjects], [], []
    reach = np.abs(between).max()
    for k, name in enumerate(result.conditions):
        own, subjects = within[cohort.classes == k], cohort.subjects[cohort.classes == k]
        means = np.array([own[subjects == s].mean(axis=0) for s in np.unique(subjects)])
        reach = max(reach, np.abs(means).max())
        thin.append(bundle(words.x, means, group_colour(k), 120 // len(result.conditions)))
        thick.append(named_line(words.x, signal.effects[k], group_colour(k), name))
    flagged = [
        named_line(words.x, baseline, NEUTRAL, person_name(name), width=2)
        for name, baseline in zip(cohort.study.people, between, strict=True)
        if name in result.outliers
    ]

    def figure(traces: list[Trace]) -> Figure:
        span = [-1.05 * float(reach), 1.05 * float(reach)]
        return over_the_curve(traces, words, f"{words.y_title}, difference", range=span)

    return figure([bundle(words.x, between, NEUTRAL), *flagged]), figure(thin + thick)


def subject_figure(result: MovementResult, signal: Signal, subject: int) -> Figure:
    words, thin, thick = result.words(signal), [], []
    for k, own in _by_condition(result, signal, subject).items():
        thin.append(bundle(words.x, own, group_colour(k), 12))
        thick.append(named_line(words.x, own.mean(axis=0), group_colour(k), result.conditions[k]))
    return over_the_curve(thin + thick, words, words.y_title)


def response_figure(result: MovementResult, signal: Signal, subject: int) -> Figure:
    words, traces = result.words(signal), []
    for k, own in _by_condition(result, signal, subject).items():
        name, colour = result.conditions[k], group_colour(k)
        traces += [
            named_line(
                words.x, signal.effects[k], colour, f"{name}, group", width=1.5, dash="dash"
            ),
            named_line(words.x, own.mean(axis=0) - signal.baselines[subject], colour, name),
        ]
    return over_the_curve(traces, words, f"{words.y_title}, less own baseline", zeroline=True)


def _by_condition(result: MovementResult, signal: Signal, subject: int) -> dict[int, np.ndarray]:
    rows = result.cohort.subjects == subject
    curves, classes = signal.curves[rows], result.cohort.classes[rows]
    return {k: curves[classes == k] for k in np.unique(classes).tolist()}
