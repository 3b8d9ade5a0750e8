"""Pin a chart to an athlete's open review.

A pin's content is stored, so every later version must draw it. It is JSON: ``title``, ``finding``,
``source`` (what the page showed), ``simulated`` and ``blocks``. A block has a ``type`` and:

- ``text``, ``heading`` or ``hint``: ``text``
- ``key``: ``items``, each with ``label`` and ``colour``
- ``figure``: ``figure``, for Plotly
- ``table``: ``kind``, and ``rows`` of cells, each with ``text`` and ``style``, head first
"""

import json
from typing import Any

from analyses.text.units import units
from data.errors import InputError
from data.store import Athlete, Pin, Store

_LARGEST_BYTES = 4 << 20


def pin(store: Store, athlete: Athlete, content: dict[str, Any], comment: str) -> int:
    """Add a chart to the athlete's open review, and give that review's id."""
    if len(json.dumps(content)) > _LARGEST_BYTES:
        raise InputError("This chart is too large to pin.")
    review_id = store.reviews.open_for(athlete.id, units().today())
    store.reviews.add_pin(review_id, Pin(content, comment))
    return review_id
