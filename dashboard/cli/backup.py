"""``formcurve backup`` and ``formcurve restore``."""

import argparse
from pathlib import Path

from analyses.text.wording import listed
from dashboard.cli.output import Commands, say, warn
from data.store import default_home
from data.store.backup import Contents, back_up
from data.store.restore import restore
from data.text import count


def add_command(commands: Commands) -> None:
    parser = commands.add_parser("backup", help="write the store to one file, even while it runs")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.set_defaults(run=_back_up)
    parser = commands.add_parser("restore", help="check a backup and put it in place")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--replace", action="store_true", help="set the present data aside")
    parser.set_defaults(run=_restore)


def _back_up(options: argparse.Namespace) -> None:
    contents = back_up(default_home(), options.file)
    say([f"Backed up {_described(contents)} to {options.file}."])


def _restore(options: argparse.Namespace) -> None:
    contents, aside = restore(options.file, default_home(), options.replace)
    lines = [f"Restored {_described(contents)} to {default_home()}."]
    say([*lines, f"The earlier data is in {aside}."] if aside else lines)


def _described(contents: Contents) -> str:
    warn(
        f"{name} was missing from the store, and is not in the backup." for name in contents.missing
    )
    counts = {"athlete": contents.athletes, "session": contents.sessions, "table": contents.tables}
    return listed(count(number, noun) for noun, number in counts.items())
