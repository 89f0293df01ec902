"""The arrays and texts of a MATLAB file of version 4 to 7.

`scipy.io.loadmat` gives nothing of a file that is cut short, and one wrong type byte makes it crash the process. Here
every array is a view of bytes that are really there.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tachoscope.errors import TachoscopeError
from tachoscope.formats.signal_files.raw import text_of, tidy

_LARGEST_UNPACKED_BYTES = 4_000_000_000
_FREE_UNPACKED_BYTES = 100_000_000
_UNPACKED_PER_BYTE = 100
_MOST_ELEMENTS = 200_000
_DEEPEST_NESTING = 8
_LONGEST_TEXT = 1_000_000
_LONGEST_NAME_BYTES = 200
_V4_HEADER_BYTES, _V5_HEADER_BYTES = 20, 128
_V4_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
    17: "u2",
    18: "u4",
}
_MATRIX, _COMPRESSED, _UTF8, _UTF32 = 14, 15, 16, 18
_CELL, _STRUCT, _CHAR, _NUMERIC, _OPAQUE = 1, 2, 4, range(6, 16), 17
_COMPLEX_OR_LOGICAL = 0x0A00
_DAMAGE = (ValueError, KeyError, IndexError, OverflowError, StopIteration, struct.error, zlib.error)

_Element = tuple[int, memoryview]
"""Its type and its bytes."""


@dataclass
class Variables:
    """By their path as MATLAB writes it, such as `trial(2).ecg`."""

    numbers: dict[str, NDArray[np.number]] = field(default_factory=dict)
    """Each has two dimensions, and the type in which it is stored, which may be narrower than its class."""
    texts: dict[str, list[str]] = field(default_factory=dict)
    is_whole: bool = True
    has_objects: bool = False


def read_variables(path: Path) -> Variables:
    """Of a damaged file, those that come before the damage."""
    if path.stat().st_size > _LARGEST_UNPACKED_BYTES:
        raise _too_large()
    content = memoryview(path.read_bytes())
    parser = _Parser(len(content), ">" if bytes(content[126:128]) == b"MI" else "<")
    try:
        # The text of a newer header starts where version 4 has a small number.
        if 0 in content[:4]:
            parser.read_version_4(content)
        else:
            parser.read_version_5(content)
    except _DAMAGE:
        parser.found.is_whole = False
    return parser.found


def _too_large() -> TachoscopeError:
    return TachoscopeError("The MATLAB file claims too much data. Save only the ECG and its rate, with the option -v6.")


class _Parser:
    def __init__(self, file_bytes: int, byte_order: str) -> None:
        self.found = Variables()
        self._order = byte_order
        self._elements_left = _MOST_ELEMENTS
        self._bytes_left = min(_FREE_UNPACKED_BYTES + _UNPACKED_PER_BYTE * file_bytes, _LARGEST_UNPACKED_BYTES)

    def read_version_4(self, content: memoryview) -> None:
        while content:
            self._count_element()
            order = "<" if struct.unpack_from("<I", content)[0] < 1000 else ">"
            kind, rows, columns, is_complex, name_bytes = struct.unpack_from(order + "5I", content)
            # The decimal digits of `kind` give the byte order, the type, and whether it is text.
            dtype, start = np.dtype(order + _V4_TYPES[kind % 1000 // 10]), _V4_HEADER_BYTES + name_bytes
            values = np.frombuffer(content, dtype, rows * columns, start).reshape((rows, columns), order="F")
            name = text_of(bytes(content[_V4_HEADER_BYTES:start][:_LONGEST_NAME_BYTES]))
            if kind % 10 == 1:
                self._add_text(name, values)
            elif kind % 10 == 0 and not is_complex and values.size:
                self.found.numbers[name] = values
            content = content[start + values.nbytes * (2 if is_complex else 1) :]

    def read_version_5(self, content: memoryview) -> None:
        for kind, body in self._elements(content[_V5_HEADER_BYTES:]):
            if kind == _COMPRESSED:
                kind, body = next(self._elements(self._unpacked(body)))
            if kind != _MATRIX:
                raise ValueError("not a variable")
            self._read_matrix(body, None, 0)

    def _count_element(self) -> None:
        self._elements_left -= 1
        if self._elements_left < 0:
            raise _too_large()

    def _elements(self, content: memoryview) -> Iterator[_Element]:
        while content:
            self._count_element()
            kind, size = struct.unpack_from(self._order + "II", content)
            if kind >> 16:  # up to four bytes share the tag
                yield kind & 0xFFFF, content[4 : 4 + min(kind >> 16, 4)]
                content = content[8:]
                continue
            if size > len(content) - 8:
                raise ValueError("cut short")
            yield kind, content[8 : 8 + size]
            content = content[8 + size + (0 if kind == _COMPRESSED else -size % 8) :]

    def _unpacked(self, packed: memoryview) -> memoryview:
        _, size = struct.unpack(self._order + "II", zlib.decompressobj().decompress(packed[:4096], 8))
        self._bytes_left -= size
        if self._bytes_left < 0:
            raise _too_large()
        stream = zlib.decompressobj()
        content = stream.decompress(packed, size + 24)
        if not stream.eof:  # only at its end is the checksum tested
            raise ValueError("longer or shorter than stated")
        return memoryview(content)

    def _numbers(self, element: _Element) -> NDArray[np.number]:
        return np.frombuffer(element[1], self._order + _TYPES[element[0]])

    def _read_matrix(self, body: memoryview, name: str | None, depth: int) -> None:
        if not body or depth > _DEEPEST_NESTING:
            return
        parts = self._elements(body)
        (flags,) = struct.unpack_from(self._order + "I", next(parts)[1])
        array_class = flags & 0xFF
        if array_class not in (_CELL, _STRUCT, _CHAR, *_NUMERIC):
            self.found.has_objects |= array_class == _OPAQUE
            return
        shape = np.frombuffer(next(parts)[1][:128], self._order + "u4").tolist()
        own_name, count = text_of(bytes(next(parts)[1][:_LONGEST_NAME_BYTES])), math.prod(shape)
        name = name or own_name
        if not name or not count:
            return
        if array_class == _CELL:
            self._read_cells(parts, name, depth)
        elif array_class == _STRUCT:
            self._read_structs(parts, name, count, depth)
        elif array_class == _CHAR:
            element = next(parts)
            if element[0] == _UTF8:
                element = (_UTF32, memoryview(self._as_utf32(element[1])))
            if len(codes := self._numbers(element)) == count:
                self._add_text(name, codes.reshape((shape[0], -1), order="F"))
        elif not flags & _COMPLEX_OR_LOGICAL:
            values = self._numbers(next(parts)).reshape(shape, order="F")
            if (values := values.squeeze() if values.ndim > 2 else values).ndim <= 2:
                self.found.numbers[name] = np.atleast_2d(values)

    def _as_utf32(self, utf8: memoryview) -> bytes:
        text = bytes(utf8[:_LONGEST_TEXT]).decode(errors="replace")
        return text.encode("utf-32-le" if self._order == "<" else "utf-32-be")

    def _read_structs(self, parts: Iterator[_Element], name: str, count: int, depth: int) -> None:
        (width,) = struct.unpack_from(self._order + "I", next(parts)[1])
        names = bytes(next(parts)[1][:_LONGEST_TEXT])
        fields = [text_of(names[at : at + width]) for at in range(0, len(names), width)]
        for at, (_, member) in enumerate(parts if fields else ()):
            owner = name if count == 1 else f"{name}({at // len(fields) + 1})"
            self._read_matrix(member, f"{owner}.{fields[at % len(fields)]}", depth + 1)

    def _read_cells(self, cells: Iterator[_Element], name: str, depth: int) -> None:
        texts = []
        for number, (_, cell) in enumerate(cells, 1):
            self._read_matrix(cell, f"{name}{{{number}}}", depth + 1)
            texts.append(" ".join(self.found.texts.pop(f"{name}{{{number}}}", [])))
        if any(texts):
            self.found.texts[name] = texts

    def _add_text(self, name: str, codes: NDArray[np.number]) -> None:
        if 0 < codes.size <= _LONGEST_TEXT:
            self.found.texts[name] = [tidy("".join(chr(int(code)) for code in row)) for row in codes.tolist()]
