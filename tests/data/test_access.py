from datetime import date

import pytest

from data.store import Measurement, Note
from data.store.access import Forbidden, viewed_by
from tests.builders import add_session, session


def test_an_athlete_has_their_own_rows_only(store):
    ann, bo = (store.athletes.add(name) for name in ("Ann", "Bo"))
    add_session(store, bo, session(0))
    theirs = store.sessions.get(1)
    with viewed_by(ann.id):
        add_session(store, ann, session(1))
        store.athletes.record(ann.id, "ftp", Measurement(None, 200))
        assert (store.athletes.all(), store.sessions.get(1)) == ([ann], None)
        assert [ride.id for ride in store.sessions.of_athlete(ann.id)] == [2]
        for change in (
            lambda: add_session(store, bo, session(2)),
            lambda: store.sessions.delete(theirs),
            lambda: store.notes.add(Note(bo.id, date.today(), "Hello")),
            lambda: store.athletes.rename(ann.id, "Bo’s twin"),
            lambda: store.athletes.add("Cy"),
        ):
            with pytest.raises(Forbidden):
                change()
        store.sweep()
    assert store.sessions.of_athlete(bo.id) == [theirs]
    assert len(store.sessions.samples(theirs)) == 1300


def test_a_table_without_a_rule_is_closed(store):
    store.set_setting("name", "value")
    with viewed_by(store.athletes.add("Ann").id):
        assert store.setting("name") is None
        with pytest.raises(Forbidden):
            store.set_setting("other", "value")
