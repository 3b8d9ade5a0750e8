"""Step tests as a kind of uploaded table."""

from collections.abc import Mapping
from dataclasses import replace

from data.demo.exertion import demo_step_tests
from data.errors import InputError
from data.tables.exertion.guessing import guess
from data.tables.exertion.reading import read
from data.tables.exertion.shapes import SHAPES, names
from data.tables.exertion.step_tests import SCALES, UNITS, StepTest, StepTests
from data.tables.kinds import Description, Field, Kind, Layout
from data.tables.sheet import Sheet
from data.text import count

_PREVIEW_TESTS = 6
_PREVIEW_STAGES = 12

_WHO = (
    Field("subject", "Test or athlete", "column", "Its rows belong together"),
    Field("occasion", "Occasion", "column", "A date or label that tells repeated tests apart"),
    Field("athlete", "Athlete", "column", "If the first column names tests and not people"),
)
_WORKLOAD = Field("workload", "Workload", "column")
_MAXIMUM = Field("maximum", "Maximum", "column", "Without it, each test’s highest workload")
_BY_SHAPE = {
    "long": (
        *_WHO,
        _WORKLOAD,
        _MAXIMUM,
        Field("ratings", "Ratings", "columns", "One or more, such as legs and breathing"),
        Field("site", "What was rated", "column", "If legs and breathing share one column"),
    ),
    "wide": (
        *_WHO,
        Field("ratings", "Ratings", "columns", "Each header holds a workload or a stage number"),
        Field("workloads", "Workloads", "columns", "If the headers hold stage numbers"),
        _MAXIMUM,
    ),
    "columns": (_WORKLOAD, Field("ratings", "Tests", "columns")),
}
_OFF_SCALE = {"keep": "Keep as written", "leave_out": "Leave out"}
_MEASURES = (
    Field("unit", "Unit of the workload", "choice", options=UNITS),
    Field("scale", "Scale", "choice", options={key: s.label for key, s in SCALES.items()}),
    Field("off_scale", "Ratings off the scale", "choice", options=_OFF_SCALE),
)


class StepTestKind(Kind[StepTests]):
    guess = staticmethod(guess)
    read = staticmethod(read)
    names = staticmethod(names)
    demo = staticmethod(demo_step_tests)

    def fields(self, sheet: Sheet, layout: Layout) -> list[Field]:
        shape = Field("shape", "Shape of the table", "choice", options=SHAPES, reshapes=True)
        return [shape, *_BY_SHAPE.get(layout["shape"], ()), *_MEASURES]

    def describe(self, data: StepTests) -> Description:
        first, tests = next(iter(data.by_rating.items()))
        every = [test for rated in data.by_rating.values() for test in rated]
        people = list(dict.fromkeys(test.athlete for test in every))
        names = {test.name for test in every}
        summary = (
            f"{count(len(names), 'test')} of {count(len(people), 'athlete')}, with "
            f"{sum(len(test.ratings) for test in every):,} ratings ({data.scale.label}) under "
            f"{', '.join(data.by_rating)}."
        )
        rows = [
            (
                test.name,
                test.athlete,
                f"{test.maximum:g} {data.symbol}" if test.maximum else "not given",
                *(
                    ", ".join(f"{value:.3g}" for value in values[:_PREVIEW_STAGES])
                    for values in (test.fractions * data.axis.factor, test.ratings)
                ),
            )
            for test in tests[:_PREVIEW_TESTS]
        ]
        headers = ("Test", "Athlete", "Maximum", data.axis.title, first)
        return Description(summary, data.warnings, headers, rows, people)

    def masked(self, data: StepTests, aliases: Mapping[str, str]) -> StepTests:
        """Put the athletes under their aliases. Whoever has no alias is left out."""
        numbers: dict[str, dict[str, int]] = {}

        def hidden(test: StepTest) -> StepTest:
            alias = aliases[test.athlete]
            if alias == test.athlete:
                return test
            own = numbers.setdefault(alias, {})
            occasion = f"test {own.setdefault(test.name, len(own) + 1)}"
            return replace(test, name=f"{alias}, {occasion}", athlete=alias, occasion=occasion)

        ranks, by_rating = {person: rank for rank, person in enumerate(aliases)}, {}
        for rating, tests in data.by_rating.items():
            if kept := [test for test in tests if test.athlete in ranks]:
                by_rating[rating] = list(map(hidden, sorted(kept, key=lambda t: ranks[t.athlete])))
        if not by_rating:
            raise InputError("None of these tests is yours.")
        return replace(data, by_rating=by_rating, warnings=[])


KIND = StepTestKind()
