"""The power analyses as JSON keys and as readable lines."""

from analyses.power import findings
from analyses.power.fits import CadenceFit, CompetitorsFit, SearchFit, WattsFit, ZoneFit
from analyses.power.result import HeldOut, WattsTest
from analyses.power.settings import METHODS, PowerSettings
from analyses.runtime.progress import Progress
from analyses.runtime.workspace import Workspace
from analyses.text.document import Document
from analyses.text.wording import channel_words
from data.store import Athlete
from data.text import count

_SUBSETS_LISTED = 5


class PowerDocument(Document):
    """What ``formcurve power`` prints. Each ``add_`` method runs a fit, and adds its result."""

    def __init__(
        self, workspace: Workspace, athlete: Athlete, settings: PowerSettings, progress: Progress
    ) -> None:
        super().__init__()
        self.workspace, self.athlete = workspace, athlete
        self.settings, self.progress = settings, progress

    def add_zones(self) -> None:
        fit = ZoneFit(self.workspace.store, self.athlete, self.settings)
        result = fit.result(self.workspace, self.progress)
        self._add_held_out(result.held_out, findings.finding(result), fit.rides.notes)
        self.keys["basis"] = result.coefficients.n_basis

    def add_watts(self) -> None:
        fit = WattsFit(self.workspace.store, self.athlete, self.settings)
        result = fit.result(self.workspace, self.progress)
        self._add_held_out(result.held_out, findings.watts_finding(result), fit.rides.notes)
        self.lines.append(findings.watts_trust(result))
        ahead = result.forward
        forward = ahead and {"rides": ahead.rides, "windows": len(ahead.measured)} | _watts(ahead)
        self.keys |= _watts(result) | {"forward": forward}

    def add_search(self, good: int | None) -> None:
        fit = SearchFit(self.workspace.store, self.athlete, self.settings)
        result = fit.result(self.workspace, self.progress)
        self.keys |= {
            "search": [{"channels": channels, "rmse": error} for channels, error in result.ranking],
            "good_models": result.good(good),
            "importance": result.importance(good),
        }
        self.notes.append(findings.search_caution(result))
        listing = [f"  {error:.3f}  {', '.join(names)}" for names, error in result.ranking]
        self.lines += ["", findings.search_finding(result, good), *listing[:_SUBSETS_LISTED]]

    def add_competitors(self) -> None:
        fit = CompetitorsFit(self.workspace.store, self.athlete, self.settings)
        results = fit.result(self.workspace, self.progress)
        others = {name: result for name, result in results.items() if name not in METHODS}
        self.keys |= {
            "competitors": {name: result.scores.rmse for name, result in others.items()},
            "competitor_fold_sd": {name: result.fold_spread for name, result in others.items()},
        }
        self.lines += ["", "RMSE on the same folds (and its standard deviation across them):"]
        self.lines += [
            f"  {result.scores.rmse:.3f} ({result.fold_spread:.3f})  {findings.METHOD_NAMES[name]}"
            for name, result in results.items()
        ]

    def add_cadence(self) -> None:
        fit = CadenceFit(self.workspace.store, self.athlete, self.settings)
        result = fit.result(self.workspace, self.progress)
        parts = ("estimate", "low", "high")
        self.keys["cadence"] = {
            "from_rpm": result.lower,
            "to_rpm": result.higher,
            "held_equal": result.held_equal,
            "watts": dict(zip(parts, result.step_watts.tolist(), strict=True)),
            "zones": dict(zip(parts, result.step_zones.tolist(), strict=True)),
        }
        self.lines += ["", findings.cadence_finding(result)]

    def _add_held_out(self, result: HeldOut, finding: str, ride_notes: tuple[str, ...]) -> None:
        self.keys |= {
            "rides": result.rides,
            "windows": result.windows,
            "zone_counts": result.zone_counts.tolist(),
            "channels": result.channels,
            "rmse": result.scores.rmse,
            "accuracy": result.scores.accuracy,
            "confusion": result.confusion.tolist(),
            "fold_sd": result.fold_spread,
            "baseline_rmse": result.naive.rmse,
            "baseline_accuracy": result.naive.accuracy,
            "simulated": self.athlete.simulated,
        }
        self.notes += [*ride_notes, *result.notes]
        heading = (
            f"{self.athlete.name}{' (simulated data)' if self.athlete.simulated else ''}: "
            f"{count(result.windows, 'stretch')} from {count(result.rides, 'ride')}, "
            f"using {channel_words(result.channels)}."
        )
        self.lines += [heading, finding, findings.trust(result)]


def _watts(test: WattsTest) -> dict[str, object]:
    return {
        "watts_rmse": test.watts_rmse,
        "baseline_watts_rmse": test.naive_watts_rmse,
        "coverage_80": float(test.covered.mean()),
    }
