from datetime import date

import pytest

from analyses.athlete.squad import profile
from analyses.personal_data.deleting import delete_athlete
from analyses.review.names import typed_text
from analyses.review.summary import summarise
from analyses.training.season import season_of
from data.errors import InputError
from data.store import Measurement, Note, Pin
from tests.builders import add_session, session

DAY = date(2025, 5, 1)


@pytest.fixture
def athlete(store):
    return store.athletes.add("Ann Lee")


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("Ann Lee beat Bo Stone", "Ann Lee beat another athlete"),
        ("Bo Stone’s wheel, at Bo Stoneham", "another athlete’s wheel, at Bo Stoneham"),
        (
            "Max effort on 3 May: Power was up, on stone",
            "Max effort on 3 May: Power was up, on stone",
        ),
    ],
)
def test_typed_text_loses_full_names_and_no_ordinary_word(store, athlete, text, kept):
    for name in ("Bo Stone", "Ann", "May", "Max", "Jo Power"):
        store.athletes.add(name)
    assert typed_text(text, store, athlete) == kept


def test_a_saved_review_stays_and_the_next_says_what_changed(workspace, store, athlete):
    def summary():
        return summarise(workspace, season_of(workspace, profile(store, athlete)))[0]

    store.athletes.record(athlete.id, "ftp", Measurement(None, 200))
    add_session(store, athlete, session(0, power=200))
    store.notes.add(Note(athlete.id, DAY, "Before"))
    review_id, before = store.reviews.open_for(athlete.id, DAY), summary()
    store.reviews.save(review_id, DAY, before)
    assert summary()["changes"][1:] == ["Nothing has changed."]

    add_session(store, athlete, session(1, 1800, power=220))
    store.athletes.record(athlete.id, "ftp", Measurement(None, 210))
    store.notes.add(Note(athlete.id, DAY, "After"))
    store.reviews.save(review_id, DAY, summary())
    assert store.reviews.get(review_id).summary == before
    assert summary()["changes"][:3] == [
        "The last review was on 1 May 2025.",
        "New since then: 1 session, 30 min in all.",
        "FTP went from 200 to 210 W.",
    ]
    assert [note["text"] for note in summary()["notes"]] == ["After"]
    assert store.reviews.open_for(athlete.id, DAY) != review_id


def test_pins_keep_their_order_and_go_with_the_athlete(workspace, store, athlete):
    review_id = store.reviews.open_for(athlete.id, DAY)
    for comment in "abc":
        store.reviews.add_pin(review_id, Pin({}, comment))
    for pin_id, later in ((3, False), (1, False), (2, True)):
        store.reviews.move(pin_id, later)
    assert [pin.comment for pin in store.reviews.pins(review_id)] == ["a", "c", "b"]
    delete_athlete(workspace, athlete.id)
    assert store.reviews.all() == store.reviews.pins(review_id) == []


def test_a_note_outlives_its_session(store, athlete):
    add_session(store, athlete, session(0))
    store.notes.add(Note(athlete.id, DAY, " Cramp ", session_id=1, span=(60, 120)))
    store.sessions.delete(store.sessions.get(1))
    (note,) = store.notes.of_athlete(athlete.id)
    assert (note.text, note.session_id) == ("Cramp", None)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"text": " "}, "Write the note"),
        ({"text": "x" * 5001}, "at most 5,000"),
        ({"text": "x", "until": date(2025, 4, 1)}, "start before it ends"),
        ({"text": "x", "session_id": 9}, "has been deleted"),
    ],
)
def test_a_faulty_note_is_refused(store, athlete, fields, cause):
    with pytest.raises(InputError, match=cause):
        store.notes.add(Note(athlete.id, DAY, **fields))
