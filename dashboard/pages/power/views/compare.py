"""The ordinal model beside the paper's competitors."""

from analyses.power import findings
from analyses.power.fits import CompetitorsFit
from dashboard.analysis_page import Choices
from dashboard.components.text import Children, card, finding, notes
from dashboard.pages.power.views import shared


def show(choices: Choices) -> Children:
    fit = CompetitorsFit(choices.store, choices.athlete, choices.settings)
    results = choices.result(fit)
    named = {findings.METHOD_NAMES[name]: result for name, result in results.items()}
    ours = results["smooth"]
    return [
        finding(findings.comparison_finding(results)),
        card(
            "The same held-out data, six methods",
            f"Each was tuned within its training data only. {shared.data_used(ours)} Always "
            f"guessing one zone has an error of {ours.naive.rmse:.2f}.",
            shared.comparison_table("competitors", named),
            notes([*fit.rides.notes, *ours.notes]),
        ),
    ]
