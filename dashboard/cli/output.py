"""The flags and output that the commands share."""

import argparse
import json
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from analyses.runtime.progress import Progress, silent
from analyses.text.document import Document
from analyses.text.wording import printable

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_common_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for any random choice")


def emit(options: argparse.Namespace, document: Document, notes_key: str = "notes") -> None:
    """Print the warnings, and then the JSON or the readable lines, whichever was asked for."""
    warn(document.notes)
    if options.json:
        print(json.dumps(document.keys | {notes_key: document.notes}, allow_nan=False))
    else:
        say(document.lines)


def say(lines: Iterable[str]) -> None:
    print("\n".join(map(printable, lines)))


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(printable(message), file=sys.stderr)


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    """A status line on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield silent
        return
    width = shutil.get_terminal_size().columns - 1

    def show(line: str) -> None:
        print(f"\r{printable(line):<{width}.{width}}\r", end="", file=sys.stderr, flush=True)

    try:
        yield lambda share, activity: show(f"{share:4.0%} {activity}")
    finally:
        show("")
