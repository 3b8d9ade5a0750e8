"""Convert text in any common encoding to UTF-8."""

import codecs
import re

import charset_normalizer

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "gb18030", "big5", "cp949"]
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_USUAL_SIGNS = "°µ²³€£’\u2018“”–—±×·\u00a0"
_SAMPLE_BYTES = 2**20


def to_utf8(content: bytes) -> tuple[bytes, str | None]:
    """Convert text to UTF-8 with no byte-order mark, and name its code page if it was guessed."""
    wide = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if wide := wide or _unmarked_utf16(content[:200]):
        return content.decode(wide, "replace").encode(), None
    content = content.removeprefix(codecs.BOM_UTF8)
    if content.isascii():
        return content, None
    try:
        content.decode()
    except UnicodeDecodeError as error:
        sample = content[max(error.start - _SAMPLE_BYTES, 0) : error.start + _SAMPLE_BYTES]
    else:
        return content, None

    if (declared := _DECLARED.match(content[:200])) and b"utf" not in declared[1].lower():
        try:
            return content.decode(declared[1].decode(), "replace").encode(), None
        except (LookupError, UnicodeError):
            pass
    as_utf8 = sample.decode(errors="replace")
    stray = as_utf8.count("\ufffd")
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) - stray >= stray:
        return _mend_stray_bytes(content), None
    page = "cp932" if _is_japanese(sample) else _code_page(_FOREIGN_WORD.findall(sample)[:2000])
    return content.decode(page, "replace").encode(), page


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if min(even, odd) == 0 and max(even, odd) > len(start) / 3:
        return "utf-16-be" if even else "utf-16-le"
    return None


def _mend_stray_bytes(content: bytes) -> bytes:
    """Repair UTF-8 that someone edited on Windows, taking each invalid byte as a Western letter."""
    western = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return content.decode(errors="surrogateescape").translate(western).encode()


def _is_japanese(sample: bytes) -> bool:
    """Tell whether text is Shift JIS, by looking for kana in a row.

    No other code page gives those. Half of its bytes may be ASCII, which hides its words.
    """
    return re.search("[\u3041-\u30ff]{2}", sample.decode("cp932", "replace")) is not None


def _code_page(words: list[bytes]) -> str:
    """Guess the code page from the words that are not ASCII.

    A table of numbers would otherwise drown them.
    """
    text = b" ".join(words)
    foreign = sum(byte > 127 for byte in text)
    if foreign > 3 and foreign > 0.6 * sum(map(len, words)):
        # Russian has too few letters in a short name to be told by statistics, but reads as words.
        if not _misfit_count(text, "cp1251") and text.decode("cp1251").istitle():
            return "cp1251"
        if guess := charset_normalizer.from_bytes(text, cp_isolation=_OTHER_SCRIPTS).best():
            return guess.encoding
    return min(_LATIN, key=lambda page: _misfit_count(text, page))


def _misfit_count(content: bytes, page: str) -> int:
    """Count the characters that a code page would make out of place in a name or a header."""
    text = f" {content.decode(page, 'replace')} "
    odd = 0
    for before, character, after in zip(text, text[1:], text[2:], strict=False):
        if character.isascii():
            continue
        if character.isalpha():
            mid_word = before.islower() or (before.isalpha() and after.islower())
            odd += (character.isupper() and mid_word) or character in "ƒªºˆ"
        else:
            within_word = before.isalpha() and after.isalpha() and character not in "’\u00a0"
            opens_late = before.isalpha() and character in "\u2018“"
            odd += within_word or opens_late or character not in _USUAL_SIGNS
    return odd
