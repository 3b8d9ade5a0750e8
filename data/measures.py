"""Sizes of units, and physical bounds that more than one part relies on."""

DAY_S = 86_400
MILE_M = 1609.344
MILE_KM = 1.609344
FOOT_M = 0.3048
POUND_KG = 0.45359237

FASTEST_M_S = 200  # loose, since a counter or a position may advance only every few seconds
COASTING_RPM = 20  # at this cadence or less, the rider is not pedalling
