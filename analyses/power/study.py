"""Fit the ordinal model to windows: once for each held-out fold, and once to them all."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits

from analyses.power.result import STEPS, Coefficients, Effect, PowerResult, ZoneCurves
from analyses.power.settings import N_BASIS, N_FOLDS, PowerSettings
from analyses.power.windows import Windows
from analyses.progress import Progress
from analyses.wording import listed
from analyses.zones import ZONES
from models.basis import curve_basis
from models.ordinal import FunctionalOrdinalRegression
from models.ordinal.likelihood import class_probabilities
from models.validation import Scores, assign_folds, confusion_matrix, naive_scores, rmse

_TIMES = np.linspace(0, 1, 61)
_EXAMPLES_PER_ZONE = 6
_THIN_ZONE = 5


def study(windows: Windows, settings: PowerSettings, progress: Progress) -> PowerResult:
    zones = windows.zones
    units = windows.ride if settings.folds == "ride" else np.arange(len(zones))
    folds = assign_folds(units, N_FOLDS, settings.seed)
    n_folds = int(folds.max()) + 1
    predicted = np.empty_like(zones)
    fits = []

    # The matrices are small: more threads only slow them down, and the pages with them.
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # these become notes
        for fold in range(n_folds):
            progress(
                fold / (n_folds + 1), f"Testing on held-out data, part {fold + 1} of {n_folds}"
            )
            held = folds == fold
            if np.ptp(zones[~held]) == 0:
                predicted[held] = zones[~held][0]
                continue
            fits.append(
                _model(settings).fit(windows.curves[~held], zones[~held], windows.ride[~held])
            )
            predicted[held] = fits[-1].predict(windows.curves[held])
        progress(n_folds / (n_folds + 1), "Fitting every ride")
        model = _model(settings).set_params(store_covariance=True)
        model.fit(windows.curves, zones, windows.ride)

    zone_counts = np.bincount(zones, minlength=len(ZONES) + 1)[1:]
    return PowerResult(
        settings=settings,
        rides=windows.n_rides,
        channels=windows.channels,
        zone_counts=zone_counts,
        scores=Scores.of(zones, predicted),
        naive=naive_scores(zones, folds),
        fold_rmse=np.array(
            [rmse(zones[folds == k], predicted[folds == k]) for k in range(n_folds)]
        ),
        confusion=confusion_matrix(zones, predicted, ZONES),
        coefficients=_coefficients(model, windows, settings),
        curves_by_zone=_curves_by_zone(windows, settings.seed),
        notes=(*windows.notes, *_zone_notes(zone_counts), *_fit_notes(model, fits)),
    )


def _model(settings: PowerSettings) -> FunctionalOrdinalRegression:
    model = FunctionalOrdinalRegression(n_basis=N_BASIS, random_state=settings.seed)
    return (
        model if settings.method == "paper" else model.set_params(penalty="cv", prediction="mean")
    )


def _coefficients(
    model: FunctionalOrdinalRegression, windows: Windows, settings: PowerSettings
) -> Coefficients:
    predictor = model.linear_predictor(windows.curves)
    at_most = class_probabilities(model.thresholds_, predictor).cumsum(axis=1)[:, :-1]
    zones_per_logit = float(np.mean((at_most * (1 - at_most)) @ np.diff(model.classes_)))

    per_step = zones_per_logit * np.array([STEPS[name] for name in windows.channels])
    totals = np.array([model.total_effects(), *model.total_effect_intervals()]) * per_step
    betas, bands = model.coefficient_functions(_TIMES), model.coefficient_bands(_TIMES)
    spreads = np.abs(model.total_effects()) * windows.curves.mean(axis=2).std(axis=0)
    zones, low, high = totals.tolist()
    effects = [
        Effect(name, zones[j], low[j], high[j], float(spreads[j]), betas[j], bands[:, j])
        for j, name in enumerate(windows.channels)
    ]

    margin = max(4.0, 0.1 * float(np.ptp(model.thresholds_)))
    grid = np.linspace(model.thresholds_[0] - margin, model.thresholds_[-1] + margin, 161)
    probabilities = np.zeros((len(grid), len(ZONES)))
    probabilities[:, model.classes_ - 1] = class_probabilities(model.thresholds_, grid)
    return Coefficients(
        effects=sorted(effects, key=lambda effect: -effect.spread),
        minutes=_TIMES * settings.window_minutes,
        zones_per_logit=zones_per_logit,
        predictor_grid=grid - predictor.mean(),
        zone_probabilities=probabilities,
        penalty=model.penalty_,
        log_likelihood=model.log_likelihood_,
        converged=model.converged_,
    )


def _curves_by_zone(windows: Windows, seed: int) -> dict[int, ZoneCurves]:
    basis = curve_basis("bspline", N_BASIS, windows.curves.shape[2])
    to_values = basis.evaluate(_TIMES).T
    rng, zones = np.random.default_rng(seed), windows.zones
    curves = {}
    for zone in np.unique(zones):
        scores = basis.scores(windows.curves[zones == zone])
        examples = rng.permutation(len(scores))[:_EXAMPLES_PER_ZONE]
        curves[int(zone)] = ZoneCurves(
            scores.mean(axis=0) @ to_values, scores[examples] @ to_values
        )
    return curves


def _zone_notes(counts: np.ndarray) -> list[str]:
    def named(zones: np.ndarray) -> str:
        return f"{'zones' if len(zones) > 1 else 'zone'} {listed(zones)}"

    empty, thin = ZONES[counts == 0], ZONES[(counts > 0) & (counts < _THIN_ZONE)]
    notes = []
    if empty.size:
        notes.append(f"No window falls in {named(empty)}, so the model never predicts there.")
    if thin.size:
        notes.append(f"Few windows fall in {named(thin)}, so predictions there are unsure.")
    return notes


def _fit_notes(
    model: FunctionalOrdinalRegression, fits: list[FunctionalOrdinalRegression]
) -> list[str]:
    if model.separated_:
        return [
            "The unpenalised model splits some zones perfectly (separation), which means too few "
            "windows for its coefficients. The held-out error is real, but the size of the "
            "coefficient curves means nothing and they have no bands. Use the smooth method."
        ]
    if not model.converged_:
        return ["The fit did not converge, so its coefficient curves are unsure and have no bands."]
    if unsettled := sum(not fit.converged_ for fit in fits):
        return [
            f"In {unsettled} of the {len(fits)} test fits the zones separated or the fit did not "
            "converge. Their predictions still count in the error."
        ]
    return []
