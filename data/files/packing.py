"""Unpack gzip and zip, within the limits."""

import os
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from data.errors import InputError
from data.limits import ANY_RATIO_BYTES, MAX_ARCHIVE_MEMBERS, MAX_FILE_BYTES, MAX_PACKING_RATIO

_MAGIC = b"\x1f\x8b"
_MOST_PIECES = 1_000
_ZIP_ENDS_WITHIN_BYTES = 2**16 + 100
_MOST_DIRECTORY_BYTES = 160 * MAX_ARCHIVE_MEMBERS


def is_gzip(content: bytes) -> bool:
    return content.startswith(_MAGIC)


def unpacking_allowance(packed_bytes: int, most: int) -> int:
    """Give the most bytes to which so many packed bytes may unpack."""
    return min(max(ANY_RATIO_BYTES, MAX_PACKING_RATIO * packed_bytes), most)


def too_large(allowance: int, most: int) -> InputError:
    if allowance < most:
        return InputError(
            f"it unpacks to more than {MAX_PACKING_RATIO} times its size, which no real file does"
        )
    size = f"{most // 2**30} GB" if most >= 2**30 else f"{most // 2**20} MB"
    return InputError(f"it unpacks to more than {size}")


def gunzip(content: bytes) -> tuple[bytes, bool]:
    """Unpack the content if it is gzip, and tell whether it was whole."""
    if not is_gzip(content):
        return content, True
    allowance = left = unpacking_allowance(len(content), MAX_FILE_BYTES)
    pieces: list[bytes] = []
    while is_gzip(content) and len(pieces) < _MOST_PIECES:  # gzip files may be joined end to end
        stream = zlib.decompressobj(wbits=31)
        try:
            pieces.append(stream.decompress(content, left + 1))
        except zlib.error as error:
            raise InputError("its gzip data is damaged") from error
        left -= len(pieces[-1])
        if left < 0:
            raise too_large(allowance, MAX_FILE_BYTES)
        content = stream.unused_data
    return b"".join(pieces), stream.eof and not is_gzip(content)


def gunzipped_size(content: bytes) -> int:
    """Estimate the unpacked size of gzip data from its last bytes.

    Those of a file cut short can say anything, so there is a ceiling.
    """
    return min(int.from_bytes(content[-4:], "little"), MAX_PACKING_RATIO * len(content))


def is_zip(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def open_zip(stream: IO[bytes]) -> zipfile.ZipFile:
    """Open a zip, refusing one with too many members.

    Its list of members is measured first, since ``zipfile`` would load one of any size.
    """
    stream.seek(max(stream.seek(0, os.SEEK_END) - _ZIP_ENDS_WITHIN_BYTES, 0))
    tail = stream.read() + bytes(56)
    end = tail.rfind(b"PK\x05\x06")
    members, size = struct.unpack_from("<HI", tail, end + 10) if end >= 0 else (0, 0)
    if end >= 76 and tail.startswith(b"PK\x06\x06", end - 76):  # zip64
        members, size = struct.unpack_from("<QQ", tail, end - 44)
    if members > MAX_ARCHIVE_MEMBERS or size > _MOST_DIRECTORY_BYTES:
        raise too_many_members()
    return zipfile.ZipFile(stream)


def too_many_members() -> InputError:
    return InputError(f"the zip holds more than {MAX_ARCHIVE_MEMBERS:,} files")


def open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & 0x1:
        raise InputError("it is protected by a password; unpack the zip first")
    # zipfile unpacks the other kinds without any bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("it is packed in an unusual way; unpack the zip first")
    return archive.open(member)


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with open_member(archive, member) as stream:
        return stream.read(member.file_size)


@contextmanager
def zip_errors(noun: str = "zip") -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError) as error:
        raise InputError(f"the {noun} is damaged or cut short") from error
