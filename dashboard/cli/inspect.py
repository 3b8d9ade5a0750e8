"""``formcurve inspect``: what a file holds, without storing it."""

import argparse
from pathlib import Path

from analyses.wording import duration
from dashboard.cli.output import Commands, add_common_flags, emit, warn
from data.session import Session


def add_command(commands: Commands) -> None:
    parser = commands.add_parser("inspect", help="show what a ride file holds, without storing it")
    parser.add_argument("file", metavar="FILE")
    add_common_flags(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from analyses.importing import inspect_file

    sessions, warnings = inspect_file(options.file, Path(options.file))
    warn(warnings)
    document = {"sessions": [_document(session) for session in sessions], "warnings": warnings}
    emit(options, dict(document), map(_line, sessions))


def _document(session: Session) -> dict[str, object]:
    return {
        "sport": session.sport,
        "start": session.start and f"{session.start:%Y-%m-%dT%H:%M:%SZ}",
        "recorded_s": len(session.samples),
        "channels": list(session.samples.channels),
        "mean_power": session.samples.mean("power"),
        "mean_heart_rate": session.samples.mean("heart_rate"),
    }


def _line(session: Session) -> str:
    start = f"{session.start:%Y-%m-%d %H:%M} UTC" if session.start else "undated"
    facts = [session.sport, start, duration(len(session.samples))]
    for channel, unit in (("power", "W"), ("heart_rate", "bpm")):
        if (mean := session.samples.mean(channel)) is not None:
            facts.append(f"{mean:.0f} {unit}")
    return f"{', '.join(facts)}; channels: {', '.join(session.samples.channels)}"
