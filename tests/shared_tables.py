"""A table of every shape that each kind reads, shared by Otto and people called “Secret …”."""

import re

from analyses.catalogue import TABLE_ANALYSES
from analyses.datasets.reading import sheet_of
from tests.data import test_movement_tables as movement
from tests.data import test_race_tables as race
from tests.data import test_step_tests as exertion
from tests.studies import text


def _race(form):
    header, *rows = race.FORMS[form]
    names = {bib: "Otto" if bib == "13" else f"Secret {bib}" for bib in race.BIBS}
    rows = [(names[bib], *cells, "a Secret remark") for bib, *cells in rows]
    given = race.GIVEN | ({"start": "10:00"} if "chip" in form else {})
    return text(("Name", *header[1:], "Remark"), rows), given


def _movement(layout):
    named = re.sub(r"\bS(\d)\b", r"Secret \1", movement.LAYOUTS[layout]())
    return named.replace("Secret 3", "Otto").replace("fine", "a Secret remark"), {}


def _exertion(table, **given):
    return table.replace("|", "\n").replace("Ann", "Secret 1").replace("Bo,", "Otto,").replace(
        "Bo;", "Otto;"
    ).replace("Bo\n", "Otto\n"), given


_COLUMNS = "watts,Ann,Bo,Secret 2|50,7,8,6|100,11,13,9|150,15,20,12|200,19,,17"
TABLES = {
    **{f"race: {form}": _race(form) for form in race.FORMS},
    **{f"movement: {layout}": _movement(layout) for layout in movement.LAYOUTS},
    **{f"exertion: {shape}": _exertion(table) for shape, table in exertion.SHAPES.items()},
    "exertion: a column unticked": _exertion(
        _COLUMNS, shape="columns", ratings=["Secret 1", "Otto"]
    ),
    "exertion: only his column ticked": _exertion(_COLUMNS, shape="columns", ratings=["Otto"]),
}


def add_shared(store, name, athlete, content=None, file_name="shared.csv"):
    kind_name, (table, given) = name.partition(":")[0], TABLES[name]
    sheet = sheet_of(content := content or table.encode())
    layout = TABLE_ANALYSES[kind_name].kind.guess(sheet, given)
    dataset = store.datasets.add(kind_name, "Shared", file_name, content, sheet, layout)
    store.datasets.link(dataset.id, "Otto", athlete.id)
    return dataset


def values_by_person(kind, data):
    """Each person's measurements, as text that can be compared."""
    if kind == "race":
        rows = zip(data.runners, data.elapsed_s, strict=True)
        return {name: str([s for s in row.round().tolist() if s > 0]) for name, row in rows}
    if kind == "movement":
        return {name: str(data.curves[data.subjects == name].tolist()) for name in data.people}
    tests = next(iter(data.by_rating.values()))
    return {test.athlete: str(test.ratings.tolist()) for test in tests}
