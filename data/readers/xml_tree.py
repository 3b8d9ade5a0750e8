"""What TCX and GPX share: safe parsing, and track points read whatever their namespace."""

import codecs
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd
from lxml import etree

from data.errors import InputError
from data.readers.times import epoch_seconds
from data.session import Recording

Element: TypeAlias = etree._Element

_UTF16_STARTS = (codecs.BOM_UTF16_LE + b"<\0", codecs.BOM_UTF16_BE + b"\0<")


def is_xml(content: bytes) -> bool:
    return _from_first_tag(content[:4096]).startswith((b"<", *_UTF16_STARTS))


def parse_xml(content: bytes) -> Element:
    """The document's root. Entities are not resolved and nothing is fetched."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        return etree.fromstring(_from_first_tag(content), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"its XML is damaged or cut short at line {error.lineno}") from error


def local_name(element: Element) -> str:
    """The tag in lower case, without its namespace."""
    return element.tag.rpartition("}")[2].lower()


def read_points(points: Iterable[Element], names: Mapping[str, str], sport: str) -> Recording:
    """Read track points. ``names`` maps tags and attributes, in lower case, to channels."""
    rows = []
    for point in points:
        row = {names[key]: value for key, value in point.attrib.items() if key in names}
        for element in point.iterdescendants(etree.Element):
            channel = names.get(local_name(element))
            if channel and element.text:
                row[channel] = element.text.strip()
        rows.append(row)
    table = pd.DataFrame(rows)
    times = epoch_seconds(table.pop("time")) if "time" in table else np.full(len(table), np.nan)
    channels = {
        name: pd.to_numeric(table[name], errors="coerce").to_numpy(float) for name in table.columns
    }
    return Recording(times, channels, dated=True, sport=sport)


def _from_first_tag(content: bytes) -> bytes:
    return content.removeprefix(codecs.BOM_UTF8).lstrip()
