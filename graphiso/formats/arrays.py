"""NumPy, MATLAB and Matrix Market files. Nothing is ever unpickled, and sizes are checked before allocation."""

from __future__ import annotations

import io
import math
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from graphiso.formats.detection import format_of
from graphiso.formats.source import Source
from graphiso.graph import Graph, from_matrix


def read(source: Source) -> Iterator[Graph]:
    """Each square matrix in the file, and each layer of a stack of them."""
    matrices = LOADERS[format_of(source)](source)
    square = [M for M in matrices.values() if M.ndim in (2, 3) and M.shape[-1] == M.shape[-2] > 1]
    for matrix in square or matrices.values():
        for layer in matrix if matrix.ndim == 3 else [matrix]:
            source.limit("nodes", max(layer.shape, default=0))
            with source.blaming("an adjacency matrix"):
                graph = from_matrix(layer)
            yield graph


def split_name(path: str) -> tuple[str, str | None]:
    match = re.fullmatch(r"(.+)#(\w+)", path)
    return (match[1], match[2]) if match and not os.path.exists(path) else (path, None)


def one_matrix(source: Source, kind: str, name: str | None) -> Any:
    matrices = LOADERS[kind](source)
    if name is None and len(matrices) == 1:
        return next(iter(matrices.values()))
    if name not in matrices:
        example = f"{source.path}#{next(iter(matrices), 'A')}"
        raise source.error(f"it holds {', '.join(matrices) or 'no matrix'}; pick one by its name, as in {example}")
    return matrices[name]


def _npy(source: Source, data: bytes) -> Any:
    stream, npy = io.BytesIO(data), np.lib.format
    with source.blaming("an NPY file"), warnings.catch_warnings(action="ignore"):
        read_header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            raise source.error("it holds pickled Python objects, which are never loaded; save plain numbers")
        if math.prod(shape) * max(dtype.itemsize, 1) > len(data) - stream.tell():
            raise source.error("the file is cut off: it is shorter than its header says")
        return np.load(io.BytesIO(data), allow_pickle=False)


def _npz(source: Source) -> dict[str, Any]:
    data = source.data()
    with source.blaming("an NPZ file"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked = sum(entry.file_size for entry in archive.infolist())
        source.limit("bytes", unpacked)
        source.limit_expansion(len(data), unpacked)
        found = {name.removesuffix(".npy"): _npy(source, archive.read(name)) for name in archive.namelist()}
        if not {"format", "shape", "data"} <= set(found):
            return found
        from scipy import sparse

        source.limit("nodes", int(found["shape"].max()))
        return {"matrix": _checked(sparse.load_npz(io.BytesIO(data)))}


def _mat(source: Source) -> dict[str, Any]:
    from graphiso.formats.matlab import read_variables

    return read_variables(source)


def _checked(matrix: Any) -> Any:
    """SciPy's compiled loops trust a sparse matrix's indices."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def _matrix_market(source: Source) -> dict[str, Any]:
    from graphiso.formats.matrix_market import read_entries

    return {"matrix": read_entries(source)}


LOADERS: dict[str, Callable[[Source], dict[str, Any]]] = {
    "npy": lambda source: {"matrix": _npy(source, source.data())},
    "npz": _npz,
    "mat": _mat,
    "mtx": _matrix_market,
}
