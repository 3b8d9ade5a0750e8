"""The clusters of curves."""

from typing import TYPE_CHECKING

from dash import html

from analyses.exertion import findings
from analyses.exertion.result import ExertionResult
from dashboard.analysis_page import Choices
from dashboard.components.charts import graph, group_colour
from dashboard.components.tables import Cell, Row, grid, number, share, table
from dashboard.components.text import Children, Component, card, finding, notes, swatches
from dashboard.pages.exertion.group_figures import map_figure, predicted_figure, trajectories_figure
from dashboard.pages.exertion.views import shared

if TYPE_CHECKING:
    from analyses.exertion.result import Solution


def show(choices: Choices) -> Children:
    result = choices.result(shared.fit_of(choices))
    solutions, best, noun = (
        result.clustering.solutions_,
        result.clustering.n_clusters_,
        result.axis.noun,
    )
    counts = {str(k): f"{k} (best supported)" if k == best else str(k) for k in solutions}
    solution = solutions[int(choices.pick("k", counts, str(best)))]
    titles = [shared.test_title(choices, test) for test in result.tests]
    trust = (
        f"It learned from {findings.extent(result)}. Groups describe the curves and do not explain "
        "them, and a smooth spread can always be cut into groups: believe a number of groups only "
        "if its BIC, below, is clearly the lowest."
    )
    curves = card(
        "The groups’ curves",
        f"Each bold line is a group’s mean, over the faint lines of its {noun}s.",
        graph("group-curves", trajectories_figure(result, solution)),
        swatches({f"Group {group + 1}": group_colour(group) for group in range(solution.k)}),
    )
    return [
        html.Div(choices.control("k", counts, str(solution.k))),
        finding(findings.groups(result, solution.k)),
        card(
            "How far to trust it",
            None,
            html.P(trust),
            notes([*shared.step_tests(choices).warnings, *result.notes]),
        ),
        html.Div(
            [
                curves,
                _map(solution, titles, noun),
                _predicted(result, choices, solution, titles),
                _criteria(result),
            ],
            className="columns",
        ),
        _members(result, choices, solution, titles) if solution.k > 1 else None,
    ]


def _map(solution: "Solution", titles: list[str], noun: str) -> Component:
    if solution.k == 1:
        return card("Map of the groups", "Choose two or more groups, above, to see how they lie.")
    return card(
        "Map of the groups",
        f"Each dot is a {noun} and each cross a group’s centre, along the directions that best "
        "tell the groups apart. Real groups make separate clouds."
        + " Here only left and right matter."
        * (solution.rank == 1),
        graph("group-map", map_figure(solution, titles)),
    )


def _predicted(
    result: ExertionResult, choices: Choices, solution: "Solution", titles: list[str]
) -> Component:
    options = {test.name: title for test, title in zip(result.tests, titles, strict=True)}
    own = result.places_of(choices.query.get("person", ""))
    name = choices.pick("test", options, result.tests[own[-1] if own else 0].name)
    place = list(options).index(name)
    words = findings.membership(result, result.tests[place], solution.k, "It")
    return card(
        f"One {result.axis.noun}’s whole curve",
        "Predicted from its own dots and from the others, with a 90 % band. Dotted lines are the "
        "groups’ means.",
        choices.control("test", options, name, label=result.axis.noun.capitalize()),
        html.P(words) if solution.k > 1 else None,
        graph("group-member", predicted_figure(result, solution, place, titles[place])),
    )


def _criteria(result: ExertionResult) -> Component:
    least = result.clustering.best_.bic
    rows: list[Row] = [
        [k, number(fit.bic - least, 1), number(fit.log_likelihood, 1), fit.n_parameters, fit.rank]
        for k, fit in result.clustering.solutions_.items()
    ]
    headers = ("Groups", "BIC above the best", "Log-likelihood", "Parameters", "Rank of the means")
    return card(
        "How many groups",
        "BIC weighs fit against complexity, and lower is better. Under about 6 above the best, a "
        "number of groups is still plausible.",
        table("group-numbers", headers, rows),
    )


def _members(
    result: ExertionResult, choices: Choices, solution: "Solution", titles: list[str]
) -> Component:
    rows: list[Row] = [
        [
            Cell(title, title, shared.test_link(choices, test) if result.models else None),
            int(chances.argmax()) + 1,
            *map(share, chances.tolist()),
        ]
        for title, test, chances in zip(titles, result.tests, solution.membership, strict=True)
    ]
    chances = [f"Chance of group {group + 1}" for group in range(solution.k)]
    headers = [result.axis.noun.capitalize(), "Group", *chances]
    return card("Members", None, grid("members", headers, rows, [190, 80, *[150] * solution.k]))
