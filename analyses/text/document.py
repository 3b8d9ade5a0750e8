"""A result as commands print it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Document:
    """A result as JSON ``keys``, and as readable ``lines``. ``notes`` are warnings about it."""

    keys: dict[str, Any] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
