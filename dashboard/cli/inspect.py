"""``formcurve inspect``: what a file holds, without storing it."""

import argparse
from pathlib import Path

from analyses.text.wording import duration
from dashboard.cli.output import Commands, add_common_flags, emit, warn
from data.sessions.session import Session


def add_command(commands: Commands) -> None:
    parser = commands.add_parser("inspect", help="show what a ride file holds, without storing it")
    parser.add_argument("file", metavar="FILE")
    add_common_flags(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from analyses.imports.importing import inspect_file

    warnings: list[str] = []
    described = [
        (_document(session), _line(session))
        for session in inspect_file(options.file, Path(options.file), warnings)
    ]
    warn(warnings)
    document = {"sessions": [facts for facts, _ in described], "warnings": warnings}
    emit(options, dict(document), [line for _, line in described])


def _document(session: Session) -> dict[str, object]:
    """The plain means are those of the file's own readings, as other readers give them."""
    power, unit = _power(session)
    return {
        "sport": session.sport,
        "title": session.title,
        "start": session.start and f"{session.start:%Y-%m-%dT%H:%M:%SZ}",
        "recorded_s": len(session.samples),
        "channels": list(session.samples.channels),
        "mean_power": power,
        "power_unit": unit,
        "mean_heart_rate": session.reading_means.get("heart_rate"),
        "means_over_time": {name: session.samples.mean(name) for name in ("power", "heart_rate")},
    }


def _line(session: Session) -> str:
    start = f"{session.start:%Y-%m-%d %H:%M} UTC" if session.start else "undated"
    facts = [session.sport, start, duration(len(session.samples))]
    means = {
        "power": _power(session),
        "heart_rate": (session.reading_means.get("heart_rate"), "bpm"),
    }
    for channel, (mean, unit) in means.items():
        if mean is not None:
            facts.append(f"{mean:.{2 if unit == 'W/kg' else 0}f} {unit}")
            if (over_time := session.samples.mean(channel)) and abs(over_time - mean) > mean / 100:
                facts[-1] += f" ({over_time:.0f} {unit} over time)"
    return f"{', '.join(facts)}; channels: {', '.join(session.samples.channels)}"


def _power(session: Session) -> tuple[float | None, str | None]:
    for name, unit in (("power", "W"), ("power_per_kg", "W/kg")):
        if name in session.reading_means:
            return session.reading_means[name], unit
    return None, None
