"""Files past the real limits, read by a process whose memory and CPU time are capped."""

import io
import json
import os
import struct
import subprocess
import sys
import zipfile

import pytest

from tests.builders import FIT_START, csv_file, fit_messages, gzipped, xlsx_file, zipped

MB = 2**20
CAPPED = """
import json, pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
from analyses.datasets.reading import file_content, sheet_of
from analyses.imports.importing import inspect_file
from data.errors import InputError

def refusal(read):
    try:
        read()
    except InputError as error:
        return str(error)

print(json.dumps({
    path.name: [
        refusal(lambda: list(inspect_file(path.name, path, []))),
        refusal(lambda: sheet_of(file_content(path))),
    ]
    for path in pathlib.Path(sys.argv[1]).iterdir()
}))
"""
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}


def fit_of(body):
    return struct.pack("<BBHI4s", 12, 0x20, 2100, len(body), b".FIT") + body + b"\0\0"


def nested():
    content = zipped({"a.csv": csv_file()})
    for _ in range(3):
        content = zipped({"a.zip": content})
    return content


def crowded():
    """Its last record counts more members than are worth writing."""
    content = zipped({"a.csv": csv_file()})
    wide = struct.pack("<4sQHHIIQQQQ", b"PK\x06\x06", 44, 45, 45, 0, 0, 10**6, 10**6, 51, 0)
    return content[:-22] + wide + struct.pack("<4sIQI", b"PK\x06\x07", 0, 0, 1) + content[-22:]


def swollen_workbook():
    with zipfile.ZipFile(io.BytesIO(xlsx_file([["a"]]))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(parts | {"xl/s0.xml": bytes(40 * MB)})


# A file, the refusal, and whether that holds for races, curves and step tests too.
PAST_LIMITS = {
    "bomb.csv.gz": (lambda: gzipped(bytes(8 * MB)) * 500, "unpacks to more than", True),
    "bomb.zip": (lambda: zipped({"a.csv": bytes(40 * MB)}), "200 times its size", False),
    "bomb.xlsx": (swollen_workbook, "200 times its size", True),
    "nested.zip": (nested, "nested more than 3 deep", False),
    "crowded.zip": (crowded, "more than 200,000 files", False),
    "rows.csv": (lambda: b"time,power\n" + b"1,2\n" * 2_000_001, "2,000,000 rows", True),
    "columns.csv": (lambda: (b"time," * 20_001 + b"\n") * 2, "20,000 columns", True),
    "cells.csv": (lambda: (b"1," * 1000 + b"\n") * 20_001, "20,000,000 cells", True),
    "line.csv": (lambda: b"time,power\n" + b"1" * 2 * MB, "a line of more than", True),
    "days.csv": (
        lambda: b"time,power\n" + b"".join(b"%d,9\n" % (24 * t) for t in range(51_000)),
        "more than 14 days",
        False,
    ),
    "messages.fit": (
        lambda: fit_of(fit_messages(20, [], []) + bytes(5_000_001)),
        "5,000,000 FIT messages",
        False,
    ),
    "definitions.fit": (
        lambda: fit_of(b"".join(fit_messages(n, [], []) for n in range(4000))) * 3,
        "10,000 kinds of FIT message",
        False,
    ),
    "beats.fit": (
        lambda: fit_of(fit_messages(132, [(6, "250s", 2)], [(b"x" * 250,)] * 16_001)),
        "4,000,000 heart beats",
        False,
    ),
    "chain.fit": (
        lambda: fit_of(fit_messages(20, [(253, "I")], [(FIT_START,)])) * 1001,
        "chains more than 1,000",
        False,
    ),
    "tags.gpx": (lambda: b"<gpx>" + b"<a>" * 12_000_001, "12,000,000 tags", False),
    "deep.gpx": (lambda: b"<gpx>" + b"<a>" * 100_000, "nested more than 100 deep", False),
    "laughs.gpx": (
        lambda: (
            b'<!DOCTYPE gpx [<!ENTITY e0 "ha">'
            + b"".join(b'<!ENTITY e%d "%s">' % (n + 1, b"&e%d;" % n * 10) for n in range(12))
            + b"]><gpx>&e12;</gpx>"
        ),
        "no track points",
        False,
    ),
    "values.json": (lambda: b"[" + b"[]," * 2_000_001 + b"]", "8,000,000 values", False),
    "deep.json": (lambda: b"[" * 100_000, "nested too deep", False),
}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
@pytest.mark.slow
def test_every_limit_refuses_within_1_gb_and_30_seconds_in_all(tmp_path):
    for name, (build, _, _) in PAST_LIMITS.items():
        (tmp_path / name).write_bytes(build())
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(3 * 2**30)
    expected = PAST_LIMITS | {"huge.csv": (None, "larger than 256 MB", True)}

    command = [sys.executable, "-c", CAPPED, tmp_path]
    capped = subprocess.run(command, capture_output=True, text=True, env=os.environ | ONE_THREAD)
    assert capped.returncode == 0, capped.stderr
    refusals = json.loads(capped.stdout)
    for name, (_, cause, for_tables) in expected.items():
        as_ride, as_table = refusals[name]
        assert name in as_ride
        assert cause in as_ride
        assert not for_tables or cause in as_table
