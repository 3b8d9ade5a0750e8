import errno

import pytest

from analyses.imports.importing import import_files
from analyses.runtime.progress import Cancelled
from data.errors import InputError
from data.sessions import formats, sources
from data.store import sessions
from tests.builders import csv_file, fit_file, fit_start, gpx_file, gzipped, tcx_file, zip_file


def outcomes(store, *paths, **settings):
    report = import_files(store, [(path.name, path) for path in paths], "A", **settings)
    return {file.file: (file.outcome, file.detail) for file in report.files}


def test_a_folder_of_everything_gives_a_result_for_each_file(store, tmp_path):
    folder = tmp_path / "rides"
    (folder / "may").mkdir(parents=True)
    (folder / "may" / "A.FIT").write_bytes(fit_file(start=fit_start(1)))
    (folder / "bad.fit").write_bytes(b"rubbish")
    (folder / "photo.jpg").write_bytes(b"\xff\xd8")
    in_june = gpx_file(70).replace(b"2025-05", b"2025-06")
    inner = zip_file(tmp_path / "inner.zip", {"c.gpx": in_june}).read_bytes()
    members = {"b.tcx.gz": gzipped(tcx_file(80)), "in.zip": inner, "__MACOSX/._b.tcx": b"\0"}
    zip_file(folder / "export.zip", members)
    (folder / "cut.zip").write_bytes(inner[:50])

    assert {name: outcome for name, (outcome, _) in outcomes(store, folder).items()} == {
        "rides/may/A.FIT": "imported",
        "rides/bad.fit": "failed",
        "rides/photo.jpg": "skipped",
        "rides/export.zip/b.tcx.gz": "imported",
        "rides/export.zip/in.zip/c.gpx": "imported",
        "rides/export.zip/__MACOSX/._b.tcx": "skipped",
        "rides/cut.zip": "failed",
    }
    assert sorted(s.recorded_s for s in store.sessions.of_athlete(1)) == [60, 70, 80]


def test_importing_again_adds_nothing_however_the_file_is_packed(store, tmp_path):
    members = {"a.csv": csv_file(), "copy.csv": csv_file(), "a.csv.gz": gzipped(csv_file())}
    archive = zip_file(tmp_path / "a.zip", members)
    assert [o for o, _ in outcomes(store, archive).values()] == ["imported", *["duplicate"] * 2]
    assert [o for o, _ in outcomes(store, archive).values()] == ["duplicate"] * 3
    assert len(list(store.home.glob("athletes/*/*/*"))) == 2


def test_a_member_name_is_never_a_path(store, tmp_path):
    outcomes(store, zip_file(tmp_path / "a.zip", {"../../../../escaped.csv": csv_file()}))
    assert store.sessions.of_athlete(1)[0].file_name == "escaped.csv"
    assert not list(tmp_path.rglob("escaped.csv"))


def test_limits_refuse_one_file_and_not_the_batch(store, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "MAX_FILE_BYTES", 2**20)
    nested = csv_file()
    for suffix in ("csv", "zip", "zip"):
        nested = zip_file(tmp_path / "n.zip", {f"n.{suffix}": nested}).read_bytes()
    members = {"big.csv": b"0" * 2**21, "n.zip": nested, "ok.csv": csv_file()}
    big, deep, fine = outcomes(store, zip_file(tmp_path / "a.zip", members)).values()
    assert big == ("failed", "it is larger than 1 MB")
    assert deep == ("failed", "it is a zip nested more than 3 deep")
    assert fine == ("imported", "")


def test_a_fault_in_a_reader_does_not_stop_the_batch(store, tmp_path, monkeypatch):
    monkeypatch.setattr(formats, "read_fit", lambda content: 1 / 0)
    archive = zip_file(tmp_path / "a.zip", {"a.fit": fit_file(), "b.csv": csv_file()})
    assert [o for o, _ in outcomes(store, archive).values()] == ["failed", "imported"]


def test_a_full_disk_is_reported_and_stores_no_half_session(store, tmp_path, monkeypatch):
    write = sessions.write_whole

    def full_for_originals(path, content):
        if path.parent.name == "originals":
            raise OSError(errno.ENOSPC, "No space left on device")
        write(path, content)

    monkeypatch.setattr(sessions, "write_whole", full_for_originals)
    (result,) = outcomes(store, zip_file(tmp_path / "a.zip", {"a.csv": csv_file()})).values()
    assert result == ("failed", "it could not be saved (No space left on device)")
    assert store.sessions.of_athlete(1) == []


def test_cancelling_keeps_and_reports_what_was_done(store, tmp_path):
    archive = zip_file(tmp_path / "a.zip", {f"{n}.csv": csv_file(day=n) for n in range(4)})

    def cancel_halfway(share, activity):
        if share >= 0.5:
            raise Cancelled

    report = import_files(store, [("a.zip", archive)], "A", progress=cancel_halfway)
    assert report.summary() == "Cancelled: 2 files imported."
    assert len(store.sessions.of_athlete(1)) == 2


def test_no_athlete_is_added_when_nothing_can_be_read(store, tmp_path):
    assert outcomes(store, tmp_path / "gone.fit") == {
        "gone.fit": ("failed", "there is no such file or folder")
    }
    assert store.athletes.all() == []


def test_real_rides_cannot_join_a_simulated_athlete(store, tmp_path):
    store.athletes.add("A", simulated=True)
    with pytest.raises(InputError, match="simulated"):
        outcomes(store, tmp_path)
