"""Keep other people's names out of an athlete's review."""

import re
from collections.abc import Iterable
from html import escape
from typing import Any

from data.store import Athlete, Store
from data.store.access import unrestricted

_INSTEAD = "another athlete"
# Other strings of a pin or a figure are settings, which a name such as "bar" must not touch.
_WORDED = {
    *("title", "finding", "text", "label", "source", "name", "legendgroup", "x", "y", "theta"),
    *(
        "comment",
        "hovertext",
        "hovertemplate",
        "texttemplate",
        "ticktext",
        "tickvals",
        "customdata",
    ),
    *("categoryarray", "meta", "form", "changes"),
}


def without_others(
    value: Any, store: Store, athlete: Athlete, strangers: Iterable[str] = ()
) -> Any:
    """A text or JSON, less the names of the rest of the squad and of ``strangers``.

    A squad name also goes when only its first or last word is used. A bare number is no name.
    """
    with unrestricted():
        others = [other for other in store.athletes.all() if other.id != athlete.id]
    names = {other.name for other in others} | set(strangers)
    parts = {word for other in others if not other.simulated for word in other.name.split()}
    parts = {word for word in parts if word.istitle()} - set(athlete.name.split())

    texts: list[str] = []
    _rewritten(value, texts.append)
    everything = "\n".join(texts).casefold()
    spellings = {
        spelling: f"(?i:{re.escape(spelling)})" if name in names else re.escape(spelling)
        for name in names | parts
        if len(name) > 1 and any(map(str.isalpha, name))
        for spelling in (name, escape(name, quote=False))
        if spelling.casefold() in everything
    }
    if not spellings:
        return value
    spellings[athlete.name] = f"(?P<own>(?i:{re.escape(athlete.name)}))"
    longest_first = (spellings[name] for name in sorted(spellings, key=len, reverse=True))
    pattern = re.compile(rf"(?<![^\W_])(?:{'|'.join(longest_first)})(?![^\W_])")
    return _rewritten(value, lambda text: pattern.sub(lambda m: m["own"] or _INSTEAD, text))


def _rewritten(value: Any, change: Any, worded: bool = True) -> Any:
    if isinstance(value, dict):
        rewritten = {key: _rewritten(item, change, key in _WORDED) for key, item in value.items()}
        if isinstance(ticks := rewritten.get("ticktext"), list):  # an axis of them would be noise
            rewritten["ticktext"] = ["" if _INSTEAD in str(tick) else tick for tick in ticks]
        return rewritten
    if isinstance(value, list):
        return [_rewritten(item, change, worded) for item in value]
    return change(value) if worded and isinstance(value, str) else value
