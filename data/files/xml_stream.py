"""Parse XML as a stream, within limits, and without ever resolving an entity."""

import re
from abc import ABC, abstractmethod
from xml.parsers import expat

from data.errors import InputError
from data.files.encodings import to_utf8
from data.limits import MAX_XML_TAGS

_NOT_PREDEFINED = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_CONTROL_CHARACTERS = bytes(set(range(32)) - set(b"\t\n\r"))
_DEEPEST = 100
_MOST_TAG_NAMES = 10_000
_CHUNK_BYTES = 2**20


class DamagedXml(InputError):
    """An error for XML that is malformed or cut short.

    Everything before the fault has been passed on.
    """


class XmlWalker(ABC):
    """A base class for streaming parsers, which keep no tree.

    A subclass is told of each element by its name in lower case, without a prefix.
    """

    def __init__(self) -> None:
        self.path: list[str] = []
        self._names: dict[str, str] = {}
        self._text: list[str] = []

    @abstractmethod
    def opened(self, name: str, attributes: dict[str, str]) -> None:
        """Handle the start of an element. ``path`` holds the elements around this one."""

    @abstractmethod
    def closed(self, name: str, text: str) -> None:
        """Handle the end of an element.

        ``text`` is what follows the element's last child, or all of it if it has none.
        """

    def walk(self, content: bytes) -> None:
        """Parse a document, calling ``opened`` and ``closed`` for each element.

        Any ``&`` but XML's own escapes becomes text first, so nothing refers to an entity.
        """
        if content.count(b"<") + content.count(b"&") > MAX_XML_TAGS:
            raise InputError(f"its XML has more than {MAX_XML_TAGS:,} tags")
        content = to_utf8(content)[0].translate(None, _CONTROL_CHARACTERS).lstrip()
        parser = expat.ParserCreate("utf-8", intern=None)
        parser.buffer_text = parser.specified_attributes = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EndCdataSectionHandler = self._unescape
        start = 0
        try:
            while start < len(content):
                end = start + _CHUNK_BYTES
                end += content[end : end + 16].find(b";") + 1  # never within an escape
                parser.Parse(_NOT_PREDEFINED.sub(b"&amp;", content[start:end]), False)
                if start - parser.CurrentByteIndex > _CHUNK_BYTES or not self._names:
                    break  # a tag or a preamble that is megabytes long
                start = end
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise DamagedXml(f"its XML is damaged or cut short at line {error.lineno}") from error

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = self._names.get(tag) or self._learn(tag)
        self._text.clear()
        self.opened(name, attributes)
        self.path.append(name)
        if len(self.path) > _DEEPEST:
            raise InputError(f"its XML is nested more than {_DEEPEST} deep")

    def _end(self, _tag: str) -> None:
        self.closed(self.path.pop(), "".join(self._text))
        self._text.clear()

    def _unescape(self) -> None:
        """Undo the escaping of ``&`` at the end of a CDATA section.

        Within CDATA an ``&`` was text already, and the parser leaves our escape as it is.
        """
        self._text[-1:] = [text.replace("&amp;", "&") for text in self._text[-1:]]

    def _learn(self, tag: str) -> str:
        if len(self._names) >= _MOST_TAG_NAMES:
            raise InputError(f"its XML has more than {_MOST_TAG_NAMES:,} different tags")
        return self._names.setdefault(tag, tag.rpartition(":")[2].lower())
