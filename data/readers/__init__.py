"""Read a ride file. Its format is told from its content, and its name only settles doubt."""

import gzip
import io
import zlib
from dataclasses import replace

from data.errors import InputError
from data.limits import MAX_FILE_BYTES
from data.readers.csv_ride import read_csv
from data.readers.fit import is_fit, read_fit
from data.readers.gpx import read_gpx
from data.readers.tcx import read_tcx
from data.readers.xml_tree import is_xml, local_name, parse_xml
from data.resampling import to_session
from data.session import Recording, Session

_XML_READERS = {"trainingcenterdatabase": read_tcx, "gpx": read_gpx}
_STRUCTURED_SUFFIXES = (".fit", ".tcx", ".gpx")
RIDE_SUFFIXES = (*_STRUCTURED_SUFFIXES, ".csv", ".tsv")


def read_sessions(name: str, content: bytes) -> list[Session]:
    """The sessions in a FIT, TCX, GPX or CSV file, gzipped or not. Raises ``InputError``."""
    sessions: list[Session] = []
    refusals: list[str] = []
    for recording in _read_recordings(name, _gunzip(content)):
        try:
            sessions.append(to_session(recording))
        except InputError as error:
            refusals.append(str(error))
    if not sessions:
        raise InputError(refusals[0] if refusals else "it has no timed records")
    left_out = tuple(f"Left out one part of the file: {reason}." for reason in refusals)
    return [replace(session, warnings=session.warnings + left_out) for session in sessions]


def _read_recordings(name: str, content: bytes) -> list[Recording]:
    if not content.strip():
        raise InputError("the file is empty")
    if is_fit(content):
        return read_fit(content)
    if is_xml(content):
        root = parse_xml(content)
        reader = _XML_READERS.get(local_name(root))
        if reader is None:
            raise InputError("it is XML, but neither TCX nor GPX")
        return reader(root)
    bare_name = name.lower().removesuffix(".gz")
    if bare_name.endswith(_STRUCTURED_SUFFIXES):
        raise InputError(f"its content is not {bare_name[-3:].upper()}, despite its name")
    return [read_csv(content)]


def _gunzip(content: bytes) -> bytes:
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            unpacked = stream.read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError("its gzip data is damaged or cut short") from error
    if len(unpacked) > MAX_FILE_BYTES:
        raise InputError(f"it unpacks to more than {MAX_FILE_BYTES // 2**20} MB")
    return unpacked
