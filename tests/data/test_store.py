import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date

import numpy as np
import pytest

from data.errors import InputError
from data.store import Measurement, Store, database, migrations
from tests.builders import add_session, fit_file, fit_start, session


def stored_files(store):
    return [path for path in (store.home / "athletes").rglob("*") if path.is_file()]


def test_a_session_and_its_original_come_back_unchanged(store):
    athlete = store.athletes.add("A")
    ride = session(seconds=3, power=[1, np.nan, 3])
    assert store.sessions.add(athlete.id, "ride.fit", b"original", [ride])[0].is_new
    reopened = Store(store.home)
    (summary,) = reopened.sessions.of_athlete(athlete.id)
    assert (summary.start, summary.mean_power, summary.channels) == (ride.start, 2, ("power",))
    np.testing.assert_array_equal(
        reopened.sessions.samples(summary).channels["power"], [1, np.nan, 3]
    )
    assert reopened.sessions.original(summary).read_bytes() == b"original"


def test_an_original_stays_until_its_last_session_goes(store):
    athlete = store.athletes.add("A")
    store.sessions.add(athlete.id, "brick.fit", b"both", [session(), session(sport="running")])
    ride, run = store.sessions.of_athlete(athlete.id)
    store.sessions.delete(ride)
    assert store.sessions.original(run).read_bytes() == b"both"
    store.sessions.delete(run)
    assert stored_files(store) == []


def test_deleting_an_athlete_leaves_another_with_the_same_ride_whole(store):
    first, second = store.athletes.add("A"), store.athletes.add("B")
    add_session(store, first, session())
    add_session(store, second, session())
    store.bin.erase(store.bin.add_athlete(first))
    assert store.sessions.of_athlete(first.id) == []
    assert len(stored_files(store)) == 2
    assert store.sessions.samples(store.sessions.of_athlete(second.id)[0]).mean("power") == 200


def test_ids_are_never_used_again(store):
    first = store.athletes.add("A")
    store.bin.erase(store.bin.add_athlete(first))
    assert store.athletes.add("B").id != first.id


def test_names_are_text_and_unique_in_any_case(store):
    name = "Zoë'); DROP TABLE athletes; --"
    athlete = store.athletes.add(f"  {name} ")
    assert store.athletes.find(name.upper()) == athlete
    other = store.athletes.add("B")
    with pytest.raises(InputError, match="already"):
        store.athletes.rename(other.id, name.lower())
    for bad in (" ", "x" * 81, "a\x1bb"):
        with pytest.raises(InputError, match="name"):
            store.athletes.add(bad)


@pytest.mark.parametrize("watts", [0, -5, 5000, float("nan")])
def test_an_impossible_ftp_is_refused(store, watts):
    with pytest.raises(InputError, match="FTP must be between"):
        store.athletes.record(store.athletes.add("A").id, "ftp", Measurement(None, watts))


def test_history_is_ordered_and_a_date_has_one_value(store):
    athlete, day = store.athletes.add("A"), date(2025, 1, 1)
    for entry in (Measurement(day, 70), Measurement(None, 72), Measurement(day, 71)):
        store.athletes.record(athlete.id, "weight", entry)
    assert store.athletes.history(athlete.id, "weight") == [
        Measurement(None, 72),
        Measurement(day, 71),
    ]
    store.athletes.forget(athlete.id, "weight", None)
    assert store.athletes.history(athlete.id, "weight") == [Measurement(day, 71)]


def test_the_same_ride_added_from_many_threads_is_stored_once(store):
    athlete = store.athletes.add("A")
    with ThreadPoolExecutor(6) as pool:
        added = pool.map(lambda _: store.sessions.add(athlete.id, "a", b"a", [session()]), range(6))
    assert sum(one.is_new for (one,) in added) == 1


def test_a_migration_runs_once_and_keeps_the_data(store, monkeypatch):
    store.athletes.add("A")

    def add_club(connection):
        connection.execute("ALTER TABLE athletes ADD COLUMN club TEXT")

    monkeypatch.setattr(database, "MIGRATIONS", [*migrations.MIGRATIONS, add_club])
    Store(store.home)
    assert Store(store.home).athletes.find("A")  # a second run would fail on the column
    monkeypatch.setattr(database, "MIGRATIONS", migrations.MIGRATIONS)
    before = (store.home / "formcurve.sqlite").read_bytes()
    with pytest.raises(InputError, match="newer Formcurve"):
        Store(store.home)
    assert (store.home / "formcurve.sqlite").read_bytes() == before


def test_a_failed_migration_changes_nothing(store, monkeypatch):
    store.athletes.add("A")

    def fail_halfway(connection):
        connection.execute("DELETE FROM athletes")
        connection.execute("not SQL")

    monkeypatch.setattr(database, "MIGRATIONS", [*migrations.MIGRATIONS, fail_halfway])
    with pytest.raises(InputError, match="cannot be opened"):
        Store(store.home)
    monkeypatch.setattr(database, "MIGRATIONS", migrations.MIGRATIONS)
    assert Store(store.home).athletes.find("A")


def test_a_lost_index_does_not_cost_the_originals(store):
    add_session(store, store.athletes.add("A"), session())
    (store.home / "formcurve.sqlite").unlink()
    with pytest.raises(InputError, match="index is missing"):
        Store(store.home)
    assert len(stored_files(store)) == 2


KILLED_AT_NTH_SYNC = """
import os, signal, sys
from dashboard.cli import main
left = int(sys.argv[1])
def sync(descriptor):
    global left
    left -= 1
    if not left:
        os.kill(os.getpid(), signal.SIGKILL)
os.fsync = sync
main(sys.argv[2:])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
@pytest.mark.parametrize("sync", [5, 6, 7, 8])  # each step of writing the second ride
@pytest.mark.slow
def test_a_kill_in_mid_import_leaves_the_store_whole(home, tmp_path, command, sync):
    paths = [tmp_path / f"{seconds}.fit" for seconds in (60, 70, 80)]
    for day, path in enumerate(paths):
        path.write_bytes(fit_file(int(path.stem), start=fit_start(day)))
    arguments = ["import", *paths, "--athlete", "A", "--ftp", "250", "--json"]
    killed = subprocess.run([sys.executable, "-c", KILLED_AT_NTH_SYNC, str(sync), *arguments])
    assert killed.returncode == -9

    store = Store(home)
    with closing(sqlite3.connect(home / "formcurve.sqlite")) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchone() == ("ok",)
    (kept,) = store.sessions.of_athlete(1)
    assert store.athletes.history(1, "ftp") == [Measurement(None, 250)]
    assert len(stored_files(store)) > 2
    store.sweep()
    assert len(stored_files(store)) == 2
    assert len(store.sessions.samples(kept)) == 60
    assert store.sessions.original(kept).read_bytes() == fit_file(60)
    report = command(*arguments)[1]
    assert (report["imported"], report["duplicates"]) == (2, 1)
