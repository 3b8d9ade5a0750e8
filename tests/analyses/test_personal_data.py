import io
import json
import zipfile
from datetime import date

import pytest

from analyses.catalogue import TABLE_ANALYSES
from analyses.datasets.drafts import delete_dataset
from analyses.datasets.reading import load, sheet_of
from analyses.imports.importing import import_upload
from analyses.personal_data.deleting import delete_athlete
from analyses.personal_data.exporting import export_athlete
from analyses.power.fits import ZoneFit
from analyses.power.settings import PowerSettings
from data.errors import InputError
from data.store import Note, Pin
from data.store.access import viewed_by
from tests.builders import csv_file, simulated_csv
from tests.data.test_step_tests import SHAPES
from tests.processes import ended

NAME = "Zebedee"


def add_table(store, text, athlete, kind="exertion"):
    content = text.replace("|", "\n").replace("Ann", NAME).encode()
    sheet = sheet_of(content)
    layout = TABLE_ANALYSES[kind].kind.guess(sheet, {})
    table = store.datasets.add(kind, "Tests", "tests.csv", content, sheet, layout)
    store.datasets.link(table.id, NAME, athlete.id)
    return table


def exported(store, athlete):
    export_athlete(store, athlete, stream := io.BytesIO())
    with zipfile.ZipFile(stream) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture
def athlete(store, add_rider, quick_hashes):
    athlete = add_rider(NAME, range(5))
    store.accounts.add(NAME, "athlete", "a long password")
    store.notes.add(Note(athlete.id, date(2025, 5, 1), f"{NAME} was ill"))
    review = store.reviews.open_for(athlete.id, date(2025, 5, 1))
    store.reviews.add_pin(review, Pin({"title": NAME}, "Chase Bo"))
    add_table(store, SHAPES["long"], athlete)
    with viewed_by(athlete.id):
        add_table(store, SHAPES["wide"], athlete)
    add_rider("Bo", [0])
    return athlete


def test_an_export_has_everything_of_theirs_and_no_row_of_another(store, athlete):
    with viewed_by(athlete.id):
        files = exported(store, athlete)
    about = json.loads(files["athlete.json"])
    assert [files[s["file"]] for s in about["sessions"]] == list(map(simulated_csv, range(5)))
    assert about["ftp_w"] == [{"since": None, "value": 250}]
    assert about["notes"][0]["text"] == f"{NAME} was ill"
    assert about["reviews"][0]["pins"][0]["comment"] == "Chase Bo"
    uploaded, shared = (files[table["file"]].decode("utf-8-sig") for table in about["tables"])
    assert uploaded == SHAPES["wide"].replace("|", "\n").replace("Ann", NAME)
    assert (shared.count(NAME), "Bo" in shared) == (4, False)


def test_a_deletion_leaves_no_trace_in_any_file(workspace, store, athlete):
    fit = ZoneFit(store, athlete, PowerSettings())
    fit.result(workspace)
    with viewed_by(athlete.id):
        sent, waiting = (workspace.uploads.open_batch() for _ in range(2))
        for batch in (sent, waiting):
            workspace.uploads.receive(batch, 0, f"{NAME}.csv", io.BytesIO(csv_file()))
        job = workspace.jobs.submit(import_upload, sent, [], NAME, None)
    workspace.start()
    assert ended(workspace.jobs, job).result.succeeded
    workspace.stop()
    with store.kept_open():
        delete_athlete(workspace, athlete.id)
        kept = {path: path.read_bytes() for path in store.home.rglob("*") if path.is_file()}
    assert [
        path for path, content in kept.items() if NAME.lower().encode() in content.lower()
    ] == []
    assert sum("athletes" in path.parts for path in kept) == 2  # Bo's original and samples
    assert (fit.cached(workspace), store.accounts.all(), len(store.datasets.all())) == (None, [], 2)


@pytest.mark.parametrize("shape", SHAPES)
def test_their_rows_leave_a_shared_table_of_any_shape(workspace, store, shape):
    athlete = store.athletes.add(NAME)
    table = add_table(store, SHAPES[shape], athlete)
    delete_athlete(workspace, athlete.id)
    table = store.datasets.get(table.id)
    (test,) = next(iter(load(store, table).by_rating.values()))
    assert (test.athlete, test.ratings.tolist()) == ("Bo", [8, 13, 20])
    assert NAME.encode() not in store.datasets.original(table)


def test_a_table_that_cannot_be_split_stops_the_deletion(workspace, store, athlete):
    table = store.datasets.get(1)
    store.datasets.revise(table.id, "Broken", table.layout | {"unit": "furlongs"})
    with pytest.raises(InputError, match=r"Nothing was erased.*“Broken”"):
        delete_athlete(workspace, athlete.id)
    assert len(store.sessions.of_athlete(athlete.id)) == 5


def test_an_athlete_can_delete_their_own_table_whoever_is_linked_to_it(workspace, store, athlete):
    store.datasets.link(2, "Bo", store.athletes.find("Bo").id)
    with viewed_by(athlete.id):
        delete_dataset(workspace, 2)
    assert [table.id for table in store.datasets.all()] == [1]
