"""Keep other people's names out of an athlete's review.

Wherever a page writes someone's name, it asks here. A chart for a review is drawn again inside
``drawn_for``, and the answer is then a stand-in for everyone else.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from data.store import Athlete, Dataset, SessionSummary, Store
from data.store.access import unrestricted

ANOTHER = "Another athlete"

# The athlete whose review it is, and their names in the table on show.
_READER: ContextVar[tuple[int, frozenset[str]] | None] = ContextVar("reader", default=None)


@contextmanager
def drawn_for(store: Store, athlete: Athlete, table: Dataset | None) -> Iterator[None]:
    """Hide everyone's name but this athlete's, in the squad and in the table on show."""
    links = store.datasets.links(table.id) if table else {}
    token = _READER.set((athlete.id, frozenset(p for p in links if links[p] == athlete.id)))
    try:
        yield
    finally:
        _READER.reset(token)


def is_hidden(person: str) -> bool:
    """Whether this person of the table must go unnamed."""
    reader = _READER.get()
    return reader is not None and person not in reader[1]


def person_name(person: str, label: str | None = None) -> str:
    """The name to write for a person of the table.

    ``label`` is how the page would call them, if not by their name there.
    """
    return ANOTHER if is_hidden(person) else label or person


def is_another(athlete_id: int) -> bool:
    """Whether this athlete of the squad must go unnamed."""
    reader = _READER.get()
    return reader is not None and reader[0] != athlete_id


def athlete_name(athlete: Athlete, number: int) -> str:
    """The name to write for an athlete of the squad.

    ``number`` tells several stand-ins on one chart apart.
    """
    return f"{ANOTHER} ({number})" if is_another(athlete.id) else athlete.name


def session_name(session: SessionSummary, label: str) -> str:
    """The name to write for a session.

    An undated one is known by its file, whose name may be its athlete's.
    """
    return "undated" if session.start is None and is_another(session.athlete_id) else label


def typed_text(text: str, store: Store, athlete: Athlete) -> str:
    """A note or comment, less the squad's full names. One word alone could be any word."""
    with unrestricted():
        names = [other.name for other in store.athletes.all() if " " in other.name]
    present = sorted((name for name in names if name in text), key=len, reverse=True)
    if not present:
        return text
    pattern = rf"(?<![^\W_])(?:{'|'.join(map(re.escape, present))})(?![^\W_])"
    return re.sub(pattern, lambda m: m[0] if m[0] in athlete.name else ANOTHER.lower(), text)
