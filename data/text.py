"""Small pieces of text: counted nouns, typed lists, and words compared loosely."""

import re
import unicodedata


def plain_words(text: str) -> list[str]:
    """``Höhe (m)`` gives ``hohe`` and ``m``."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in decomposed if not unicodedata.combining(c)))


def plain(text: str) -> str:
    return "".join(plain_words(text))


def count(number: int, noun: str) -> str:
    plural = noun + ("es" if noun.endswith("ch") else "s")
    return f"{number:,} {noun if number == 1 else plural}"


def comma_list(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]
