"""The paper's three variants side by side, and the tuning surface."""

from dash import html

from analyses.movement.findings import centring
from analyses.movement.fits import ComparisonFit
from analyses.movement.result import Variant
from analyses.movement.signals import REPRESENTATIONS
from analyses.text.wording import listed, percent
from dashboard.analysis_page import Choices
from dashboard.components.charts import graph
from dashboard.components.tables import Cell, Row, csv_button, number, share, table
from dashboard.components.text import Children, Component, card, finding
from dashboard.pages.movement.figures.methods import tuning_figure, variants_figure


def show(choices: Choices) -> Children:
    variants = choices.result(ComparisonFit(choices.dataset, choices.settings))
    best = variants["best"]
    papers = listed(
        f"{percent(variant.held_out.accuracy)} for {name}"
        for name, variant in variants.items()
        if variant is not best
    )
    headers = ["Method", "Curves", "Components", "λ", "While tuning", "Held out", "From", "To"]
    if best.held_out.rmse is not None:
        headers.append("Error in grades (RMSE)")
    accuracies = card(
        "The variants side by side",
        "Accuracy on the same held-out subjects, with its 95 % range. Where ranges overlap widely, "
        "this study cannot rank the methods.",
        graph("movement-variants", variants_figure(variants)),
    )
    tuned = variants[choices.settings.method if choices.settings.penalised else "penalised"]
    return [
        finding(
            f"On held-out subjects, accuracy is {papers}. Also choosing the representation "
            f"(“best”) gives {percent(best.held_out.accuracy)}."
        ),
        html.Div([accuracies, _tuning(tuned)], className="columns"),
        card(
            "What each method chose",
            "Multivariate uses the raw points, functional uses splines, and penalised also keeps β "
            "smooth. The best accuracy seen while tuning can flatter: trust the held-out one. "
            f"{centring(best)}",
            table("movement-methods", headers, [_row(*item) for item in variants.items()], 2),
        ),
    ]


def _row(name: str, variant: Variant) -> Row:
    held_out = variant.held_out
    return [
        name.capitalize(),
        REPRESENTATIONS[variant.representation],
        number(variant.components, missing="ordinal model"),
        Cell(variant.penalty, f"{variant.penalty:.3g}"),
        *map(share, (float(variant.surface.max()), held_out.accuracy, *held_out.limits)),
        *([] if held_out.rmse is None else [number(held_out.rmse, 2)]),
    ]


def _tuning(variant: Variant) -> Component:
    rows = [
        (penalty, components, round(accuracy, 4))
        for penalty, row in zip(variant.penalties.tolist(), variant.surface.tolist(), strict=True)
        for components, accuracy in enumerate(row, 1)
    ]
    return card(
        f"Tuning “{variant.settings.method}”",
        "Accuracy on subjects left out in turn, at each setting. The ring marks the one chosen, "
        "which also depends on how sure the answers were.",
        graph("movement-tuning", tuning_figure(variant)),
        csv_button("tuning", ("Penalty", "Components", "Accuracy"), rows),
    )
