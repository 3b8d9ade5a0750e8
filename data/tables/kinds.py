"""The interface of a kind of uploaded table: races, movement studies or step tests."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

if TYPE_CHECKING:
    import numpy as np

    from data.tables.sheet import Sheet

Data = TypeVar("Data")

Layout = dict[str, Any]
"""How a table is to be read, as JSON. It is stored, so every later version must understand it."""


@dataclass(frozen=True)
class Field:
    """An entry of the layout that the user may correct.

    A ``column`` is a header or None, ``columns`` a list of headers, a ``choice`` a key of
    ``options``, a ``number`` a float or None, and ``text`` a string. Changing a field that
    ``reshapes`` the table has the other fields guessed afresh.
    """

    name: str
    label: str
    control: Literal["column", "columns", "choice", "number", "text"]
    hint: str = ""
    options: Mapping[str, str] = field(default_factory=dict)
    reshapes: bool = False


@dataclass(frozen=True)
class Description:
    """A preview of what was read: a sentence, warnings, some rows, and the people in it.

    The people can be linked to athletes.
    """

    summary: str
    warnings: Sequence[str]
    headers: Sequence[str]
    rows: Sequence[Sequence[str | float]]
    people: Sequence[str]


@dataclass(frozen=True)
class DemoFile:
    """A simulated table. ``links`` gives people their position in the demo squad."""

    name: str
    file_name: str
    content: bytes
    given: Layout = field(default_factory=dict)
    links: Mapping[str, int] = field(default_factory=dict)


class Kind(ABC, Generic[Data]):
    """A kind of table: how to guess its layout, read it, describe it and hide its names.

    Its errors give the cause, as in “it has no column of times”; callers add the file's name.
    """

    @abstractmethod
    def guess(self, sheet: "Sheet", given: Layout) -> Layout:
        """Complete the ``given`` layout, with every other entry guessed or None.

        What is still missing fails in ``read``.
        """

    @abstractmethod
    def fields(self, sheet: "Sheet", layout: Layout) -> list[Field]: ...

    @abstractmethod
    def read(self, sheet: "Sheet", layout: Layout) -> Data: ...

    @abstractmethod
    def describe(self, data: Data) -> Description: ...

    @abstractmethod
    def masked(self, data: Data, aliases: Mapping[str, str]) -> Data:
        """Put the people under their aliases, in that order, and drop any text naming them."""

    def names(self, sheet: "Sheet", header: str) -> "np.ndarray":
        """Each row's name in a column, as ``read`` takes it."""
        return sheet.texts(header)

    @abstractmethod
    def demo(self) -> DemoFile: ...
