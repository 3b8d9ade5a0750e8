"""Turning a card of a page into the content of a pin."""

import json
from collections.abc import Iterator
from typing import Any

from plotly.io.json import to_json_plotly

from analyses.review.checking import TABLE_SHAPES, plain_figure, plain_style
from dashboard.components.text import Component
from data.errors import InputError

Node = Any
Block = dict[str, Any]

_LONGEST_TABLE = 50


def parts(node: Any) -> Iterator[Component]:
    """Every component, each before those that it holds."""
    if isinstance(node, list | tuple):
        for child in node:
            yield from parts(child)
    elif hasattr(node, "to_plotly_json"):
        yield node
        yield from parts(getattr(node, "children", None))


def of_class(node: Any, name: str) -> list[Component]:
    return [p for p in parts(node) if name in (getattr(p, "className", None) or "").split()]


def content_of(card: Component, finding: str | None, source: str, simulated: bool) -> Block:
    """A card as the content of a pin. Without a ``finding``, it takes the card's own."""
    try:
        blocks = list(_blocks(json.loads(to_json_plotly(card))))
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        blocks = []
    if not any(block["type"] in ("figure", "table") for block in blocks):
        raise InputError("There is no chart here to pin.")
    title = blocks.pop(0)["text"] if blocks[0]["type"] == "heading" else "Chart"
    own = [block["text"] for block in blocks if block["type"] == "finding"]
    blocks = [block for block in blocks if block["type"] != "finding"]
    finding = " ".join(own) if finding is None else finding
    about = {"finding": str(finding), "source": str(source), "simulated": bool(simulated)}
    return {"title": title, "blocks": blocks} | about


def _blocks(node: Node) -> Iterator[Block]:
    if isinstance(node, list):
        for child in node:
            yield from _blocks(child)
    if not isinstance(node, dict):
        return
    kind, props = node["type"], node["props"]
    classes = (props.get("className") or "").split()
    if "lead" in classes:
        yield {"type": "finding", "text": _text(node)}
    elif kind in ("H2", "H3", "Summary"):
        yield {"type": "heading", "text": _text(node)}
    elif kind in ("P", "Li"):
        yield {"type": "hint" if "hint" in classes or kind == "Li" else "text", "text": _text(node)}
    elif kind == "Ul" and "key" in classes:
        items = [
            {"label": _text(item), "colour": _style(next(_all(item, "I"))).get("background", "")}
            for item in _all(node, "Li")
        ]
        yield {"type": "key", "items": items}
    elif kind == "Graph":
        yield {"type": "figure", "figure": plain_figure(props["figure"])}
    elif kind == "Table":
        rows = [
            [{"text": _text(cell), "style": _style(cell)} for cell in _all(row, "Th", "Td")]
            for row in _all(node, "Tr")
        ]
        if 0 < len(rows) <= _LONGEST_TABLE:
            shape = next((c for c in classes if c in TABLE_SHAPES), "")
            yield {"type": "table", "kind": shape, "rows": rows}
    else:
        yield from _blocks(props.get("children"))


def _all(node: Node, *kinds: str) -> Iterator[Node]:
    if isinstance(node, list):
        for child in node:
            yield from _all(child, *kinds)
    elif isinstance(node, dict):
        yield from [node] if node["type"] in kinds else _all(node["props"].get("children"), *kinds)


def _text(node: Node) -> str:
    if isinstance(node, list):
        return "".join(map(_text, node))
    if isinstance(node, dict):
        return _text(node["props"].get("children"))
    return "" if node is None else str(node)


def _style(node: Node) -> dict[str, str]:
    return plain_style(node["props"].get("style") or {})
