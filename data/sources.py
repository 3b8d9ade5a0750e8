"""Walk files, folders and zips, holding one file in memory at a time.

Archive members are only ever read: their names are shown, and never used as paths.
"""

import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from data.errors import InputError
from data.limits import MAX_ARCHIVE_BYTES, MAX_ARCHIVE_DEPTH, MAX_ARCHIVE_MEMBERS, MAX_FILE_BYTES
from data.readers import RIDE_SUFFIXES

Opener = Callable[[], IO[bytes]]

_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError)


@dataclass(frozen=True)
class Source:
    """A file that was found, with its ``content``, or the ``problem`` in reading it, or neither.

    Neither means that it was passed over, such as a photo in an export. ``position`` is the share
    of the walk that lies before it.
    """

    name: str
    position: float
    content: bytes | None = None
    problem: str | None = None

    @property
    def base_name(self) -> str:
        return PurePosixPath(self.name.replace("\\", "/")).name


def walk(paths: list[tuple[str, Path]], uploaded: bool = False) -> Iterator[Source]:
    """Every file under the given (name to show, path) pairs.

    A file that was named outright is always read. In folders and zips the suffix decides. An
    ``uploaded`` file came from a folder if its name says so.
    """
    files: list[tuple[str, Path, bool]] = []
    for name, path in paths:
        if path.is_dir():
            inside = sorted(file for file in path.rglob("*") if file.is_file())
            files += [
                (f"{name}/{file.relative_to(path).as_posix()}", file, False) for file in inside
            ]
        else:
            files.append((name, path, not (uploaded and "/" in name)))
    for index, (name, path, named) in enumerate(files):
        printable = name.encode(errors="replace").decode()  # a file name need not be valid text
        share = 1 / len(files)
        yield from _visit(printable, partial(_open_file, path), named, index * share, share, 0)


def _visit(
    name: str, opener: Opener, named: bool, position: float, share: float, depth: int
) -> Iterator[Source]:
    source = Source(name, position)
    bare_name = source.base_name.lower().removesuffix(".gz")
    # macOS leaves a "._ride.fit" of metadata beside each file that it copies or zips.
    if bare_name.startswith("._") or not (named or bare_name.endswith((*RIDE_SUFFIXES, ".zip"))):
        yield source
        return
    try:
        with _plain_errors(), opener() as stream:
            start = stream.read(4)
            if start == b"PK\x03\x04" or bare_name.endswith(".zip"):
                stream.seek(0)
                yield from _members(name, stream, position, share, depth)
                return
            content = start + stream.read(MAX_FILE_BYTES)
            if len(content) > MAX_FILE_BYTES:
                raise InputError(f"it is larger than {MAX_FILE_BYTES // 2**20} MB")
    except InputError as error:
        yield Source(name, position, problem=str(error))
    else:
        yield Source(name, position, content)


def _members(
    name: str, stream: IO[bytes], position: float, share: float, depth: int
) -> Iterator[Source]:
    if depth >= MAX_ARCHIVE_DEPTH:
        raise InputError(f"it is a zip nested more than {MAX_ARCHIVE_DEPTH} deep")
    with _seekable(stream, nested=depth > 0) as file, zipfile.ZipFile(file) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        if not members:
            raise InputError("the zip is empty")
        if len(members) > MAX_ARCHIVE_MEMBERS:
            raise InputError(f"the zip holds more than {MAX_ARCHIVE_MEMBERS:,} files")
        if "[Content_Types].xml" in archive.namelist():
            raise InputError("it is an Office document; save the sheet as CSV")
        each = share / len(members)
        for index, member in enumerate(members):
            opener = partial(_open_member, archive, member)
            inner = f"{name}/{member.filename}"
            yield from _visit(inner, opener, False, position + index * each, each, depth + 1)


def _open_file(path: Path) -> IO[bytes]:
    return path.open("rb")


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & 0x1:
        raise InputError("it is protected by a password; unpack the zip first")
    if member.file_size > MAX_ARCHIVE_BYTES:
        raise InputError(f"it unpacks to more than {MAX_ARCHIVE_BYTES // 2**30} GB")
    return archive.open(member)


@contextmanager
def _seekable(stream: IO[bytes], nested: bool) -> Iterator[IO[bytes]]:
    """A zip within a zip is copied to disk: seeking back in it would unpack it again each time."""
    if not nested:
        yield stream
        return
    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(stream, copy)
        yield copy


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError as error:
        raise InputError("there is no such file or folder") from error
    except NotImplementedError as error:
        raise InputError("the zip uses a kind of compression that cannot be read") from error
    except _ZIP_FAULTS as error:
        raise InputError("the zip is damaged or cut short") from error
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror or error})") from error
