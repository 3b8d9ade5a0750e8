"""Amounts by power zone, as a table with bars."""

import numpy as np

from analyses.athlete.zones import ZONE_NAMES, ZONES
from dashboard.components.charts import ZONE_COLOURS
from dashboard.components.tables import Row, bar, share, table
from dashboard.components.text import Component


def zone_table(name: str, what: str, amounts: np.ndarray) -> Component:
    """A table with a bar for each zone. Some of the seven ``amounts`` must be above zero."""
    rows: list[Row] = [
        (f"Z{zone} {label}", bar(round(n), n / amounts.max(), colour), share(n / amounts.sum()))
        for zone, label, colour, n in zip(
            ZONES, ZONE_NAMES, ZONE_COLOURS, amounts.tolist(), strict=True
        )
    ]
    return table(name, ("Zone", what, "Share"), rows, 2, kind="bars")
