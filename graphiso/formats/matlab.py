"""The numeric and logical arrays of a MATLAB 5 to 7 file, with those in structs and cells.

SciPy's `loadmat` (1.17) trusts the type in an element's tag. Save `{"A": np.eye(3)}` and set byte 176, the type of
its entries, to 0: the process dies of a segmentation fault, which no caller can catch. A guard would have to walk
every element to rule that out, and that walk is nearly all of this reader.
"""

from __future__ import annotations

import math
import struct
import zlib
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphiso.formats.source import Source

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED = 14, 15  # element types
_CELL, _STRUCT, _SPARSE, _NUMERIC = 1, 2, 5, range(6, 16)  # array classes
_COMPLEX, _LOGICAL = 0x800, 0x200  # flags
_BYTES_PER_PART = 1000  # of a struct or cell: about what the objects round a small sparse matrix take

_Elements = Iterator[tuple[int, memoryview]]


class PartName(str):
    """The name of an array within a struct or a cell, such as "Problem.A" or "graphs.2"."""


def read_variables(source: Source) -> dict[str, Any]:
    data = memoryview(source.data())
    order = {b"\0\1IM": "<", b"\1\0MI": ">"}.get(bytes(data[124:128]))
    if order is None:
        raise source.error("this is not a MATLAB file of version 5 to 7; in MATLAB, save it with -v7")
    arrays = _Arrays(source, order)
    unpacked = 0
    with source.blaming("a MATLAB file"):
        for kind, body in _elements(data[128:], order):
            if kind == _COMPRESSED:
                inflater, parts = zlib.decompressobj(), [b""]
                while not inflater.eof and (len(parts) == 1 or parts[-1]):
                    parts.append(inflater.decompress(inflater.unconsumed_tail if len(parts) > 1 else body, 1 << 22))
                    unpacked += len(parts[-1])
                    source.limit("bytes", unpacked)
                    source.limit_expansion(len(data), unpacked)
                kind, body = next(_elements(memoryview(b"".join(parts)), order))
            if kind == _MATRIX:
                arrays.add(body)
    return arrays.found


def _elements(data: memoryview, order: str) -> _Elements:
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # a short element shares its eight bytes with its tag
            yield kind & 0xFFFF, data[at + 4 : at + 4 + min(kind >> 16, 4)]
            at += 8
            continue
        if at + 8 + size > len(data):
            raise ValueError("it is cut off")
        yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


class _Arrays:
    def __init__(self, source: Source, order: str) -> None:
        self.source = source
        self.order = order
        self.found: dict[str, Any] = {}
        self.part_bytes = 0

    def add(self, body: memoryview, part_name: PartName | None = None, depth: int = 0) -> None:
        """Keep the array in one matrix element, or those within it. Text and objects are no matrices."""
        if not len(body):
            return
        elements = _elements(body, self.order)
        flags = int(self._numbers(*next(elements))[0])
        array_class = flags & 0xFF
        if array_class not in (_CELL, _STRUCT, _SPARSE, *_NUMERIC):
            return
        shape = self._numbers(*next(elements)).tolist()
        own_name = bytes(next(elements)[1]).decode("latin-1")
        name = part_name or own_name
        if not name:  # MATLAB keeps the workspace of its objects in a variable without a name
            return
        if array_class == _SPARSE:
            self.found[name] = self._sparse(name, shape, flags, elements)
        elif array_class in _NUMERIC:
            self.found[name] = self._dense(name, shape, flags, elements)
        else:
            self.source.limit("depth", depth + 1)
            suffixes = self._fields(shape, elements) if array_class == _STRUCT else map(str, count(1))
            for suffix, (_, part) in zip(suffixes, elements, strict=False):
                self.part_bytes += _BYTES_PER_PART + len(name) + len(suffix)
                self.source.limit_memory(self.part_bytes, "its structs and cells")
                self.add(part, PartName(f"{name}.{suffix}"), depth + 1)

    def _fields(self, shape: list[int], elements: _Elements) -> Iterator[str]:
        """The name of each part of a struct: "A", or in an array of structs "2.A"."""
        width = int(self._numbers(*next(elements))[0])
        packed = bytes(next(elements)[1])
        self.source.limit_memory(_BYTES_PER_PART * len(packed) // max(width, 1), "its structs and cells")
        padded = (packed[at : at + width] for at in range(0, len(packed), max(width, 1)))
        fields = [field.partition(b"\0")[0].decode("latin-1") for field in padded]
        if math.prod(shape) == 1 or not fields:
            return iter(fields)
        return (f"{number}.{field}" for number in count(1) for field in fields)

    def _numbers(self, kind: int, data: memoryview) -> NDArray[Any]:
        if kind not in _TYPES:
            raise ValueError(f"an element has the type {kind} where numbers should stand")
        return np.frombuffer(data, self.order + _TYPES[kind])

    def _entries(self, flags: int, elements: _Elements) -> NDArray[Any]:
        real = self._numbers(*next(elements))
        return real + 1j * self._numbers(*next(elements)) if flags & _COMPLEX else real

    def _dense(self, name: str, shape: list[int], flags: int, elements: _Elements) -> NDArray[Any]:
        values = self._entries(flags, elements)
        if math.prod(shape) != len(values):
            raise ValueError(f"{name} does not have as many entries as it declares")
        array = values.reshape(shape, order="F")
        return np.moveaxis(array, -1, 0) if len(shape) == 3 else array  # MATLAB stacks layers along the last axis

    def _sparse(self, name: str, shape: list[int], flags: int, elements: _Elements) -> Any:
        from scipy import sparse

        self.source.limit("nodes", max(shape))
        rows = self._numbers(*next(elements))
        counts: NDArray[Any] = np.diff(self._numbers(*next(elements)).astype(np.int64))
        stored = int(counts.sum())
        if flags & _LOGICAL:
            # MATLAB writes one byte for each entry, even where its tag says that they are doubles.
            kind, data = next(elements)
            values = np.frombuffer(data, "u1") if len(data) in (stored, len(rows)) else self._numbers(kind, data)
        else:
            values = self._entries(flags, elements)
        if stored > min(len(rows), len(values)) or not ((counts >= 0) & (counts <= stored)).all():
            raise ValueError(f"{name} does not have as many entries as it declares")
        columns = np.repeat(np.arange(len(counts)), counts)
        entries = values[:stored].astype(values.dtype.newbyteorder("="))
        return sparse.coo_array((entries, (rows[:stored].astype(np.int64), columns)), shape=shape)
