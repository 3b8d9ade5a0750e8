"""Small helpers for text: counted nouns, typed lists, and loose comparison."""

import re
import unicodedata


def folded(text: str) -> str:
    """Put text in lower case and take off its accents: ``Höhe`` gives ``hohe``."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in decomposed if not unicodedata.combining(c)).lower()


def plain(text: str) -> str:
    """Keep only the ``folded`` letters and digits: ``Höhe (m)`` gives ``hohem``."""
    return re.sub(r"[\W_]", "", folded(text))


def count(number: int, noun: str) -> str:
    plural = noun + ("es" if noun.endswith("ch") else "s")
    return f"{number:,} {noun if number == 1 else plural}"


def comma_list(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]
