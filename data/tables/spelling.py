"""Compare words whatever their case, accents and punctuation."""

import re
import unicodedata


def plain_words(text: str) -> list[str]:
    """``Höhe (m)`` gives ``hohe`` and ``m``."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in decomposed if not unicodedata.combining(c)))


def plain(text: str) -> str:
    return "".join(plain_words(text))
