"""Decode FIT's binary messages into columns of numbers.

One pass notes where each message starts, and NumPy then gathers only the fields that are asked for.
A fault ends the pass and costs nothing that came before it.
"""

import struct
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from data.errors import CUT_SHORT, InputError
from data.limits import MAX_FIT_DEFINITIONS, MAX_FIT_MESSAGES, MAX_SESSIONS_IN_FILE

FieldKey = int | tuple[int, int]
"""A field's number, or for a developer field (the developer's index, its number)."""

TIMESTAMP = 253

_SIGNATURE = b".FIT"
_LEAST_PADDING = 256
_RUN = 128
_BYTE = 13
# NumPy's code for each base type. The integers in _ZERO_IS_MISSING mark no value with 0, and the
# others with their highest value.
_CODES = "u1 i1 u1 i2 u2 i4 u4 u1 f4 f8 u1 u2 u4 u1 i8 u8 u8".split()  # noqa: SIM905
_ZERO_IS_MISSING = (10, 11, 12, 16)
_BITS_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_WRONG_CHECKSUM = "The file's checksum is wrong, so some values may be damaged."
_UNFINISHED = "The device did not finish writing the file. All of its records were kept."


@dataclass
class _Definition:
    message: int
    byte_order: str
    fields: dict[FieldKey, tuple[int, int, int]]  # offset, size and base type
    size: int
    starts: "array[int]" = field(default_factory=lambda: array("q"))


class Messages:
    """All the messages of one kind, in the order of the file."""

    def __init__(self, content: bytes, definitions: list[_Definition]) -> None:
        self._content = content
        self._definitions = definitions
        starts = np.concatenate([np.empty(0, np.int64), *(d.starts for d in definitions)])
        self._order = np.argsort(starts, kind="stable")
        self.starts = starts[self._order]

    def __len__(self) -> int:
        return len(self.starts)

    def has(self, key: FieldKey) -> bool:
        return any(key in definition.fields for definition in self._definitions)

    def size(self, key: FieldKey) -> int:
        """The bytes that the field takes in all."""
        return sum(d.fields[key][1] * len(d.starts) for d in self._definitions if key in d.fields)

    def numbers(self, key: FieldKey, base_type: int | None = None) -> np.ndarray:
        """Read a field's unscaled value in each message, or NaN. An array gives its first."""
        if not self.has(key):
            return np.full(len(self), np.nan)
        columns = [self._gather(definition, key, base_type) for definition in self._definitions]
        return columns[0] if len(columns) == 1 else np.concatenate(columns)[self._order]

    def first(self, key: FieldKey) -> float | None:
        values = self.numbers(key)
        return next(map(float, values[~np.isnan(values)]), None)

    def raw(self, key: FieldKey) -> list[bytes]:
        """Read a field's bytes in each message. They are empty where the message lacks it."""
        found = []
        for definition in self._definitions:
            offset, size, _ = definition.fields.get(key, (0, 0, 0))
            found += [self._content[at + offset : at + offset + size] for at in definition.starts]
        return [found[index] for index in self._order]

    def _gather(self, definition: _Definition, key: FieldKey, base_type: int | None) -> np.ndarray:
        offset, size, declared = definition.fields.get(key, (0, 0, 0))
        base = (declared if base_type is None else base_type) & 0x1F
        code = _CODES[base] if base < len(_CODES) else "u1"
        if size and (size < int(code[1]) or (base == _BYTE and size in (2, 4))):
            code = f"{code[0].replace('f', 'u')}{size}"  # the size is right, and the type is not
        if not size or code[1] not in "1248":
            return np.full(len(definition.starts), np.nan)
        kind = np.dtype(definition.byte_order + code)
        at_every_byte = np.ndarray(
            len(self._content) - kind.itemsize + 1, kind, self._content, strides=(1,)
        )
        values = at_every_byte[np.asarray(definition.starts) + offset]
        if kind.kind == "f":
            return np.where(np.isfinite(values), values, np.nan).astype(float)
        missing = 0 if base in _ZERO_IS_MISSING else np.iinfo(kind).max
        return np.where(values == missing, np.nan, values)


@dataclass
class FitPart:
    """One FIT file. Devices may chain several into one."""

    content: bytes
    definitions: dict[bytes, _Definition] = field(default_factory=dict)
    fault: str | None = None

    def messages(self, number: int) -> Messages:
        used = [d for d in self.definitions.values() if d.message == number and d.starts]
        return Messages(self.content, used)

    def timestamps(self, messages: Messages) -> np.ndarray:
        """Read the time of each message.

        A compressed timestamp has five bits, and counts on from the last time of any message.
        """
        headers = np.frombuffer(self.content, np.uint8)
        if not (headers[messages.starts] & 0x80).any():
            return messages.numbers(TIMESTAMP)
        every = Messages(self.content, [d for d in self.definitions.values() if d.starts])
        times, header = every.numbers(TIMESTAMP), headers[every.starts]
        timed = np.flatnonzero(~np.isnan(times) | (header >= 0x80))
        full = ~np.isnan(times[timed])
        low_bits = np.where(full, times[timed] % 32, header[timed] & 0x1F)
        counted = np.cumsum(np.diff(low_bits, prepend=0) % 32)
        last_full = np.maximum.accumulate(np.where(full, np.arange(len(timed)), 0))
        times[timed] = times[timed][last_full] + counted - counted[last_full]
        return times[np.searchsorted(every.starts, messages.starts)]


def is_fit(content: bytes) -> bool:
    return content[8:12] == _SIGNATURE


def read_parts(content: bytes) -> Iterator[FitPart]:
    """Yield each of the chained FIT files. Bytes between or after them are passed over."""
    start, allowance, definitions = 0, MAX_FIT_MESSAGES, 0
    for _ in range(MAX_SESSIONS_IN_FILE):
        part = FitPart(content)
        body = start + max(content[start], 12)
        (declared,) = struct.unpack_from("<I", content, start + 4)
        end = body + declared
        whole = declared > 0 and end <= len(content)
        if not whole:
            end = _end_of_writing(content, body)
        reached, allowance = _find_messages(part, body, end, allowance)
        definitions += len(part.definitions)
        if definitions > MAX_FIT_DEFINITIONS:
            raise InputError(f"it defines more than {MAX_FIT_DEFINITIONS:,} kinds of FIT message")
        if not declared and end - reached <= 2:  # what is left over is a checksum
            part.fault = _UNFINISHED
        elif not whole or reached != end:
            part.fault = CUT_SHORT
        elif all(checksum(content[first : end + 2]) for first in (start, body)):
            part.fault = _WRONG_CHECKSUM
        yield part
        start = _next_header(content, reached)
        if start < 0:
            return
    raise InputError(f"it chains more than {MAX_SESSIONS_IN_FILE:,} FIT files")


def _next_header(content: bytes, position: int) -> int:
    start = content.find(_SIGNATURE, position + 8) - 8
    return start if start >= 0 and content[start] in (12, 14) else -1


def _end_of_writing(content: bytes, body: int) -> int:
    """Find where an unfinished file's messages end.

    A device that dies may leave blank memory after its last message, or a new file.
    """
    following = _next_header(content, body)
    if following >= 0:
        return following
    for blank in (b"\0", b"\xff"):
        if content.endswith(blank * _LEAST_PADDING):
            return len(content.rstrip(blank))
    return len(content)


def _find_messages(part: FitPart, position: int, end: int, allowance: int) -> tuple[int, int]:
    """Note where each message starts. Gives the position reached, and the allowance left."""
    content = part.content
    known: list[_Definition | None] = [None] * 256  # by header byte
    left, previous = allowance, -1
    while left > 0:
        if position >= end:
            return position, left
        header = content[position]
        if definition := known[header]:
            size, count = definition.size, 1
            if position + size > end:
                return position, left
            if header == previous:  # messages of one kind often come in long runs
                headers = content[position : min(position + _RUN * size, end - size + 1) : size]
                count = len(headers) - len(headers.lstrip(headers[:1]))
                definition.starts.extend(range(position, position + count * size, size))
            else:
                definition.starts.append(position)
            position, left, previous = position + count * size, left - count, header
            continue
        text = _definition_text(content, position, end) if header & 0xC0 == 0x40 else None
        if text is None:
            return position, left
        definition = part.definitions.get(text) or part.definitions.setdefault(text, _define(text))
        if len(part.definitions) > MAX_FIT_DEFINITIONS:
            return position, left
        local = header & 0x0F
        known[local] = known[local | 0x20] = definition
        if local < 4:
            known[0x80 + 32 * local : 0xA0 + 32 * local] = [definition] * 32
        position, left = position + 1 + len(text), left - 1
    raise InputError(f"it holds more than {MAX_FIT_MESSAGES:,} FIT messages")


def _definition_text(content: bytes, position: int, end: int) -> bytes | None:
    if position + 6 > end or content[position + 2] > 1:
        return None
    stop = position + 6 + 3 * content[position + 5]
    if content[position] & 0x20:  # developer fields follow
        stop += 1 + 3 * (content[stop] if stop < end else 0)
    return content[position + 1 : stop] if stop <= end else None


def _define(text: bytes) -> _Definition:
    byte_order = ">" if text[1] else "<"
    developers = 5 + 3 * text[4]
    fields: dict[FieldKey, tuple[int, int, int]] = {}
    offset = 1
    for number, size, base_type in struct.iter_unpack("BBB", text[5:developers]):
        fields.setdefault(number, (offset, size, base_type))
        offset += size
    for number, size, developer in struct.iter_unpack("BBB", text[developers + 1 :]):
        fields[developer, number] = offset, size, _BYTE
        offset += size
    return _Definition(struct.unpack_from(byte_order + "H", text, 2)[0], byte_order, fields, offset)


def checksum(content: bytes) -> int:
    """Compute FIT's CRC-16 without a loop over the bytes. It is 0 for bytes that end in their own.

    It is the remainder of a polynomial over GF(2) by (x + 1)(x¹⁵ + x + 1). By the second factor,
    x¹⁵ⁿ = xⁿ + 1 for any power of two n, which folds the top of the number onto the rest. The first
    asks that the number of ones stay odd or even.
    """
    bits = int.from_bytes(content.translate(_BITS_REVERSED), "big") << 16
    ones = bits.bit_count()
    while bits.bit_length() > 15:
        n = 1 << (((bits.bit_length() - 1) // 15).bit_length() - 1)
        top = bits >> 15 * n
        bits ^= (top << 15 * n) ^ (top << n) ^ top
    if (bits.bit_count() + ones) % 2:
        bits ^= 0x8003
    return int(f"{bits:016b}"[::-1], 2)
