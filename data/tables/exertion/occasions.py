"""Put an athlete's step tests in order of time."""

import re
from contextlib import suppress
from datetime import datetime

from data.tables.exertion.headers import numbered
from data.tables.exertion.step_tests import StepTest
from data.tables.headers import says

_DATE_FORMATS = ("%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d.%m.%y", "%d-%m-%Y", "%d/%m/%Y", "%m/%d/%Y")
_EARLY, _LATE = "pre|pretest|baseline|before", "post|posttest|after"


def in_time(tests: list[StepTest]) -> list[StepTest]:
    """Sort tests by the date or number in their occasions.

    Ambiguous dates and other labels keep their order, except that pre comes first and post last.
    """
    labels, places = [test.occasion for test in tests], range(len(tests))
    days, orders = [re.split(r"[ T]", label)[0] for label in labels], set()
    for date_format in _DATE_FORMATS:
        with suppress(ValueError):
            dates = [datetime.strptime(day, date_format) for day in days]
            orders.add(tuple(sorted(places, key=dates.__getitem__)))
    if len(orders) == 1:
        return [tests[place] for place in orders.pop()]
    parts = [
        part
        for label in labels
        if len(re.findall(r"\d+", label)) == 1 and (part := numbered(label))
    ]
    if len(parts) == len(tests) and len({stem for stem, _ in parts}) == 1:
        return [tests[place] for place in sorted(places, key=parts.__getitem__)]
    return sorted(tests, key=lambda test: says(test.occasion, _LATE) - says(test.occasion, _EARLY))
