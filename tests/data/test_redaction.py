import gzip
import io
import zipfile

import pytest

from analyses.datasets.reading import load, people
from analyses.personal_data.deleting import delete_athlete
from dashboard.navigation import render
from dashboard.pages import PAGES
from data.tables.sheet import read_sheet
from tests.builders import xlsx_file
from tests.shared_tables import add_shared

TITLE = [["Winter testing, lab 2"], []]
HEADER = ["name", "watts", "rpe"]
ANN = [["Ann", 50, 7], ["Ann", 100, 11], ["Ann", 150, 15]]
OTTO = [["Otto", 55, 8], ["Otto", 105, 13], ["Otto", 155, 20]]
BY_COLUMN = [["watts", "Otto", "Ann"], [50, 8, 7], [100, 13, 11], [150, 20, 15]]


def erased(workspace, content, file_name):
    store = workspace.store
    otto = store.athletes.add("Otto")
    table = add_shared(store, "exertion: long", otto, content, file_name)
    delete_athlete(workspace, otto.id)
    table = store.datasets.get(table.id)
    (test,) = next(iter(load(store, table).by_rating.values()))
    assert (table.file_name, test.athlete, test.ratings.tolist()) == (file_name, "Ann", [7, 11, 15])
    return store.datasets.original(table)


def parts(workbook):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


@pytest.mark.parametrize("rows", [[HEADER, *OTTO, *ANN], BY_COLUMN])
def test_a_workbook_keeps_its_title_and_other_sheets(workspace, rows):
    contacts = [["Who", "Phone"], ["Ann", 5550101], ["Otto", 5550199]]
    content = xlsx_file([*TITLE, *rows], [["Protocol"], ["Stages of 4 min"]], contacts)
    before, after = parts(content), parts(erased(workspace, content, "tests.xlsx"))
    assert (list(after), after["xl/s1.xml"]) == (list(before), before["xl/s1.xml"])
    whole = "".join(after.values())
    for kept in ("Winter testing, lab 2", "Stages of 4 min", "5550101"):
        assert kept in whole
    for gone in ("Otto", "5550199", "<v>13</v>", "<v>20</v>"):
        assert gone not in whole


def test_a_text_file_keeps_its_title_separator_and_packing(workspace):
    text = "\n".join(";".join(map(str, row)) for row in [*TITLE, HEADER, *OTTO, *ANN])
    kept = erased(workspace, gzip.compress(text.encode()), "tests.csv.gz")
    lines = gzip.decompress(kept).decode("utf-8-sig").splitlines()
    assert lines == [line for line in text.splitlines() if "Otto" not in line]
    assert len(read_sheet(kept)) == 3


def test_the_sheets_of_others_outlive_the_only_person_on_the_first(workspace, store):
    otto = store.athletes.add("Otto")
    content = xlsx_file([HEADER, *OTTO, ["Otto", 180, 20]], [HEADER, *ANN])
    table = add_shared(store, "exertion: long", otto, content, "tests.xlsx")
    assert list(people(store, table)) == ["Otto"]
    delete_athlete(workspace, otto.id)
    after = parts(store.datasets.original(store.datasets.get(table.id)))
    assert after["xl/s1.xml"] == parts(content)["xl/s1.xml"]
    assert ("Ann" in after["xl/sharedStrings.xml"], "Otto" in "".join(after.values())) == (
        True,
        False,
    )
    for address in ("/tables/1", "/exertion"):
        assert render(workspace, PAGES, address)[0]
