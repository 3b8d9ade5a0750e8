"""``formcurve power``: the power-zone analysis."""

import argparse
from typing import TYPE_CHECKING

from analyses.power.settings import FOLDS, METHODS, PowerSettings
from analyses.wording import channel_words, count
from dashboard.cli.output import Commands, add_common_flags, emit, terminal_progress, warn
from data.errors import InputError

if TYPE_CHECKING:
    from analyses.power.result import PowerResult


def add_command(commands: Commands) -> None:
    defaults = PowerSettings()
    parser = commands.add_parser(
        "power", help="model an athlete's power zone from the other channels"
    )
    parser.add_argument("--athlete", required=True, metavar="NAME")
    parser.add_argument("--window", type=int, default=defaults.window_minutes, metavar="MINUTES")
    parser.add_argument("--method", choices=METHODS, default=defaults.method)
    parser.add_argument(
        "--channels", default="", metavar="A,B", help="by default, all that are usual"
    )
    parser.add_argument("--folds", choices=FOLDS, default=defaults.folds, help="what is held out")
    add_common_flags(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from analyses.power.findings import finding, trust
    from analyses.power.requests import ZoneFit
    from analyses.power.rides import choose_rides
    from analyses.workspace import Workspace

    channels = tuple(name.strip() for name in options.channels.split(",") if name.strip())
    settings = PowerSettings(options.window, options.method, channels, options.folds, options.seed)
    workspace = Workspace()
    athlete = workspace.store.athletes.find(options.athlete)
    if athlete is None:
        raise InputError(f"There is no athlete called {options.athlete}. Import their rides first.")
    try:
        rides = choose_rides(workspace.store, athlete, settings.window_minutes)
        with terminal_progress() as progress:
            result = ZoneFit(rides, settings).result(workspace, progress)
    except InputError as error:
        raise InputError(f"{athlete.name}: {error}") from error

    notes = [*rides.notes, *result.notes]
    warn(notes)
    heading = (
        f"{athlete.name}{' (simulated data)' if athlete.simulated else ''}: "
        f"{count(result.windows, 'window')} from {count(result.rides, 'ride')}, "
        f"using {channel_words(result.channels)}."
    )
    document = _document(result) | {"simulated": athlete.simulated, "notes": notes}
    emit(options, document, [heading, finding(result), trust(result)])


def _document(result: "PowerResult") -> dict[str, object]:
    return {
        "rides": result.rides,
        "windows": result.windows,
        "zone_counts": result.zone_counts.tolist(),
        "channels": list(result.channels),
        "rmse": result.scores.rmse,
        "accuracy": result.scores.accuracy,
        "confusion": result.confusion.tolist(),
        "baseline_rmse": result.naive.rmse,
        "baseline_accuracy": result.naive.accuracy,
    }
