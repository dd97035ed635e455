"""The numeric variables of a MATLAB 5 to 7 file.

SciPy's reader allocates whatever a header declares and can crash on a damaged file, so this reads the few
element types that matrices need.
"""

from __future__ import annotations

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from graphiso.formats.source import Source

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED = 14, 15  # element types
_SPARSE, _NUMERIC = 5, range(6, 16)  # array classes
_COMPLEX = 0x800


def read_variables(source: Source) -> dict[str, Any]:
    data = memoryview(source.data())
    order = {b"\0\1IM": "<", b"\1\0MI": ">"}.get(bytes(data[124:128]))
    if order is None:
        raise source.error("this is not a MATLAB file of version 5 to 7; in MATLAB, save it with -v7")
    variables, unpacked = dict[str, Any](), 0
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
            if kind == _MATRIX and len(body):
                variables |= _variable(source, body, order)
    return variables


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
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


def _variable(source: Source, body: memoryview, order: str) -> dict[str, Any]:
    parts = (np.frombuffer(data, order + _TYPES.get(kind, "u1")) for kind, data in _elements(body, order))
    flags = int(next(parts)[0])
    if flags & 0xFF not in (_SPARSE, *_NUMERIC):
        return {}
    shape, name = next(parts).tolist(), next(parts).tobytes().decode("latin-1")
    indices: Any = [next(parts), next(parts)] if flags & 0xFF == _SPARSE else None
    values = next(parts) + 1j * next(parts) if flags & _COMPLEX else next(parts)
    if indices is None:
        if math.prod(shape) != len(values):
            raise ValueError(f"{name} does not have as many entries as it declares")
        return {name: np.moveaxis(values.reshape(shape, order="F"), -1, 0 if len(shape) == 3 else -1)}
    from scipy import sparse

    source.limit("nodes", max(shape))
    rows, counts = indices[0], np.diff(indices[1].astype(np.int64))
    if counts.sum() > min(len(rows), len(values)):
        raise ValueError(f"{name} does not have as many entries as it declares")
    columns = np.repeat(np.arange(len(counts)), counts)
    entries = values[: len(columns)].astype(values.dtype.newbyteorder("="))
    return {name: sparse.coo_array((entries, (rows[: len(columns)].astype(np.int64), columns)), shape=shape)}
