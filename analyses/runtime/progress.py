"""How long work reports its progress, and is stopped."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the share done and what is being done. It raises ``Cancelled`` to stop the work."""


class Cancelled(Exception):
    """The signal that the user asked for the work to stop."""


def silent(share: float, activity: str) -> None:
    """Progress that nobody watches."""


def part(progress: Progress, start: float, end: float, prefix: str = "") -> Progress:
    """Progress for a step that takes the whole from ``start`` to ``end``."""
    return lambda share, activity: progress(start + share * (end - start), prefix + activity)
