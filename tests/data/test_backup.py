import json
import os
import shutil
import sqlite3
import sys
import threading
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from analyses.runtime.workspace import Workspace
from data.errors import InputError
from data.store import Store, backup
from data.store.backup import MANIFEST, back_up
from data.store.restore import restore
from tests.builders import add_session, session, zip_file
from tests.processes import running


def dump(home):
    with closing(sqlite3.connect(home / "formcurve.sqlite")) as connection:
        rows = list(connection.iterdump())
    return rows, {p.relative_to(home): p.read_bytes() for p in home.glob("athletes/*/*/*")}


@pytest.fixture
def archive(store, tmp_path):
    athlete = store.athletes.add("A")
    for day in range(3):
        add_session(store, athlete, session(day, power=200 + day))
    back_up(store.home, tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def test_everything_comes_back(home, tmp_path, command, monkeypatch, quick_hashes):
    shutil.unpack_archive(Path(__file__).with_name("stores") / "format-3.zip", home)
    Store(home).accounts.add("Coach", "coach", "a long password")
    assert "1 athlete, 3 sessions and 1 table" in command("backup", tmp_path / "b.zip")[1]
    monkeypatch.setenv("FORMCURVE_HOME", str(tmp_path / "new"))
    assert command("restore", tmp_path / "b.zip")[0] == 0
    assert dump(tmp_path / "new") == dump(home)


def test_a_backup_amid_imports_and_deletions_is_whole(store, archive, tmp_path):
    done = threading.Event()

    def churn():
        athlete, day = store.athletes.get(1), 3
        while not done.is_set():
            add_session(store, athlete, session(day := day + 1, power=200 + day))

    thread = threading.Thread(target=churn)
    thread.start()
    try:
        for number in range(3):
            back_up(store.home, archive)
            contents, _ = restore(archive, tmp_path / str(number))
            copy = Store(tmp_path / str(number))
            assert contents.missing == []
            assert {len(copy.sessions.samples(s)) for s in copy.sessions.of_athlete(1)} == {1300}
    finally:
        done.set()
        thread.join()


def test_a_session_deleted_in_mid_backup_is_left_out(store, archive, monkeypatch):
    copy = backup.copy_hashing

    def delete_and_copy(source, target):
        if ride := store.sessions.get(2):
            store.sessions.delete(ride)
        return copy(source, target)

    monkeypatch.setattr(backup, "copy_hashing", delete_and_copy)
    contents = back_up(store.home, archive)
    assert (contents.sessions, contents.missing) == (2, [])


def test_a_file_that_the_store_lost_is_reported(store, archive, command):
    store.sessions.original(store.sessions.get(1)).unlink()
    code, _, errors = command("backup", archive)
    assert (code, errors.count("was missing")) == (0, 1)


def test_a_backup_never_replaces_another_file(store, archive, command):
    before = dump(store.home)
    assert "not a backup" in command("backup", store.home / "formcurve.sqlite")[2]
    assert dump(store.home) == before


def test_restoring_over_data_needs_a_flag_and_keeps_it(store, archive, command):
    backed_up = dump(store.home)
    store.athletes.add("Later")
    before = dump(store.home)
    code, _, errors = command("restore", archive)
    assert (code, "--replace" in errors, dump(store.home)) == (2, True, before)
    assert command("restore", archive, "--replace")[0] == 0
    (aside,) = store.home.glob("replaced-*")
    assert (dump(store.home), dump(aside)) == (backed_up, before)


def test_restoring_under_a_running_server_is_refused(workspace, archive):
    workspace.start()
    with pytest.raises(InputError, match="Stop it first"):
        restore(archive, workspace.store.home, replace=True)
    workspace.stop()


def spoil(members, how):
    manifest = json.loads(members[MANIFEST])
    last = max(name for name in members if name.startswith("athletes"))
    if how == "has changed":
        members[last] += b"!"
    elif how == "lacks":
        del members[last], manifest["files"][last]
    elif how == "no part of a store":
        members["../outside"], manifest["files"]["../outside"] = members[last], "0"
    elif how == "newer Formcurve":
        manifest["format"] += 1
    return members | {MANIFEST: json.dumps(manifest)}


@pytest.mark.parametrize(
    "cause", ["has changed", "lacks", "no part of a store", "newer Formcurve", "damaged"]
)
def test_a_bad_archive_is_refused_and_nothing_changes(store, archive, command, cause):
    with zipfile.ZipFile(archive) as opened:
        members = {name: opened.read(name) for name in opened.namelist()}
    zip_file(archive, spoil(members, cause))
    if cause == "damaged":
        archive.write_bytes(archive.read_bytes()[:-50])
    before = dump(store.home)
    code, _, errors = command("restore", archive, "--replace")
    assert (code, cause in errors, archive.name in errors) == (2, True, True)
    assert dump(store.home) == before
    assert not [*store.home.parent.rglob("outside"), *store.home.glob(".restoring*")]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the next backup clears up")
def test_a_killed_backup_leaves_nothing_behind(home, archive, tmp_path):
    def files():
        return {p for p in tmp_path.rglob("*") if not p.name.endswith(("-wal", "-shm"))}

    before = files()
    dying = "import os\nos.fsync = lambda number: os.kill(os.getpid(), 9)"
    with running(
        "backup", archive, before=dying, env=os.environ | {"TMPDIR": str(tmp_path)}
    ) as run:
        assert run.wait() == -9
    assert files() == before


def test_without_unnamed_files_the_next_backup_clears_up(home, archive, tmp_path, monkeypatch):
    monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    (tmp_path / ".backup.zip.0a1b2c3d.formcurve-partial").touch()
    assert back_up(home, archive).sessions == 3
    assert sorted(path.name for path in tmp_path.iterdir()) == ["backup.zip", "home"]


def test_a_backup_holds_the_bin(store, archive, tmp_path):
    store.bin.add_athlete(store.athletes.get(1))
    back_up(store.home, archive)
    restore(archive, tmp_path / "new", False)
    assert dump(tmp_path / "new") == dump(store.home)


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such permissions")
def test_other_local_users_can_read_nothing_in_an_open_folder(home, tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("stores") / "format-4.zip", home)
    home.chmod(0o755)
    workspace = Workspace(home)
    workspace.start()
    workspace.uploads.open_batch()
    back_up(home, home / "backup.zip")
    kept = [path for path in home.iterdir() if path.suffix != ".lock"]
    assert [path.name for path in kept if path.stat().st_mode & 0o077] == []
    workspace.stop()
