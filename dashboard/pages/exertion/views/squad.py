"""The typical curve, and where every test feels hard."""

from dash import html

from analyses.exertion import findings
from analyses.exertion.estimates import fitted_curve, squad_curve
from dashboard.analysis_page import Choices
from dashboard.components.charts import graph
from dashboard.components.tables import Cell, Row, grid
from dashboard.components.text import Children, card, finding
from dashboard.pages.exertion.curve_figures import squad_figure
from dashboard.pages.exertion.views import shared


def show(choices: Choices) -> Children:
    result = choices.result(shared.fit_of(choices))
    model = shared.model_of(result, choices)
    tests = [
        (shared.test_title(choices, test), test, fitted_curve(result, model, place))
        for place, test in enumerate(result.tests)
    ]
    typical = squad_curve(result, model)
    at_median = ""
    if typical.maximum:
        at_median = f", at the median maximum of {findings.amount(typical.maximum, result.symbol)}"
    curve = card(
        "Ratings against workload",
        "Grey lines are the tests. The blue line is a typical one, with its 90 % range; the pale "
        "band holds the curves of nine tests in ten. A triangle marks the onset, if it shows.",
        graph("squad-curve", squad_figure(result, model)),
    )
    by_feel = card(
        "Workload by feel",
        f"For a typical test{at_median}. From and To are the 90 % range. Prescribe from an "
        "athlete’s own table, under One athlete.",
        shared.feel_table(result, typical),
    )
    headers, cells = shared.rows_of_tests(result, tests)
    rows: list[Row] = [
        [Cell(title, title, shared.test_link(choices, test)), *row]
        for (title, test, _), row in zip(tests, cells, strict=True)
    ]
    widths = [190, *(max(70, 30 + 7 * len(header)) for header in headers[:-1]), 250]
    own_unit, switch = shared.unit_switch(result, choices, tests, "percent")
    return [
        finding(findings.squad(result, model)),
        shared.trust(result, choices),
        html.Div([curve, by_feel], className="columns"),
        switch,
        *shared.workload_cards(result, tests, own_unit, ("hard-chart", "onset-chart"), ranked=True),
        card(
            "Every test",
            "From and To are the 90 % range. A name opens that athlete.",
            grid("onsets", ["Test", *headers], rows, widths),
        ),
    ]
