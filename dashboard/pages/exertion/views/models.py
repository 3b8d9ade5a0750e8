"""How the four delay models compare, and whether their chains settled."""

from dash import html

from analyses.exertion import findings
from analyses.exertion.estimates import Interval
from analyses.exertion.result import ExertionResult
from analyses.exertion.settings import MODELS
from dashboard.analysis_page import Choices
from dashboard.components.charts import SERIES, graph
from dashboard.components.tables import Row, number, table
from dashboard.components.text import Children, Component, card, finding, folded, hint, swatches
from dashboard.pages.exertion.model_figures import chains_figure, comparison_figure, curves_figure
from dashboard.pages.exertion.views import shared

_MEANINGS = {
    "a": "Resting level",
    "b1": "Slope at the delay",
    "b2": "Size of the curved rise",
    "c": "Delay, as a fraction of the maximum",
    "d": "Exponent",
    "sigma": "Scatter of single ratings (sd)",
    "tau": "Spread of the tests’ levels (sd)",
    "omega": "The part of that between one athlete’s tests (sd)",
    "nu": "Spread of the tests’ delays (sd)",
}
_LOW_TAU = (
    "Tests may differ more in level than the tau row says. Someone who rates everything higher "
    "looks much like someone who feels the effort earlier, and this prior leans toward the second."
)


def show(choices: Choices) -> Children:
    result = choices.result(shared.fit_of(choices))
    key = {name: colour for name, (colour, _) in zip(result.models, SERIES, strict=False)}
    scores = card(
        "Predicting ratings left out",
        "Further right is better. A model whose bar (two standard errors) reaches zero is not "
        "clearly worse than the best.",
        graph("model-scores", comparison_figure(result)),
    )
    curves = card(
        "The typical curve in each model",
        "Where the lines part, the answer depends on the model and not on the ratings.",
        graph("model-curves", curves_figure(result)),
        swatches(key),
    )
    return [
        finding(findings.comparison(result)),
        shared.trust(result, choices),
        html.Div([scores, curves], className="columns"),
        _comparison(result),
        _chains(result, shared.model_of(result, choices)),
    ]


def _comparison(result: ExertionResult) -> Component:
    rows: list[Row] = [
        [
            name,
            MODELS[name],
            number(fit.rmse_, 3),
            number(fit.loo_.rmse, 3),
            number(fit.loo_.elpd, 1),
            fit.loo_.unreliable,
            number(fit.greatest_rhat_, 3),
            number(fit.least_ess_),
            "yes" if fit.converged_ else "no",
        ]
        for name, fit in result.models.items()
    ]
    errors = "RMSE, fitted", "RMSE, left out", "elpd", "Pareto k over 0.7"
    headers = "Model", "Form", *errors, "Greatest R-hat", "Least ESS", "Settled"
    return card(
        "The four models",
        "Ratings are left out one at a time by PSIS-LOO, which is unreliable for those with a high "
        "Pareto k. Chains have settled when R-hat is at most 1.01 and ESS at least 400.",
        table("models", headers, rows, text_columns=2),
    )


def _chains(result: ExertionResult, model: str) -> Component:
    fit, rows = result.models[model], list[Row]()
    for name, found in fit.summary_.items():
        ends = Interval.of(fit.draws_[name])
        figures = (number(value, 3) for value in (found.mean, found.sd, ends.low, ends.high))
        rows.append([name, _MEANINGS[name], *figures, number(found.rhat, 3), number(found.ess)])
    headers = "Parameter", "Meaning", "Mean", "sd", "5 %", "95 %", "R-hat", "ESS"
    return folded(
        f"Traces and posteriors of {model}",
        hint(
            "Chains that have settled overlap as one even band. To see another model, choose it "
            "under Method and settings."
        ),
        table("parameters", headers, rows, text_columns=2),
        *([hint(_LOW_TAU)] if "nu" in fit.summary_ and fit.prior == "paper" else []),
        graph("model-chains", chains_figure(fit.draws_)),
    )
