"""One athlete's tests: their curves, how they moved, and workloads by feel."""

from dash import html

from analyses.exertion import findings
from analyses.exertion.changes import Changes
from analyses.exertion.personal import history
from analyses.exertion.result import ExertionResult
from analyses.exertion.settings import VARYING
from analyses.exertion.typed_tables import typed_beside
from analyses.review.names import is_hidden
from dashboard.analysis_page import Choices
from dashboard.components.charts import NEUTRAL, graph, group_colour
from dashboard.components.tables import Row, table
from dashboard.components.text import Children, Component, card, empty_state, finding, swatches
from dashboard.pages.exertion.curve_figures import Shown, tests_figure
from dashboard.pages.exertion.views import shared
from data.text import count


def show(choices: Choices) -> Children:
    result = choices.result(shared.fit_of(choices))
    people = {test.athlete: choices.names.get(test.athlete, test.athlete) for test in result.tests}
    person, model = (
        choices.query.get("person") or next(iter(people)),
        shared.model_of(result, choices),
    )
    controls = [choices.control("person", people, person if person in people else "")]
    if person not in people:
        absent = empty_state("No test", f"{person} has no test with {result.rating} in this table.")
        return [html.Div(controls, className="row"), absent]

    typed = typed_beside(choices.store, choices.dataset, result, person)
    tests = {
        test.name + " (typed)" * (test in typed): (title, test, curve)
        for number, (test, curve) in enumerate(history(result, model, person, typed), 1)
        for title in [f"Test {number}" if is_hidden(person) else test.occasion or "The test"]
    }
    labels = {name: title for name, (title, _, _) in tests.items()}
    last = choices.pick("to", tests, [*tests][-1])
    others = {name: label for name, label in labels.items() if name != last}
    after, before = tests[last], None
    words = findings.one_test(result, after[2], f"For {shared.test_title(choices, after[1])}")
    if others:
        first = choices.pick("from", others)
        controls.append(choices.control("to", labels, last))
        controls.append(choices.control("from", others, first))
        before = tests[first]
    if before and model in VARYING:
        opening = f"From {before[0]} to {after[0]}"
        words += " " + findings.progress(result, model, before[2], after[2], opening)
    cautions = findings.cautions(result, model, after[1], after[2])
    scored = f"{count(len(typed), 'typed test')} scored against this fit, without changing it."
    return [
        html.Div(controls, className="row"),
        finding(words),
        shared.trust(result, choices, *cautions, *[scored] * bool(typed)),
        *_charts(result, choices, list(tests.values()), [after, before] if before else [after]),
        _by_feel(result, choices, before, after),
    ]


def _charts(
    result: ExertionResult, choices: Choices, tests: list[Shown], compared: list[Shown]
) -> Children:
    own_unit, switch = shared.unit_switch(result, choices, tests, "own")
    key = {title: group_colour(place) for place, (title, _, _) in enumerate(tests)}
    if not own_unit or len(tests) == 1:
        key["Typical of the squad (dashed)"] = NEUTRAL
    banded = [test for _, test, _ in compared]
    curves = card(
        "Ratings against workload",
        "Dots are the ratings, lines the fitted curves with 90 % bands, and triangles any onsets. "
        "A curve further right means more work for the same feeling.",
        graph(
            "athlete-curves",
            tests_figure(result, shared.model_of(result, choices), tests, banded, own_unit),
        ),
        swatches(key),
    )
    ids = "athlete-hard", "athlete-onsets"
    workloads = shared.workload_cards(result, tests, own_unit, ids, ranked=False)
    headers, cells = shared.rows_of_tests(result, tests)
    rows: list[Row] = [[shown[0], *row] for shown, row in zip(tests, cells, strict=True)]
    return [
        switch,
        html.Div([curves, *workloads], className="columns"),
        card("Tests", "From and To are the 90 % range.", table("tests", ["Test", *headers], rows)),
    ]


def _by_feel(
    result: ExertionResult, choices: Choices, before: Shown | None, after: Shown
) -> Component:
    options, hard = shared.feel_options(result), result.scale.hard
    feel = choices.pick("feel", options, str(hard or [*options][len(options) // 2]))
    words = findings.prescription(result, after[2], float(feel))
    changes = Changes(result, shared.model_of(result, choices))
    if before and (change := changes.workload(before[2], after[2], float(feel))):
        words += " " + findings.moved(result, f"From {before[0]} to {after[0]}, that", change)
    return card(
        "Workload by feel",
        f"From {shared.test_title(choices, after[1])}. It is where that rating is expected on "
        "average, in stages as long as the test’s; a single rating on the day varies more.",
        choices.control("feel", options, feel),
        html.P(words, id="prescription"),
        shared.feel_table(result, after[2]),
    )
