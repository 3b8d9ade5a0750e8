"""``formcurve power``: the power-zone analyses."""

import argparse

from analyses.power.settings import FOLDS, METHODS, PowerSettings
from dashboard.cli.output import Commands, add_common_flags, emit, terminal_progress
from data.errors import InputError
from data.text import comma_list


def add_command(commands: Commands) -> None:
    usual = PowerSettings()
    parser = commands.add_parser("power", help="model an athlete's power from the other channels")
    option = parser.add_argument
    option("--athlete", required=True, metavar="NAME")
    option("--window", type=int, default=usual.window_minutes, metavar="MINUTES")
    option("--method", choices=METHODS, default=usual.method)
    option("--channels", default="", metavar="A,B", help="by default, all that are usual")
    option("--folds", choices=FOLDS, default=usual.folds, help="what is held out")
    option("--basis", type=_basis, default=usual.n_basis, metavar="N|cv", help="basis functions")
    option("--covariates", action="store_true", help="add time into the ride, season and weight")
    option("--squad", action="store_true", help="borrow from the other athletes")
    option("--search", action="store_true", help="try every subset of the channels")
    option("--good", type=int, metavar="N", help="how many subsets of the search count as good")
    option("--compare", action="store_true", help="run the paper's competitors on the same folds")
    option("--cadence", action="store_true", help="how watts differ with cadence")
    add_common_flags(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from analyses.athlete.squad import athlete_called
    from analyses.power.document import PowerDocument
    from analyses.runtime.workspace import Workspace

    channels = tuple(comma_list(options.channels))
    settings = PowerSettings(
        options.window,
        options.method,
        channels,
        options.folds,
        options.seed,
        options.basis,
        options.covariates,
        options.squad,
    )
    if options.good is not None and not (options.search and options.good > 0):
        raise InputError("--good takes a number from 1 up, and goes with --search.")
    workspace = Workspace()
    athlete = athlete_called(workspace.store, options.athlete)
    try:
        with terminal_progress() as progress:
            document = PowerDocument(workspace, athlete, settings, progress)
            document.add_watts() if settings.method == "best" else document.add_zones()
            if options.search:
                document.add_search(options.good)
            if options.compare:
                document.add_competitors()
            if options.cadence:
                document.add_cadence()
    except InputError as error:
        raise InputError(f"{athlete.name}: {error}") from error
    emit(options, document)


def _basis(text: str) -> int | None:
    if text != "cv" and not text.isdecimal():
        raise argparse.ArgumentTypeError("give a number, or cv")
    return None if text == "cv" else int(text)
