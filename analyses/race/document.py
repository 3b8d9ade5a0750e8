"""A race's results as JSON and as lines of text."""

from dataclasses import asdict
from typing import Any

import numpy as np

from analyses.race import findings
from analyses.race.compute import plan
from analyses.race.result import ForecastResult, RaceResult
from analyses.text.document import Document


class RaceDocument(Document):
    """What ``formcurve race`` prints."""

    def __init__(self, result: RaceResult) -> None:
        super().__init__(notes=list(result.notes))
        self._result = result
        field, model = result.field, result.model
        coefficients = ("beta", "beta_se", "gamma", "gamma_se", "delta", "delta_se")
        self.keys = {
            "runners": len(field.runners),
            "laps": result.laps_counted,
            "rest_laps": int(result.rests.sum()),
            "quits": int(field.laps.quit.sum()),
            "fits": [asdict(candidate) for candidate in model.candidates_],
            "chosen_k": model.n_clusters_,
            "assignments": dict(zip(field.runners, (model.labels_ + 1).tolist(), strict=True)),
            "residual_autocorrelation": result.autocorrelation,
            "clusters": [
                {"runners": s.members, "shape": s.shape, "description": findings.description(s)}
                for s in result.strategies
            ],
            "covariates": [term for covariate in field.covariates for term in covariate.terms],
            "estimates": {name: _plain(getattr(model, f"{name}_")) for name in coefficients}
            | {"sigma": model.sigma_},
        }
        self.lines = [
            findings.race_finding(result),
            findings.trust(result),
            "",
            *(f"{s.name} ({s.members:,}). {findings.description(s)}" for s in result.strategies),
            "",
            " k  log-likelihood parameters          BIC   entropy       NEC",
            *(
                f"{c.k:2d} {c.log_likelihood:15.2f} {c.parameters:10d} {c.bic:12.1f} "
                f"{c.entropy:9.3f} {'none' if c.nec is None else f'{c.nec:.3g}':>9}"
                for c in model.candidates_
            ),
        ]

    def add_forecast(self, forecast: ForecastResult) -> None:
        timed = self._result.timed
        self.keys["forecast"] = {
            "mae_km": forecast.error if timed else None,
            "mae_minutes": None if timed else 60 * forecast.error,
            "coverage_80": forecast.coverage,
        }
        self.lines += ["", findings.forecast_trust(forecast, timed)]

    def add_plan(self, target: float) -> None:
        result = self._result
        made = plan(result.field.laps, target)
        hours, km = (made.marks, made.total) if result.timed else (made.total, made.marks)
        rows = np.column_stack([hours, km, made.speed, 60 * made.rest_h])
        keys = ("hours", "km", "speed_kmh", "rest_minutes")
        self.keys["plan"] = [dict(zip(keys, row, strict=True)) for row in _plain(rows)]
        self.lines += [
            "",
            findings.plan_finding(result, made, target),
            "  hour     km   km/h   rest",
        ]
        self.lines += ["{:6.2f} {:6.1f} {:6.1f} {:6.0f}".format(*row) for row in rows]


def _plain(values: np.ndarray) -> Any:
    """Nested lists, with None for NaN."""
    return np.where(np.isfinite(values), values.astype(object), np.array(None)).tolist()
