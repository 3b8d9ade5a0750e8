"""Small ride files and tables, built by the tests themselves."""

import gzip
import io
import struct
import zipfile
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import repeat
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd

from data.demo.ride import Day, Rider, simulate_ride
from data.sessions.session import Samples, Session

START = datetime(2025, 5, 1, 9, tzinfo=UTC)
FIT_START = int(START.timestamp()) - 631_065_600


def iso(second):
    return f"{START + timedelta(seconds=second):%Y-%m-%dT%H:%M:%SZ}"


def _crc(content):
    crc = 0
    for byte in content:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return struct.pack("<H", crc)


_BASE_TYPES = {"e": 0x00, "b": 0x01, "B": 0x02, "H": 0x84, "i": 0x85, "I": 0x86, "f": 0x88}


def fit_messages(global_number, fields, rows, local=0, order="<", developer=(), headers=None):
    """A definition and its messages.

    ``fields`` are (number, struct code) or (number, struct code, base type); "e" is an enum.
    ``developer`` fields follow them. ``headers`` replace each message's first byte.
    """
    codes = [field[1].replace("e", "B") for field in (*fields, *developer)]
    sizes = iter(struct.calcsize(order + code) for code in codes)
    definition = bytes([0x40 | 0x20 * bool(developer) | local, 0, order == ">"])
    definition += struct.pack(order + "HB", global_number, len(fields))
    for number, code, *base_type in fields:
        definition += bytes([number, next(sizes), *(base_type or [_BASE_TYPES[code]])])
    if developer:
        definition += bytes([len(developer)])
        definition += b"".join(bytes([number, next(sizes), 0]) for number, _ in developer)
    return definition + b"".join(
        bytes([header]) + struct.pack(order + "".join(codes), *row)
        for header, row in zip(headers or repeat(local), rows, strict=False)
    )


def fit_around(*messages, file_type=4):
    """A whole file: the header, a file_id, these messages and the checksum."""
    body = fit_messages(0, [(0, "e")], [(file_type,)]) + b"".join(messages)
    header = struct.pack("<BBHI4s", 14, 0x20, 2100, len(body), b".FIT")
    content = header + _crc(header) + body
    return content + _crc(content)


def fit_start(day):
    return FIT_START + day * 86_400


def fit_file(seconds=60, file_type=4, legs=((0, 2),), ftp=0xFFFF, start=FIT_START):
    """200 W, 140 bpm, 90 rpm, 8 m/s, climbing 0.4 m a second. ``legs`` are (second, sport)."""
    fields = [(253, "I"), (7, "H"), (3, "B"), (4, "B"), (6, "H"), (2, "H"), (5, "I"), (13, "b")]
    rows = [(start + t, 200, 140, 90, 8000, 3000 + 2 * t, 800 * t, 17) for t in range(seconds)]
    sessions = [(start + second, sport, ftp) for second, sport in legs]
    return fit_around(
        fit_messages(20, fields, rows),
        fit_messages(18, [(2, "I"), (5, "e"), (45, "H")], sessions),
        file_type=file_type,
    )


def tcx_file(seconds=60, sport="Biking"):
    points = "".join(
        f"<Trackpoint><Time>{iso(t)}</Time><AltitudeMeters>{100 + 0.4 * t}</AltitudeMeters>"
        f"<DistanceMeters>{8 * t}</DistanceMeters><HeartRateBpm><Value>140</Value></HeartRateBpm>"
        "<Cadence>90</Cadence><Extensions><x:TPX><x:Watts>200</x:Watts></x:TPX></Extensions>"
        "</Trackpoint>"
        for t in range(seconds)
    )
    return (
        '<?xml version="1.0"?><TrainingCenterDatabase xmlns="urn:tcx" xmlns:x="urn:x"><Activities>'
        f'<Activity Sport="{sport}"><Lap><Track>{points}</Track></Lap></Activity></Activities>'
        "</TrainingCenterDatabase>"
    ).encode()


def gpx_file(seconds=60):
    degrees_per_second = 8 / 111_195 / np.cos(np.radians(60))  # due east at 60° north
    points = "".join(
        f'<trkpt lat="60" lon="{degrees_per_second * t:.9f}"><ele>{100 + 0.4 * t}</ele>'
        f"<time>{iso(t)}</time><extensions><power>200</power><g:TrackPointExtension>"
        "<g:hr>140</g:hr><g:cad>90</g:cad></g:TrackPointExtension></extensions></trkpt>"
        for t in range(seconds)
    )
    return (
        f'<gpx xmlns="urn:gpx" xmlns:g="urn:g"><trk><trkseg>{points}</trkseg></trk></gpx>'.encode()
    )


def csv_file(seconds=60, watts=200, day=0):
    rows = [
        f"{iso(t + day * 86_400)},{watts},140,90,28.8,{100 + 0.4 * t:.1f},{8 * t}"
        for t in range(seconds)
    ]
    return "\n".join(["timestamp,power,heart_rate,cadence,speed,altitude,distance", *rows]).encode()


def gzipped(content, level=9):
    """Without the time of packing, like ``zip_file``: seeded tests need the same bytes each run."""
    return gzip.compress(content, level, mtime=0)


def zip_file(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return path


def zipped(members):
    return zip_file(io.BytesIO(), members).getvalue()


def xlsx_file(*sheets, from_1904=False):
    """Each sheet is rows of cells: text, a number, (number, format) or None."""
    formats, strings, parts = ["General"], {}, {}

    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
        number, code = value if isinstance(value, tuple) else (value, "General")
        formats.extend({code} - set(formats))
        return f'<c r="{place}" s="{formats.index(code)}"><v>{number}</v></c>'

    for number, rows in enumerate(sheets):
        lines = (
            f'<row r="{r}">'
            + "".join(cell(f"{chr(65 + c)}{r}", v) for c, v in enumerate(row) if v is not None)
            + "</row>"
            for r, row in enumerate(rows, 1)
        )
        parts[f"xl/s{number}.xml"] = (
            f"<worksheet><sheetData>{''.join(lines)}</sheetData></worksheet>"
        )
    numbers, styles = range(len(sheets)), list(enumerate(formats, 164))
    return zipped(
        parts
        | {
            "[Content_Types].xml": "<Types/>",
            "xl/workbook.xml": f'<workbook><workbookPr date1904="{from_1904:d}"/><sheets>'
            + "".join(f'<sheet name="Sheet{n + 1}" r:id="r{n}"/>' for n in numbers)
            + "</sheets></workbook>",
            "xl/_rels/workbook.xml.rels": "<Relationships>"
            + "".join(f'<Relationship Id="r{n}" Target="s{n}.xml"/>' for n in numbers)
            + "</Relationships>",
            "xl/styles.xml": "<styleSheet><numFmts>"
            + "".join(f'<numFmt numFmtId="{n}" formatCode="{code}"/>' for n, code in styles)
            + "</numFmts><cellXfs>"
            + "".join(f'<xf numFmtId="{n}"/>' for n, _ in styles)
            + "</cellXfs></styleSheet>",
            "xl/sharedStrings.xml": "<sst>"
            + "".join(f"<si><t>{escape(text)}</t></si>" for text in strings)
            + "</sst>",
        }
    )


@cache
def _simulated(number, minutes):
    rng = np.random.default_rng(number)
    intensity = np.repeat(rng.uniform(0.4, 1.2, minutes // 10 + 1), 600)[: minutes * 60]
    day = Day(2.0, rng.uniform(5, 25), 1.0)
    return simulate_ride(Rider(250, 70, 0.32, 50, 168, 88), day, intensity, rng)


def simulated_channels(number, minutes=42):
    """A fresh copy, without the seconds."""
    return {k: v.copy() for k, v in _simulated(number, minutes).items() if k != "seconds"}


def simulated_csv(number, minutes=42, without=()):
    """A ride by a rider whose FTP is 250 W, ``number`` days after START."""
    table = pd.DataFrame(_simulated(number, minutes)).drop(columns=list(without))
    table["seconds"] += START.timestamp() + number * 86_400
    return table.to_csv(index=False).encode()


def session(day=0, seconds=1300, sport="cycling", device_ftp=None, **channels):
    """A session with constant or given channels. ``day=None`` leaves it undated."""
    channels = channels or {"power": 200}
    values = {name: np.broadcast_to(v, seconds).astype(np.float32) for name, v in channels.items()}
    start = None if day is None else START + timedelta(days=day)
    return Session(sport, start, Samples(np.arange(seconds), values), device_ftp)


def add_session(store, athlete, item):
    store.sessions.add(athlete.id, "ride.csv", item.fingerprint().encode(), [item])
