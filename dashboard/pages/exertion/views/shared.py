"""What several views show: how far to trust a fit, and tables of onsets and workloads."""

import math
from collections.abc import Sequence

from dash import html

from analyses.exertion import findings
from analyses.exertion.estimates import Curve, Interval
from analyses.exertion.result import Study
from analyses.exertion.settings import VARYING
from dashboard.components.controls import segments
from dashboard.components.tables import Cell, Row, number, table
from dashboard.components.text import Component, card, notes
from dashboard.pages.exertion.choices import Choices
from dashboard.pages.exertion.curve_figures import Shown

_UNSEEN = "at the lower limit"


def trust(study: Study, choices: Choices, *more: str) -> Component:
    model = choices.model(study)
    shared = f"{model} gives every test the same onset, as a share of its maximum."
    said = [*more, *[shared] * (model not in VARYING), *choices.data.warnings, *study.notes]
    return card("How far to trust it", None, html.P(findings.trust(study, model)), notes(said))


def unit_switch(
    study: Study, choices: Choices, tests: Sequence[Shown], usual: str
) -> tuple[bool, Component]:
    """Whether to draw in the table's own unit, and the control if there is a choice."""
    if not all(test.maximum for _, test, _ in tests):
        return False, None
    units = {"percent": "% of the maximum", "own": study.symbol}
    unit = choices.pick("unit", units, usual)
    return unit == "own", html.Div(segments("exertion-unit", "Unit", units, unit))


def onset_rows(study: Study, tests: Sequence[Shown]) -> tuple[list[str], list[Row]]:
    """Headers and rows, to follow a column that names the test."""
    headers, hard = ["Onset (%)", "From", "To"], study.scale.hard
    if study.symbol:
        headers += [f"Onset ({study.symbol})", "From", "To", f"Maximum ({study.symbol})"]
    if hard:
        headers.append(f"Feels hard at ({study.symbol or '%'})")
    rows: list[Row] = []
    for _, test, curve in tests:
        row = _cells(curve.onset, study.axis.factor, 0)
        digits = findings.digits(study.symbol) if study.symbol else 0
        factor = test.maximum if study.symbol else study.axis.factor
        if study.symbol:
            row += [*_cells(curve.onset, factor, digits), number(test.maximum, digits)]
        if hard:
            row.append(_cells(curve.workload(hard), factor, digits)[0])
        remark = "" if curve.shows_onset else _UNSEEN if curve.rises else "no clear rise"
        rows.append([*row, remark])
    return [*headers, "Note"], rows


def feel_options(study: Study) -> dict[str, str]:
    """The whole ratings inside the scale, or on an unknown scale those that span the data."""
    low, high = study.scale.limits
    if math.isinf(low):
        low = min(test.ratings.min() for test in study.tests)
        high = max(test.ratings.max() for test in study.tests)
    step = 10 ** math.floor(math.log10((high - low) / 3))
    ratings = [n * step for n in range(math.floor(low / step) + 1, math.ceil(high / step))]
    return {f"{rating:g}": study.scale.words(rating) for rating in ratings}


def feel_table(study: Study, curve: Curve) -> Component:
    """The workload for each rating that the curve passes through."""
    headers = ["Rating", "% of the maximum", "From", "To"]
    if curve.maximum:
        headers[1:1] = [f"Workload ({study.symbol})", "From", "To"]
    rows: list[Row] = []
    for rating, words in feel_options(study).items():
        found = curve.workload(float(rating))
        if math.isfinite(found.middle):
            own = _cells(found, curve.maximum, findings.digits(study.symbol))
            rows.append(
                [
                    Cell(float(rating), words),
                    *(own if curve.maximum else []),
                    *_cells(found, 100, 0),
                ]
            )
    return table("workloads-by-feel", headers, rows)


def _cells(fractions: Interval, factor: float | None, digits: int) -> list[Cell]:
    def cell(fraction: float) -> Cell:
        if math.isinf(fraction):
            return Cell(None, "not reached" if fraction > 0 else "any load")
        return number(fraction * factor if factor else None, digits, "no maximum")

    return [cell(fractions.middle), cell(fractions.low), cell(fractions.high)]
