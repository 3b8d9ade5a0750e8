"""``formcurve report``: an athlete's review or findings, as one HTML file."""

import argparse
from pathlib import Path

from analyses.text.document import Document
from dashboard.cli.output import Commands, add_common_flags, emit, terminal_progress
from data.errors import InputError


def add_command(commands: Commands) -> None:
    parser = commands.add_parser("report", help="write an athlete's report as one HTML file")
    option = parser.add_argument
    option("--athlete", required=True, metavar="NAME")
    option("--out", required=True, type=Path, metavar="FILE.html")
    which = parser.add_mutually_exclusive_group().add_argument
    which("--review", type=int, metavar="N", help="the number in a review's address")
    which("--current", action="store_true", help="today's findings, even if there is a review")
    option("--imperial", action="store_true", help="miles and pounds")
    option("--pace", action="store_true", help="running as pace, not speed")
    add_common_flags(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from analyses.athlete.squad import athlete_called
    from analyses.runtime.workspace import Workspace
    from analyses.text.units import CHOSEN, Units
    from dashboard.pages.review.report import review_report
    from dashboard.pages.review.standard import bring_up_to_date, standard_report
    from data.store.files import write_whole

    workspace = Workspace()
    athlete = athlete_called(workspace.store, options.athlete)
    reviews = [] if options.current else workspace.store.reviews.all(athlete.id)
    wanted = [r for r in reviews if r.id == options.review or (options.review is None and r.pins)]
    if options.review is not None and not wanted:
        raise InputError(f"{athlete.name} has no review {options.review}.")
    token = CHOSEN.set(Units(options.imperial, options.pace))
    try:
        if not (wanted and wanted[0].summary):
            with terminal_progress() as progress:
                season = bring_up_to_date(workspace, athlete, progress)
        text = review_report(workspace, wanted[0]) if wanted else standard_report(workspace, season)
    finally:
        CHOSEN.reset(token)
    try:
        write_whole(options.out, text.encode())
    except OSError as error:
        raise InputError(f"{options.out}: it cannot be written ({error.strerror})") from error
    emit(options, Document({"file": str(options.out)}, [f"Wrote {options.out}."]))
